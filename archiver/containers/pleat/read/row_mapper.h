/* Puts rows of the table of contents into a content map. Each block is a unit, and so is each
 * segment that has to be rebuilt. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_ROW_MAPPER_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_ROW_MAPPER_H

#include "archiver/containers/pleat/read/units.h"

/* A row's place in the map, and what a listing says of it. */
typedef struct mapped_row {
    size_t content;      /* EMPTY_CONTENT until it is mapped */
    const failure *loss; /* why it cannot be; or NULL */
    double packed_size;  /* its share of its blocks' stored size */
    /* Its blocks may have several methods. This is one whose plugin is missing; or else that of its
     * longest stretch that is not stored; or NULL. */
    const block_label *method;
    const unwrapper_label *unwrapper; /* its own, unless that of a part is missing; or NULL */
    bool lacks_unwrapper;
    uint8_t height;
} mapped_row;

typedef struct row_mapper {
    content_map *map;
    solid_index *index;
    bool needs_plugins; /* a row whose plugin is missing counts as lost at once */
    mapped_row *rows;
} row_mapper;

/* The map must just have been started. Free the mapper whatever the result. */
bool row_mapper_start(row_mapper *self, content_map *map, solid_index *index, failure *why);
void row_mapper_free(row_mapper *self);

/* Maps a row with all its parts, unless that has been done. NULL on failure. */
const mapped_row *map_row(row_mapper *self, uint32_t number, failure *why);

#endif
