/* Reads rows of the table of contents in any order, on the calling thread. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_ROW_READER_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_ROW_READER_H

#include "archiver/containers/pleat/read/row_mapper.h"
#include "archiver/read/indexed/content_reader.h"

typedef struct row_reader {
    unpack_settings settings;
    content_map map;
    row_mapper mapper;
    decoded_pages pages;
    content_reader reader;
} row_reader;

/* The struct must not move. Free it whatever the result; a zeroed one may be freed too. */
bool row_reader_start(row_reader *self, solid_index *index, registry *codecs, resources allowed,
                      failure *why);
void row_reader_free(row_reader *self);

/* Every row must be added before the first is read. */
bool row_reader_add(row_reader *self, uint32_t number, failure *why);
/* Says that all of the row is about to be read, so that its bytes outlast their blocks. */
bool row_reader_announce(row_reader *self, uint32_t number, failure *why);
/* Writes the row's first `size` bytes, or all if it has fewer. Its digest is not checked. */
bool row_reader_pour(row_reader *self, uint32_t number, uint64_t size, sink *to, failure *why);

#endif
