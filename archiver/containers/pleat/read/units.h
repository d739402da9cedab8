/* The units of a .pleat archive, and how the engine decodes them: blocks, and rebuilt segments. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_UNITS_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_UNITS_H

#include "archiver/containers/pleat/read/block_decoder.h"
#include "archiver/read/indexed/content_map.h"

/* The `detail` of a unit that is rebuilt. Its `place` is the number of its row of contents. */
typedef struct segment_detail {
    const unwrapper_label *label;
    size_t recipe_size;
    uint32_t crc32;
} segment_detail;

/* Gives a map that was just started a unit for each block, under its own number. Blocks that no
 * extent needs stay empty units, and so are never read ahead. */
bool map_add_blocks(content_map *map, solid_index *index, failure *why);
/* Lengthens the newest content. Returns the row of the extent's block, or NULL. */
const block_row *map_add_block_extent(content_map *map, solid_index *index, extent where,
                                      failure *why);

/* NULL, with a failure that names the missing plugin. */
const installed_unwrapper *unwrapper_of_label(registry *codecs, const unwrapper_label *label,
                                              failure *why);

#endif
