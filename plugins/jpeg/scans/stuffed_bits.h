/* The bits of a scan: highest first, with a zero stuffed behind each byte of 0xFF (T.81, F.1.2.3).
 *
 * Such bytes are rare. So the reader and the writer move eight bytes at once where none of them is
 * one, and go byte by byte only otherwise, and near the end. Loops work on a local copy of either,
 * which can then live in registers. */
#ifndef PLEAT_JPEG_STUFFED_BITS_H
#define PLEAT_JPEG_STUFFED_BITS_H

#include "plugins/common/bytes.h"
#include "plugins/common/compiler.h"
#include "plugins/jpeg/syntax/segments.h"

/* The most bits that can be read after one refill, or written at once. */
enum { BITS_AT_ONCE = 56, WORD_SIZE = sizeof(uint64_t) };

static ALWAYS_INLINE bool has_marker_prefix(uint64_t word)
{
    const uint64_t ones = UINT64_MAX / UINT8_MAX;
    return ((~word - ones) & word & ones << 7) != 0;
}

/* The top `count` bits of a word, which may be none but not all. */
static ALWAYS_INLINE uint64_t top_bits(uint64_t word, unsigned count)
{
    return word >> 1 >> (63 - count);
}

typedef struct stuffed_reader {
    uint64_t bits;   /* the next one is at the top */
    unsigned count;
    size_t invented; /* zero bits that stand in for those beyond a marker or the end */
    const uint8_t *next;
    const uint8_t *end;
} stuffed_reader;

static ALWAYS_INLINE void refill_by_bytes(stuffed_reader *in)
{
    for (; in->count < BITS_AT_ONCE; in->count += 8) {
        const ptrdiff_t left = in->end - in->next;
        const bool is_prefix = left > 0 && in->next[0] == MARKER_PREFIX;
        if (left == 0 || (is_prefix && (left == 1 || in->next[1] != STUFFED_ZERO))) {
            in->invented += 8;
        } else {
            in->bits |= (uint64_t)in->next[0] << (BITS_AT_ONCE - in->count);
            in->next += 1 + is_prefix;
        }
    }
}

static ALWAYS_INLINE void refill(stuffed_reader *in)
{
    if (LIKELY(in->end - in->next >= WORD_SIZE)) {
        const uint64_t word = load_be64(in->next);
        if (LIKELY(!has_marker_prefix(word))) {
            in->bits |= word >> in->count;
            in->next += (63 - in->count) / 8;
            in->count |= BITS_AT_ONCE;
            return;
        }
    }
    refill_by_bytes(in);
}

static ALWAYS_INLINE void skip_bits(stuffed_reader *in, unsigned count)
{
    in->bits <<= count;
    in->count -= count;
}

static ALWAYS_INLINE uint64_t take_bits(stuffed_reader *in, unsigned count)
{
    const uint64_t bits = top_bits(in->bits, count);
    skip_bits(in, count);
    return bits;
}

static inline bool has_overrun(const stuffed_reader *in)
{
    return in->invented > in->count;
}

typedef struct stuffed_writer {
    uint64_t bits; /* the last one is at the bottom */
    unsigned count; /* below 8 between calls */
    bool is_full;
    uint8_t *next;
    uint8_t *end;
} stuffed_writer;

static ALWAYS_INLINE void put_plain_byte(stuffed_writer *out, uint8_t byte)
{
    if (out->next < out->end)
        *out->next++ = byte;
    else
        out->is_full = true;
}

/* `bits` has none set above the `count`. */
static ALWAYS_INLINE void put_bits(stuffed_writer *out, uint64_t bits, unsigned count)
{
    out->bits = out->bits << count | bits;
    out->count += count;
    uint64_t word = out->bits << (-out->count % 64);
    if (LIKELY(out->end - out->next >= WORD_SIZE && !has_marker_prefix(word))) {
        store_be64(out->next, word);
        out->next += out->count / 8;
        out->count %= 8;
        return;
    }
    for (; out->count >= 8; out->count -= 8, word <<= 8) {
        put_plain_byte(out, (uint8_t)(word >> 56));
        if (word >> 56 == MARKER_PREFIX)
            put_plain_byte(out, STUFFED_ZERO);
    }
}

#endif
