/* Bitmaps as arrays of 64-bit words, with bit 0 the lowest of the first word. */
#ifndef PLEAT_COMMON_BITMAP_H
#define PLEAT_COMMON_BITMAP_H

#include "plugins/common/bytes.h"
#include "plugins/common/compiler.h"

enum { WORD_BITS = 64 };

static inline size_t bitmap_words(size_t bits)
{
    return bits / WORD_BITS + 1;
}

/* Packs WORD_BITS bytes that are 0 or 1 into bits. Compilers make such flags many at a time. */
static ALWAYS_INLINE uint64_t pack_flags(const uint8_t *flags)
{
    const uint64_t gather_in_top_byte = UINT64_C(0x0102040810204080);
    uint64_t word = 0;
#pragma GCC unroll 8
    for (size_t at = 0; at < WORD_BITS; at += 8)
        word |= load_le64(flags + at) * gather_in_top_byte >> 56 << at;
    return word;
}

/* The WORD_BITS bits from `bit` on. The word after the one that has `bit` must exist. */
static ALWAYS_INLINE uint64_t bits_from(const uint64_t *bitmap, size_t bit)
{
    const uint64_t *const word = bitmap + bit / WORD_BITS;
    return word[0] >> bit % WORD_BITS | word[1] << 1 << (WORD_BITS - 1 - bit % WORD_BITS);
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

#endif
