/* A range coder. Each step divides the range into SLOTS equal slots, of which a symbol owns as many
 * as it is likely.
 *
 * A shift leaves at least 56 bits of range, which is enough for three symbols. So the caller shifts
 * once for each run, and neither that nor a symbol needs a branch that depends on the data. */
#ifndef PLEAT_BWT_V2_RANGE_CODER_H
#define PLEAT_BWT_V2_RANGE_CODER_H

#include "plugins/common/bytes.h"
#include "plugins/common/compiler.h"

enum { SLOT_BITS = 15, SLOTS = 1 << SLOT_BITS, CODER_BYTES = 8 };

/* The bits of the whole bytes by which `range` can move up. */
static ALWAYS_INLINE unsigned spare_range_bits(uint64_t range)
{
    return (unsigned)__builtin_clzll(range) & ~7U;
}

typedef struct range_encoder {
    uint64_t low;
    uint64_t added; /* to `low` since the last shift; less than the range was then */
    uint64_t range;
    uint8_t *next;
} range_encoder;

/* The caller sees to it that there is room. The coder writes CODER_BYTES beyond `next`, and adds 0
 * to the byte before `out`. */
static inline range_encoder range_encoder_start(uint8_t *out)
{
    return (range_encoder){.range = UINT64_MAX, .next = out};
}

/* Codes the symbol that owns the slots from `start` to before `end`. */
static ALWAYS_INLINE void encode_slots(range_encoder *coder, uint32_t start, uint32_t end)
{
    const uint64_t slot_size = coder->range >> SLOT_BITS;
    coder->added += slot_size * start;
    coder->range = slot_size * (end - start);
}

static ALWAYS_INLINE void range_encoder_shift(range_encoder *coder)
{
    uint8_t *const next = coder->next;
    const uint64_t low = coder->low + coder->added;
    const unsigned bits = spare_range_bits(coder->range);
    const unsigned sum = next[-1] + (unsigned)(low < coder->added);
    *coder = (range_encoder){low << bits, 0, coder->range << bits, next + bits / 8};
    next[-1] = (uint8_t)sum;
    /* The whole number stays below 1, so a carry stops before the first byte is passed. */
    if (UNLIKELY(sum > UINT8_MAX)) {
        for (uint8_t *carried = next - 2; ++*carried == 0;)
            carried--;
    }
    store_be64(next, low);
}

/* Codes a number of at most SLOT_BITS bits, all of whose values are equally likely, and shifts. */
static ALWAYS_INLINE void encode_plain(range_encoder *coder, uint32_t value, unsigned bits)
{
    encode_slots(coder, value << (SLOT_BITS - bits), (value + 1) << (SLOT_BITS - bits));
    range_encoder_shift(coder);
}

/* Writes `low` in full, so that a decoder must end on exactly 0. Returns the end of the output. */
static inline uint8_t *range_encoder_finish(range_encoder *coder)
{
    store_be64(coder->next, coder->low);
    return coder->next + CODER_BYTES;
}

typedef struct range_decoder {
    uint64_t code;
    uint64_t range;
    const uint8_t *in;
    size_t read; /* passes the size once zeros had to be made up */
    size_t size;
} range_decoder;

/* The next CODER_BYTES of the input, with zeros beyond its end. */
static ALWAYS_INLINE uint64_t peek_input(const range_decoder *coder)
{
    if (LIKELY(coder->read + CODER_BYTES <= coder->size))
        return load_be64(coder->in + coder->read);
    uint64_t word = 0;
    for (size_t at = coder->read; at < coder->read + CODER_BYTES; at++)
        word = word << 8 | (at < coder->size ? coder->in[at] : 0);
    return word;
}

static inline range_decoder range_decoder_start(const uint8_t *in, size_t size)
{
    range_decoder coder = {.range = UINT64_MAX, .in = in, .size = size};
    coder.code = peek_input(&coder);
    coder.read = CODER_BYTES;
    return coder;
}

/* The slot that the next symbol owns. Even in a damaged payload it is below SLOTS. */
static ALWAYS_INLINE uint32_t peek_slot(const range_decoder *coder)
{
    return (uint32_t)(coder->code / (coder->range >> SLOT_BITS)) % SLOTS;
}

static ALWAYS_INLINE void take_slots(range_decoder *coder, uint32_t start, uint32_t end)
{
    const uint64_t slot_size = coder->range >> SLOT_BITS;
    coder->code -= slot_size * start;
    coder->range = slot_size * (end - start);
}

static ALWAYS_INLINE void range_decoder_shift(range_decoder *coder)
{
    const unsigned bits = spare_range_bits(coder->range);
    coder->code = coder->code << bits | peek_input(coder) >> 1 >> (63 - bits);
    coder->range <<= bits;
    coder->read += bits / 8;
}

static ALWAYS_INLINE uint32_t decode_plain(range_decoder *coder, unsigned bits)
{
    const uint32_t value = peek_slot(coder) >> (SLOT_BITS - bits);
    take_slots(coder, value << (SLOT_BITS - bits), (value + 1) << (SLOT_BITS - bits));
    range_decoder_shift(coder);
    return value;
}

#endif
