/* The bits of a scan: highest first, with a zero stuffed behind each byte of 0xFF (T.81, F.1.2.3).
 *
 * The inner loops do not look for such bytes. They read and write plain bytes in a small buffer,
 * eight at once and with no branch, and stuffing is undone or done as the buffer is filled or
 * emptied. They work on a local copy of a bit_window, which can then live in registers. */
#ifndef PLEAT_JPEG_STUFFED_BITS_H
#define PLEAT_JPEG_STUFFED_BITS_H

#include "plugins/common/byte_stream.h"
#include "plugins/common/bytes.h"
#include "plugins/common/compiler.h"
#include "plugins/jpeg/syntax/image.h"

enum {
    BITS_AT_ONCE = 56, /* the most that can be read after one refill, or written at once */
    /* No block passes over more bytes than these, even with the eight that move at once. */
    BLOCK_MARGIN = 5 * BLOCK_SIZE,
    PLAIN_SIZE = 2048
};

typedef struct bit_window {
    uint64_t bits;  /* when reading, the next is at the top; when writing, the last is lowest */
    unsigned count; /* when writing, it is below 8 between calls */
    uint8_t *next;
} bit_window;

/* The top `count` bits of a word, which may be none but not all. */
static ALWAYS_INLINE uint64_t top_bits(uint64_t word, unsigned count)
{
    return word >> 1 >> (~count % 64);
}

static ALWAYS_INLINE void refill(bit_window *in)
{
    in->bits |= load_be64(in->next) >> in->count;
    in->next += (in->count ^ 63) / 8;
    in->count |= BITS_AT_ONCE;
}

static ALWAYS_INLINE void skip_bits(bit_window *in, unsigned count)
{
    in->bits <<= count;
    in->count -= count;
}

static ALWAYS_INLINE uint64_t take_bits(bit_window *in, unsigned count)
{
    const uint64_t bits = top_bits(in->bits, count);
    skip_bits(in, count);
    return bits;
}

/* `bits` has none set above the `count`. */
static ALWAYS_INLINE void put_bits(bit_window *out, uint64_t bits, unsigned count)
{
    out->bits = out->bits << count | bits;
    out->count += count;
    store_be64(out->next, out->bits << (-out->count % 64));
    out->next += out->count / 8;
    out->count %= 8;
}

/* Writes up to 63 bits. */
static ALWAYS_INLINE void put_many_bits(bit_window *out, uint64_t bits, unsigned count)
{
    enum { HALF = 32 };
    if (UNLIKELY(count > BITS_AT_ONCE)) {
        put_bits(out, bits >> HALF, count - HALF);
        bits = (uint32_t)bits;
        count = HALF;
    }
    put_bits(out, bits, count);
}

/* Copies bytes without their stuffing, up to `capacity` of them or to a marker. Returns how many.
 */
size_t unstuff_bytes(byte_source *stuffed, uint8_t *plain, size_t capacity);

void stuff_bytes(byte_sink *stuffed, const uint8_t *plain, size_t size);

#endif
