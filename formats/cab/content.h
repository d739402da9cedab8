/* The content of the files in a set of cabinets. The decompressor is shown each folder as a cabinet
 * of one file, so it knows nothing of sets, of reserved fields, or of files that share data. */
#ifndef PLEAT_FORMATS_CAB_CONTENT_H
#define PLEAT_FORMATS_CAB_CONTENT_H

#include "formats/base/output.h"
#include "formats/cab/blocks.h"
#include "formats/foreign/decompressor.h"

/* Set `set` and `find`, and zero the rest. It must not move once it is used. */
typedef struct cab_reader {
    plain_archive plain;
    const cab_set *set;
    foreign_decompressor_finder *find;
    const foreign_decompressor *library;
    foreign_run *run; /* NULL for a stored folder */
    cab_blocks blocks;
    buffer plain_header; /* empty once it has been supplied */
    uint16_t plain_blocks_left;
    buffer window; /* the latest of the folder's content */
    uint64_t window_offset;
    failure obstacle; /* what keeps the folder from being read beyond the window */
} cab_reader;

/* Reading files in the set's order is fastest. */
bool cab_read_content(cab_reader *reader, const cab_file *file, sink *to, failure *why);
void cab_reader_free(cab_reader *reader);

#endif
