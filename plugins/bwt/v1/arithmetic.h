/* A binary arithmetic coder. Its 64-bit range is refilled 32 bits at a time, so that the branch to
 * do so is rare. A 1 takes the lower part of the range. */
#ifndef PLEAT_BWT_V1_ARITHMETIC_H
#define PLEAT_BWT_V1_ARITHMETIC_H

#include "plugins/common/bytes.h"
#include "plugins/common/compiler.h"

/* A chance is that of a 1, from 1 to CERTAIN - 1. */
enum { CHANCE_BITS = 16, CERTAIN = 1 << CHANCE_BITS };

/* For bits that are not modelled. It is a little uneven, so that damage to one upsets all that
 * follows and is noticed. */
enum { PLAIN_CHANCE = CERTAIN / 2 - 1 };

enum { CODER_WORD_BYTES = 4, CODER_WORD_BITS = 32 };

typedef struct bit_encoder {
    uint64_t low;
    uint64_t range;
    uint32_t carry; /* out of `low`, and still to be added to the output */
    uint8_t *out;
    size_t size; /* passes the capacity once something did not fit */
    size_t capacity;
} bit_encoder;

static inline bit_encoder bit_encoder_start(uint8_t *out, size_t capacity)
{
    return (bit_encoder){.range = UINT64_MAX, .out = out, .capacity = capacity};
}

static ALWAYS_INLINE void bit_encoder_shift(bit_encoder *coder)
{
    if (LIKELY(coder->size + CODER_WORD_BYTES <= coder->capacity)) {
        /* The whole number stays below 1, so a carry stops before the first word is passed. */
        for (size_t at = coder->size; at > 0; at -= CODER_WORD_BYTES) {
            uint8_t *const word = coder->out + at - CODER_WORD_BYTES;
            const uint32_t sum = load_be32(word) + coder->carry;
            store_be32(word, sum);
            if (LIKELY(sum >= coder->carry))
                break;
        }
        store_be32(coder->out + coder->size, (uint32_t)(coder->low >> CODER_WORD_BITS));
    }
    coder->size += CODER_WORD_BYTES;
    coder->carry = 0;
    coder->low <<= CODER_WORD_BITS;
    coder->range <<= CODER_WORD_BITS;
}

static ALWAYS_INLINE void encode_bit(bit_encoder *coder, uint32_t chance, bool bit)
{
    const uint64_t split = (coder->range >> CHANCE_BITS) * chance;
    const uint64_t if_zero = (uint64_t)bit - 1;
    coder->carry += __builtin_add_overflow(coder->low, split & if_zero, &coder->low);
    coder->range = split + ((coder->range - 2 * split) & if_zero);
    if (UNLIKELY(coder->range >> CODER_WORD_BITS == 0))
        bit_encoder_shift(coder);
}

/* Writes `low` in full, so that a decoder must end on exactly 0. */
static inline void bit_encoder_finish(bit_encoder *coder)
{
    bit_encoder_shift(coder);
    bit_encoder_shift(coder);
}

typedef struct bit_decoder {
    uint64_t code;
    uint64_t range;
    const uint8_t *in;
    size_t read; /* passes the size once zeros had to be made up */
    size_t size;
} bit_decoder;

static ALWAYS_INLINE void bit_decoder_shift(bit_decoder *coder)
{
    coder->code <<= CODER_WORD_BITS;
    coder->range <<= CODER_WORD_BITS;
    if (LIKELY(coder->read + CODER_WORD_BYTES <= coder->size))
        coder->code |= load_be32(coder->in + coder->read);
    coder->read += CODER_WORD_BYTES;
}

static inline bit_decoder bit_decoder_start(const uint8_t *in, size_t size)
{
    bit_decoder coder = {.in = in, .size = size};
    bit_decoder_shift(&coder);
    bit_decoder_shift(&coder);
    coder.range = UINT64_MAX;
    return coder;
}

static ALWAYS_INLINE uint64_t split_range(const bit_decoder *coder, uint32_t chance)
{
    return (coder->range >> CHANCE_BITS) * chance;
}

static ALWAYS_INLINE void narrow(bit_decoder *coder, uint64_t code, uint64_t range)
{
    coder->code = code;
    coder->range = range;
    if (UNLIKELY(range >> CODER_WORD_BITS == 0))
        bit_decoder_shift(coder);
}

/* Decoding in two steps, for a caller who branches on the bit between them. */
static ALWAYS_INLINE bool peek_bit(const bit_decoder *coder, uint32_t chance)
{
    return coder->code < split_range(coder, chance);
}

static ALWAYS_INLINE void take_bit(bit_decoder *coder, uint32_t chance, bool bit)
{
    const uint64_t split = split_range(coder, chance);
    narrow(coder, bit ? coder->code : coder->code - split, bit ? split : coder->range - split);
}

/* Chooses by the next bit. A compiler would make a branch of it, which cannot be predicted. */
static ALWAYS_INLINE uint64_t peek_either(const bit_decoder *coder, uint32_t chance,
                                          uint64_t if_zero, uint64_t if_one)
{
#if defined(__x86_64__)
    __asm__("cmp %2, %1; cmovb %3, %0"
            : "+r"(if_zero)
            : "r"(coder->code), "r"(split_range(coder, chance)), "r"(if_one)
            : "cc");
    return if_zero;
#else
    return peek_bit(coder, chance) ? if_one : if_zero;
#endif
}

/* Decoding without a branch. */
static ALWAYS_INLINE bool decode_bit(bit_decoder *coder, uint32_t chance)
{
    const uint64_t split = split_range(coder, chance);
    const bool bit = coder->code < split;
    narrow(coder, peek_either(coder, chance, coder->code - split, coder->code),
           peek_either(coder, chance, coder->range - split, split));
    return bit;
}

#endif
