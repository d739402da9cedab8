/* The blocks of a folder, one after another. Each is checked before any of it is used, and one
 * that is split between cabinets is joined. */
#ifndef PLEAT_FORMATS_CAB_BLOCKS_H
#define PLEAT_FORMATS_CAB_BLOCKS_H

#include "formats/cab/set.h"

typedef struct cab_blocks {
    const cab_set *set;
    const cab_folder *folder;
    size_t segments_begun;
    uint16_t blocks_left; /* in the last of those */
    input in;
    buffer block; /* the latest, with a header that has no checksum and no reserved field */
} cab_blocks;

/* Takes zeroed or used `blocks` to the start of a folder. */
void cab_blocks_start(cab_blocks *blocks, const cab_set *set, const cab_folder *folder);
/* Fails at the folder's end too. */
bool cab_blocks_next(cab_blocks *blocks, failure *why);
void cab_blocks_free(cab_blocks *blocks);

#endif
