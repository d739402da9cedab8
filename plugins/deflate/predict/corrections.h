/* The coder of a stream's corrections, which runs in both directions.
 *
 * Each call takes the value that an encoder has, and returns the one that was coded. A decoder
 * ignores the argument. So the layout of the corrections is written once. Every question is put so
 * that a stream from zlib answers yes, and yes is coded as zeros, which are left out at the end. */
#ifndef PLEAT_DEFLATE_PREDICT_CORRECTIONS_H
#define PLEAT_DEFLATE_PREDICT_CORRECTIONS_H

#include "plugins/common/compiler.h"
#include "plugins/common/range_coder.h"

enum { EVEN_CHANCE = 1 << (PROBABILITY_BITS - 1), MAX_NUMBER_BITS = 24 };

/* A zeroed context has even chances, and learns quickly at first. */
typedef struct bit_context {
    int16_t leaning; /* the chance of a yes, less EVEN_CHANCE */
    uint16_t uses;
} bit_context;

/* For a number plus one: how many bits follow its leading one, in unary, and the first of those. */
typedef struct number_context {
    bit_context ends[MAX_NUMBER_BITS];
    bit_context first_bits[MAX_NUMBER_BITS];
} number_context;

typedef struct correction_coder {
    bool is_decoding;
    bool is_invalid; /* a decoded value was out of its range */
    range_encoder encoder;
    range_decoder decoder;
} correction_coder;

static ALWAYS_INLINE bool code_answer(correction_coder *coder, uint32_t chance, bool yes)
{
    if (coder->is_decoding)
        return range_decode_answer(&coder->decoder, chance);
    range_encode_answer(&coder->encoder, chance, yes);
    return yes;
}

static ALWAYS_INLINE bool code_bit(correction_coder *coder, bit_context *context, bool yes)
{
    enum { SLOWEST = 62 };
    const uint32_t chance = (uint32_t)(EVEN_CHANCE + context->leaning);
    const unsigned shift = 31U - (unsigned)__builtin_clz(context->uses + 2U);
    yes = code_answer(coder, chance, yes);
    const uint32_t learnt =
        yes ? chance + ((2 * EVEN_CHANCE - chance) >> shift) : chance - (chance >> shift);
    context->leaning = (int16_t)((int32_t)learnt - EVEN_CHANCE);
    context->uses = (uint16_t)(context->uses + (context->uses < SLOWEST));
    return yes;
}

/* Bits with even chances, highest first. */
uint32_t code_plain_bits(correction_coder *coder, unsigned count, uint32_t value);

/* A decoded number above `max` makes the coder invalid, and is returned as 0. */
uint32_t code_number(correction_coder *coder, number_context *context, uint32_t max,
                     uint32_t value);

/* A number from `min` to `max` that is likely to be near `expected`, which is in that range too. */
uint32_t code_near(correction_coder *coder, number_context *context, uint32_t expected,
                   uint32_t min, uint32_t max, uint32_t value);

/* Ends the encoding, and returns the size, which may be more than the capacity. */
size_t corrections_finish(correction_coder *coder);

#endif
