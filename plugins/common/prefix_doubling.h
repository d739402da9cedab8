/* Finishes sorting the rotations of a ring whose first symbols already tell most of them apart. */
#ifndef PLEAT_COMMON_PREFIX_DOUBLING_H
#define PLEAT_COMMON_PREFIX_DOUBLING_H

#include "plugins/common/valleys.h"

typedef struct doubling {
    uint32_t size;
    /* The positions, sorted by their first symbols, with SPAN_IS_NEW where a symbol begins. */
    uint32_t *order;
    uint32_t *ranks; /* room for `size` */
    uint64_t *tied;  /* room for bitmap_words(size) */
    uint32_t *spare; /* room for size / 2 */
} doubling;

/* Returns false as soon as long repeats make this the slower way. The order is then still sorted by
 * first symbols. Either way, its marks no longer mean anything. */
bool sort_by_doubling(doubling self);

#endif
