/* The blocks and the pages of the block table that one version has added to the file. */
#ifndef PLEAT_FORMATS_PLEAT_OWN_RECORDS_H
#define PLEAT_FORMATS_PLEAT_OWN_RECORDS_H

#include "formats/pleat/file.h"

typedef struct own_record {
    record_header header; /* complete except for its offset */
    record_place place;
} own_record;

typedef ARRAY(own_record) own_record_list;

/* Appends each record that the version has added. */
bool own_records_list(solid_file *file, const commit *version, own_record_list *records,
                      failure *why);

/* Passes if the file has a sound copy of each such record, and whatever else the version lacks can
 * be written again from those copies. The file must have been scanned. */
bool own_records_check(solid_file *file, const commit *version, failure *why);

#endif
