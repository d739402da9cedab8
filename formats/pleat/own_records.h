/* The blocks and the pages of the block table that one version has added to the file. */
#ifndef PLEAT_FORMATS_PLEAT_OWN_RECORDS_H
#define PLEAT_FORMATS_PLEAT_OWN_RECORDS_H

#include "formats/pleat/file.h"

typedef struct own_record {
    record_header header; /* all but its offset */
    record_place place;
} own_record;

/* Appends an own_record for each. */
bool own_records_list(solid_file *file, const commit *version, buffer *records, failure *why);

/* Passes if the file has a sound copy of each of them, and lacks nothing of the version that could
 * not be written again from such a copy. The file must have been scanned. */
bool own_records_check(solid_file *file, const commit *version, failure *why);

#endif
