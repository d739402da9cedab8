/* Induced sorting (SA-IS) in the terms of Nong, Zhang and Chan, but of rotations, not suffixes.
 *
 * A text is read as a ring. A position is S-TYPE if its rotation is smaller than the next one, and
 * otherwise L-TYPE. An LMS (leftmost S-type) position is S-type and follows an L-type one, so at
 * most every second position is LMS. An LMS SUBSTRING runs from one LMS position to the next, both
 * included. A ring of one repeated symbol has no types, so callers deal with such a ring first. */
#ifndef PLEAT_COMMON_INDUCED_SORT_H
#define PLEAT_COMMON_INDUCED_SORT_H

#include "plugins/common/prefix_doubling.h"

static ALWAYS_INLINE uint32_t ring_before(uint32_t position, uint32_t size)
{
    return (position == 0 ? size : position) - 1;
}

static ALWAYS_INLINE uint32_t symbol_at(const void *text, size_t width, size_t position)
{
    return width == 1 ? ((const uint8_t *)text)[position] : ((const uint32_t *)text)[position];
}

/* Sets a bit for each S-type position, in a text of bytes or of uint32_t. */
static ALWAYS_INLINE void classify_types(const void *text, size_t width, uint32_t size,
                                         uint64_t *s_types)
{
    /* The last position takes its type from the first symbol that differs from its own. */
    const uint32_t last = symbol_at(text, width, size - 1);
    size_t differing = 0;
    while (symbol_at(text, width, differing) == last)
        differing++;

    uint32_t next = symbol_at(text, width, differing);
    uint32_t is_s_type = 0;
    size_t position = size;
    for (size_t index = bitmap_words(size); index-- > 0;) {
        uint64_t word = 0;
        while (position > index * WORD_BITS) {
            const uint32_t symbol = symbol_at(text, width, --position);
            is_s_type = symbol < next + is_s_type;
            word = 2 * word + is_s_type;
            next = symbol;
        }
        s_types[index] = word;
    }
}

/* A ring's LMS positions. The bitmap has one more bit set, at the ring's size, to end searches. */
typedef struct lms_set {
    uint64_t *bitmap;
    uint32_t count;
    uint32_t ring_size;
} lms_set;

/* Turns the bitmap of classify_types() into that of the LMS positions. */
lms_set lms_from_types(uint64_t *s_types, uint32_t size);

/* Sorts the LMS positions by their rotations. On entry `order` lists them sorted by their LMS
 * substrings, with STARTS_GROUP on the first of equal ones, and has room for the ring's size.
 * `buckets` has room for a uint32_t for each distinct LMS substring or for a quarter of the ring,
 * whichever is more, and may overlap the part of `order` beyond 2 * lms.count. `bitmaps` has room
 * for sort_bitmap_words(). */
void sort_lms_rotations(lms_set lms, uint32_t *order, uint32_t *buckets, uint64_t *bitmaps);

static inline size_t sort_bitmap_words(size_t ring_size)
{
    /* Two bitmaps at each depth, where the ring is at most half as long as before. */
    enum { MAX_DEPTH = 32 };
    return 2 * (bitmap_words(ring_size) + MAX_DEPTH);
}

#endif
