/* Finishes sorting the rotations of a ring whose first symbols already tell most of them apart. */
#ifndef PLEAT_COMMON_PREFIX_DOUBLING_H
#define PLEAT_COMMON_PREFIX_DOUBLING_H

#include "plugins/common/bitmap.h"

/* In a sorted list of positions, marks the first of each group that is equal so far. */
#define STARTS_GROUP 0x80000000U

typedef struct doubling {
    uint32_t size;
    /* The positions, sorted by their first symbols, with STARTS_GROUP where a symbol begins. */
    uint32_t *order;
    uint32_t *ranks; /* room for `size` */
    uint64_t *tied;  /* room for bitmap_words(size) */
    uint32_t *spare; /* room for size / 2 */
} doubling;

/* Returns false as soon as long repeats make this the slower way. The order is then still sorted by
 * first symbols. Either way, its marks no longer mean anything. */
bool sort_by_doubling(doubling self);

#endif
