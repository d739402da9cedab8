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

/* The S-types of the WORD_BITS positions from `first` on, given the type of the next. A position
 * that equals its successor takes its type, which is handed down as in a carry-lookahead adder. */
static ALWAYS_INLINE uint64_t classify_word(const void *text, size_t width, size_t first,
                                            uint64_t next_is_s_type)
{
    uint8_t is_less[WORD_BITS];
    uint8_t is_equal[WORD_BITS];
    for (size_t i = 0; i < WORD_BITS; i++) {
        is_less[i] = symbol_at(text, width, first + i) < symbol_at(text, width, first + i + 1);
        is_equal[i] = symbol_at(text, width, first + i) == symbol_at(text, width, first + i + 1);
    }
    uint64_t equal = pack_flags(is_equal);
    uint64_t s_types = pack_flags(is_less) | (equal & next_is_s_type << (WORD_BITS - 1));
#pragma GCC unroll 6
    for (unsigned distance = 1; distance < WORD_BITS; distance *= 2) {
        s_types |= equal & s_types >> distance;
        equal &= equal >> distance;
    }
    return s_types;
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
    size_t index = (size - 1) / WORD_BITS;
    uint64_t word = 0;
    for (size_t position = size; position > index * WORD_BITS;) {
        const uint32_t symbol = symbol_at(text, width, --position);
        is_s_type = symbol < next + is_s_type;
        word = 2 * word + is_s_type;
        next = symbol;
    }
    s_types[size / WORD_BITS] = 0;
    s_types[index] = word;
    while (index-- > 0)
        s_types[index] = word = classify_word(text, width, index * WORD_BITS, word & 1);
}

/* Bit 0: the position before is S-type. Bit 1: the position itself is. */
typedef enum type_pair { L_AFTER_L, L_AFTER_S, LMS, S_AFTER_S, TYPE_PAIRS } type_pair;

/* A ring's LMS positions. The bitmap has one more bit set, at the ring's size, to end searches. */
typedef struct lms_set {
    uint64_t *bitmap;
    uint32_t count;
    uint32_t ring_size;
} lms_set;

/* Turns the bitmap of classify_types() into that of the LMS positions. */
lms_set lms_from_types(uint64_t *s_types, uint32_t size);

/* Fills positions[0..lms.count), in the order of the text. */
void list_lms_positions(lms_set lms, uint32_t *positions);

/* Sorts the LMS positions by their rotations. On entry `order` lists them sorted by their LMS
 * substrings, with STARTS_GROUP on the first of equal ones, and has room for the ring's size.
 * `buckets` has room for a uint32_t for each distinct LMS substring or for a quarter of the ring,
 * whichever is more, and may overlap the part of `order` beyond 2 * lms.count. `bitmaps` has room
 * for sort_bitmap_words(). */
void sort_lms_rotations(lms_set lms, uint32_t *order, uint32_t *buckets, uint64_t *bitmaps);

/* A ring of at least two different names, and the memory to sort it in. */
typedef struct name_ring {
    const uint32_t *names; /* the word before them can be read */
    uint32_t size;
    uint32_t alphabet;
    const uint64_t *bucket_starts; /* a bit for each name's first row, and one at `size` */
    uint32_t *buckets;             /* room for the alphabet, and for size / 2 + 1 */
    uint32_t *order;               /* room for `size` */
} name_ring;

/* Leaves the ring's Burrows-Wheeler transform in ring.order. Returns the row of position 1, which
 * ends in the first name. `bitmaps` has room for bitmap_words() and sort_bitmap_words(). */
uint32_t transform_names(name_ring ring, uint64_t *bitmaps);

static inline size_t sort_bitmap_words(size_t ring_size)
{
    /* Two bitmaps at each depth, where the ring is at most half as long as before. */
    enum { MAX_DEPTH = 32 };
    return 2 * (bitmap_words(ring_size) + MAX_DEPTH);
}

#endif
