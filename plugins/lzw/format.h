/* What LZW's encoder and decoder agree on. docs/bitstreams/lzw.md describes both forms. */
#ifndef PLEAT_LZW_FORMAT_H
#define PLEAT_LZW_FORMAT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* "Codes" and "Packing" */
enum {
    LZW_LITERALS = 256,
    LZW_CLEAR = 256,
    LZW_FIRST_PHRASE = 257,
    LZW_MIN_BITS = 9,
    LZW_MAX_BITS = 20,
    LZW_GROUP = 8
};

#define LZW_NO_CODE UINT32_MAX

/* "A block" */
enum { LZW_BLOCK_BITS_MASK = 0x1F, LZW_BLOCK_LRU = 0x20, LZW_BLOCK_VERSION_MASK = 0xC0 };

/* "A .Z stream" */
enum {
    Z_MAGIC_0 = 0x1F,
    Z_MAGIC_1 = 0x9D,
    Z_HEADER_SIZE = 3,
    Z_BITS_MASK = 0x1F,
    Z_RESERVED_MASK = 0x60,
    Z_BLOCK_MODE = 0x80,
    Z_MAX_BITS = 16
};

/* The rules of one run of codes. */
typedef struct lzw_dialect {
    unsigned bits;      /* the dictionary has 2^bits codes */
    unsigned max_width; /* the bits that a code grows to */
    bool has_clear;
    bool may_be_padded; /* zeros may follow the last code, and end in the middle of one */
    bool recycles;      /* a full dictionary reuses its least recently used leaf */
} lzw_dialect;

static inline lzw_dialect lzw_block_dialect(unsigned bits, bool recycles)
{
    return (lzw_dialect){.bits = bits, .max_width = bits, .has_clear = true, .recycles = recycles};
}

/* compress 4.0 tests for the last width only after widening once, and its readers follow it. */
static inline lzw_dialect lzw_z_dialect(unsigned bits, bool block_mode)
{
    return (lzw_dialect){.bits = bits,
                         .max_width = bits + (bits == LZW_MIN_BITS),
                         .has_clear = block_mode,
                         .may_be_padded = true};
}

static inline uint32_t lzw_first_phrase(lzw_dialect dialect)
{
    return dialect.has_clear ? LZW_FIRST_PHRASE : LZW_LITERALS;
}

/* How many codes can be in use while raw_size bytes are coded. */
static inline size_t lzw_code_count(unsigned bits, size_t raw_size)
{
    const size_t codes = (size_t)1 << bits;
    return raw_size < codes - LZW_FIRST_PHRASE ? raw_size + LZW_FIRST_PHRASE : codes;
}

/* The width of the coming codes. */
typedef struct lzw_width {
    unsigned bits;
    uint64_t codes_left; /* before it grows */
} lzw_width;

static inline lzw_width lzw_first_width(lzw_dialect dialect)
{
    const uint64_t codes = (1U << LZW_MIN_BITS) - lzw_first_phrase(dialect) + 1;
    return (lzw_width){LZW_MIN_BITS, dialect.max_width > LZW_MIN_BITS ? codes : UINT64_MAX};
}

/* Counts `codes` off, which are no more than codes_left. */
static inline void lzw_width_advance(lzw_width *width, lzw_dialect dialect, size_t codes)
{
    width->codes_left -= codes;
    if (width->codes_left == 0) {
        width->bits++;
        width->codes_left = width->bits < dialect.max_width ? 1U << (width->bits - 1) : UINT64_MAX;
    }
}

#endif
