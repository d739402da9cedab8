/* The map of a sparse file, which says where its stored bytes belong. It has had six forms:
 *
 *   GNU         in the header, and in further blocks that the size field does not count
 *   old star    in the header, and in further blocks that it does count
 *   star        in such blocks only
 *   pax 0.0     a pair of records for each region
 *   pax 0.1     one record
 *   pax 1.0     lines of text before the content, padded to whole blocks */
#ifndef PLEAT_FORMATS_TAR_SPARSE_H
#define PLEAT_FORMATS_TAR_SPARSE_H

#include "formats/base/array.h"
#include "formats/base/input.h"
#include "formats/entry.h"
#include "formats/tar/header.h"
#include "formats/tar/pax.h"

typedef struct sparse_map {
    ARRAY(data_region) regions;
    uint64_t file_size; /* with the holes */
    uint64_t data_size; /* without */
    uint64_t end;       /* of the last region */
    /* Why the map cannot be used, or FAILURE_NONE. The member can still be skipped. */
    failure fault;
} sparse_map;

bool tar_is_sparse(const tar_header *header, const pax_values *values);

/* `in` stands behind the header, and afterwards behind the map. *content_size comes in as the
 * member's size, and loses what the map took of that. Only the input or memory can fail. */
bool sparse_map_read(sparse_map *map, input *in, const tar_header *header, const pax_values *values,
                     uint64_t *content_size, failure *why);

/* Appends the text of form 1.0, without its padding. */
bool sparse_map_compose(buffer *to, const entry *described, failure *why);

#endif
