/* Connects the decoder of names to the user: the chosen encoding and the locale go in, and a note
 * on what was guessed comes out. */
#ifndef PLEAT_ARCHIVER_READ_INPUT_LEGACY_NAMES_H
#define PLEAT_ARCHIVER_READ_INPUT_LEGACY_NAMES_H

#include "archiver/read/input/archive_input.h"
#include "formats/code_pages/name_decoder.h"

bool legacy_names_start(name_decoder *names, const open_settings *settings, failure *why);
/* For formats whose names are mere bytes: the chosen encoding applies to a name that is not UTF-8
 * already, and nothing is guessed. The result is valid until the next call, and as long as `raw`.
 */
span legacy_names_as_told(name_decoder *names, span raw);
/* Call it once, after decoding. It says nothing if nothing was guessed, or if `log` is NULL. */
void legacy_names_report(const name_decoder *names, report *log);

#endif
