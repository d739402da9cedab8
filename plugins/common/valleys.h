/* The vocabulary of induced sorting, for the two sorters that use it.
 *
 * A text is read as a ring. A position RISES if its rotation is smaller than the next one, and
 * otherwise FALLS: the S and L types of Nong, Zhang and Chan. A VALLEY (their LMS position) rises
 * after a fall, so at most every second position is one. A SPAN runs from a valley to the next,
 * both included. A ring of one repeated symbol has no slopes, and its callers deal with it first.
 */
#ifndef PLEAT_COMMON_VALLEYS_H
#define PLEAT_COMMON_VALLEYS_H

#include "plugins/common/compiler.h"

enum { WORD_BITS = 64 };

static inline size_t bitmap_words(size_t bits)
{
    return bits / WORD_BITS + 1;
}

static ALWAYS_INLINE uint32_t ring_before(uint32_t position, uint32_t size)
{
    return (position == 0 ? size : position) - 1;
}

/* Visits the set bits of a bitmap in order. The caller knows how many there are. */
typedef struct bit_cursor {
    const uint64_t *bitmap;
    size_t index;
    uint64_t word;
} bit_cursor;

static ALWAYS_INLINE bit_cursor bit_cursor_at(const uint64_t *bitmap, uint32_t bit)
{
    const size_t index = bit / WORD_BITS;
    return (bit_cursor){bitmap, index, bitmap[index] & UINT64_MAX << bit % WORD_BITS};
}

static ALWAYS_INLINE uint32_t bit_cursor_next(bit_cursor *cursor)
{
    while (cursor->word == 0)
        cursor->word = cursor->bitmap[++cursor->index];
    const size_t bit = cursor->index * WORD_BITS + (size_t)__builtin_ctzll(cursor->word);
    cursor->word &= cursor->word - 1;
    return (uint32_t)bit;
}

static ALWAYS_INLINE uint32_t symbol_at(const void *text, size_t width, size_t position)
{
    return width == 1 ? ((const uint8_t *)text)[position] : ((const uint32_t *)text)[position];
}

/* Sets a bit for each position that rises, in a text of bytes or of uint32_t. */
static ALWAYS_INLINE void find_rises(const void *text, size_t width, uint32_t size, uint64_t *rises)
{
    /* The last position takes its slope from the first symbol that differs from its own. */
    const uint32_t last = symbol_at(text, width, size - 1);
    size_t differing = 0;
    while (symbol_at(text, width, differing) == last)
        differing++;

    uint32_t next = symbol_at(text, width, differing);
    uint32_t rising = 0;
    size_t position = size;
    for (size_t index = bitmap_words(size); index-- > 0;) {
        uint64_t word = 0;
        while (position > index * WORD_BITS) {
            const uint32_t symbol = symbol_at(text, width, --position);
            rising = symbol < next + rising;
            word = 2 * word + rising;
            next = symbol;
        }
        rises[index] = word;
    }
}

/* The valleys of a ring. The bitmap has one more bit set, at the ring's size, to end searches. */
typedef struct valley_set {
    uint64_t *bitmap;
    uint32_t count;
    uint32_t ring_size;
} valley_set;

/* Turns the bitmap of find_rises() into that of the valleys. */
valley_set valleys_from_rises(uint64_t *rises, uint32_t size);

/* On the first span of each run of equal ones. */
#define SPAN_IS_NEW 0x80000000U

/* Sorts the valleys by their rotations. On entry `order` lists them sorted by their spans, marked
 * with SPAN_IS_NEW, and it has room for the ring's size. `buckets` has room for a uint32_t for each
 * distinct span or for a quarter of the ring, whichever is more, and may overlap the part of
 * `order` beyond twice the valleys. `bitmaps` has room for sort_bitmap_words(). */
void sort_valleys(valley_set valleys, uint32_t *order, uint32_t *buckets, uint64_t *bitmaps);

static inline size_t sort_bitmap_words(size_t ring_size)
{
    /* Two bitmaps at each depth, where the ring is at most half as long as before. */
    enum { MAX_DEPTH = 32 };
    return 2 * (bitmap_words(ring_size) + MAX_DEPTH);
}

#endif
