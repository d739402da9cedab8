/* Gives another name to an entry that is otherwise copied as it is stored. No cipher covers a name,
 * so this needs no password. */
#ifndef PLEAT_FORMATS_ZIP_RENAME_H
#define PLEAT_FORMATS_ZIP_RENAME_H

#include "formats/zip/reader.h"

/* Whether readers would take this text as it is, at the start of any entry's name. */
bool zip_can_prepend(const char *folder);

/* Appends a copy of `header`, which is the member's whole local or central header, with `name` in
 * the place of the member's decoded name. */
bool zip_rename_header(buffer *to, const uint8_t *header, const zip_entry *member, const char *name,
                       failure *why);

#endif
