/* Connects the decoder of names to the user: the chosen encoding and the locale go in, and a note
 * on what was guessed comes out. */
#ifndef PLEAT_ARCHIVER_READ_INPUT_LEGACY_NAMES_H
#define PLEAT_ARCHIVER_READ_INPUT_LEGACY_NAMES_H

#include "archiver/read/input/archive_input.h"
#include "formats/code_pages/name_decoder.h"

bool legacy_names_start(name_decoder *names, const open_settings *settings, failure *why);
/* Call it once, after decoding. It says nothing if nothing was guessed, or if `log` is NULL. */
void legacy_names_report(const name_decoder *names, report *log);

#endif
