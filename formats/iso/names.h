/* Makes a name of the identifier in a directory record. */
#ifndef PLEAT_FORMATS_ISO_NAMES_H
#define PLEAT_FORMATS_ISO_NAMES_H

#include "formats/iso/volume.h"

/* `previous` is the record before it in its directory, or a zeroed one. A file's newest version
 * comes first and loses its number, as in "NOTES.TXT;2". The older ones keep theirs. */
bool iso_append_name(buffer *path, iso_tree tree, const iso_record *record,
                     const iso_record *previous, failure *why);

#endif
