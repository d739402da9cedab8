/* Arithmetic coding with a 64-bit range that is topped up 32 bits at a time.
 *
 * The range never falls below 2^32, so 16-bit probabilities and totals of many millions lose little
 * to rounding, and the branch that moves a word is rare. A carry goes into the written bytes. */
#ifndef PLEAT_COMMON_RANGE_CODER_H
#define PLEAT_COMMON_RANGE_CODER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { PROBABILITY_BITS = 16, WORD_BITS = 32, WORD_BYTES = 4 };

typedef struct range_encoder {
    uint64_t low;
    uint64_t range;
    uint8_t *out;
    size_t size; /* goes on counting beyond the capacity */
    size_t capacity;
} range_encoder;

static inline range_encoder range_encoder_start(uint8_t *out, size_t capacity)
{
    return (range_encoder){.range = UINT64_MAX, .out = out, .capacity = capacity};
}

static inline void range_encoder_narrow(range_encoder *coder, uint64_t start, uint64_t range)
{
    coder->low += start;
    if (coder->low < start && coder->size <= coder->capacity) {
        size_t at = coder->size;
        while (++coder->out[--at] == 0)
            continue;
    }
    coder->range = range;
    if (range >> WORD_BITS != 0)
        return;
    for (int i = 0; i < WORD_BYTES; i++, coder->size++, coder->low <<= 8) {
        if (coder->size < coder->capacity)
            coder->out[coder->size] = (uint8_t)(coder->low >> 56);
    }
    coder->range <<= WORD_BITS;
}

/* `chance` is that of a yes, above 0 and below 2^PROBABILITY_BITS. */
static inline void range_encode_answer(range_encoder *coder, uint32_t chance, bool yes)
{
    const uint64_t split = (coder->range >> PROBABILITY_BITS) * chance;
    range_encoder_narrow(coder, yes ? 0 : split, yes ? split : coder->range - split);
}

static inline void range_encode_share(range_encoder *coder, uint32_t start, uint32_t size,
                                      uint32_t total)
{
    const uint64_t unit = coder->range / total;
    range_encoder_narrow(coder, unit * start, unit * size);
}

/* Writes the one word that, with zeros after it, lies in the range. */
static inline void range_encoder_finish(range_encoder *coder)
{
    range_encoder_narrow(coder, (uint32_t)-coder->low, 1);
}

typedef struct range_decoder {
    uint64_t offset; /* of the code within the range */
    uint64_t range;
    const uint8_t *in;
    size_t read; /* goes on counting beyond the size, where it reads zeros */
    size_t size;
} range_decoder;

static inline void range_decoder_fetch(range_decoder *coder)
{
    for (int i = 0; i < WORD_BYTES; i++, coder->read++)
        coder->offset =
            coder->offset << 8 | (coder->read < coder->size ? coder->in[coder->read] : 0);
}

static inline range_decoder range_decoder_start(const uint8_t *in, size_t size)
{
    range_decoder coder = {.range = UINT64_MAX, .in = in, .size = size};
    range_decoder_fetch(&coder);
    range_decoder_fetch(&coder);
    return coder;
}

static inline void range_decoder_narrow(range_decoder *coder, uint64_t start, uint64_t range)
{
    coder->offset -= start;
    coder->range = range;
    if (range >> WORD_BITS == 0) {
        range_decoder_fetch(coder);
        coder->range <<= WORD_BITS;
    }
}

static inline bool range_decode_answer(range_decoder *coder, uint32_t chance)
{
    const uint64_t split = (coder->range >> PROBABILITY_BITS) * chance;
    const bool yes = coder->offset < split;
    range_decoder_narrow(coder, yes ? 0 : split, yes ? split : coder->range - split);
    return yes;
}

/* Returns where the code lies among `total` units. Only damage puts it beyond them. */
static inline uint32_t range_decode_point(range_decoder *coder, uint32_t total)
{
    coder->range /= total;
    const uint64_t point = coder->offset / coder->range;
    return point < total ? (uint32_t)point : total - 1;
}

/* Follows range_decode_point(), with the share that holds the point. */
static inline void range_decode_share(range_decoder *coder, uint32_t start, uint32_t size)
{
    range_decoder_narrow(coder, coder->range * start, coder->range * size);
}

/* The decoder is one word ahead of the encoder. */
static inline bool range_decoder_overran(const range_decoder *coder)
{
    return coder->read > coder->size + WORD_BYTES;
}

static inline bool range_decoder_is_finished(const range_decoder *coder)
{
    return coder->read == coder->size + WORD_BYTES && coder->offset >> WORD_BITS == 0;
}

#endif
