/* Cuts the column into runs, and answers the model's questions about each. */
#include "plugins/bwt/v1/column.h"
#include "plugins/common/run_length.h"

static ALWAYS_INLINE void encode_plain(bit_encoder *coder, uint32_t value, unsigned bits)
{
    while (bits-- > 0)
        encode_bit(coder, PLAIN_CHANCE, value >> bits & 1);
}

static ALWAYS_INLINE void answer(bit_encoder *coder, const model *self, guess made, bool yes)
{
    encode_bit(coder, made.chance, yes);
    learn(made, learning_rate(self), yes);
}

static ALWAYS_INLINE void encode_nibble(bit_encoder *coder, model *self, spelling_context context,
                                        size_t tree, size_t nibble)
{
    node_vector chances;
    guess_nibble(&self->speller, context, tree, &chances);
#pragma GCC unroll 4
    for (size_t left = NIBBLE_BITS; left > 0; left--)
        encode_bit(coder, chances[(NIBBLES + nibble) >> left], nibble >> (left - 1) & 1);
    learn_nibble(&self->speller, context, tree, &chances, learning_rate(self), nibble);
}

static ALWAYS_INLINE void encode_byte(bit_encoder *coder, model *self, uint8_t byte)
{
    const byte_context context = begin_byte(self);
    for (size_t rank = 1; rank <= self->candidates; rank++) {
        const guess made = guess_candidate(self, context, rank);
        if (self->list.bytes[rank] == byte) {
            answer(coder, self, made, true);
            end_with_candidate(self, (unsigned)rank);
            return;
        }
        answer(coder, self, made, false);
    }
    const spelling_context spelling = begin_spelling(self);
    const size_t high = byte / NIBBLES;
    encode_nibble(coder, self, spelling, HIGH_TREE, high);
    encode_nibble(coder, self, spelling, FIRST_LOW_TREE + high, byte % NIBBLES);
    end_with_spelling(self, byte);
}

static ALWAYS_INLINE void encode_length(bit_encoder *coder, model *self, uint8_t byte,
                                        size_t length)
{
    const length_context context = begin_length(self, byte);
    size_t exponent = 0;
    for (; length >> exponent > 1; exponent++)
        answer(coder, self, guess_exponent(self, context, exponent), true);
    answer(coder, self, guess_exponent(self, context, exponent), false);
    for (size_t left = exponent; left > 0; left--) {
        answer(coder, self, guess_digit(self, context, exponent, length >> left),
               length >> (left - 1) & 1);
    }
    end_run(self, context, length);
}

static ALWAYS_INLINE size_t encode_runs(model *self, bwt_column column, uint8_t *coded,
                                        size_t capacity)
{
    bit_encoder coder = bit_encoder_start(coded, capacity);
    encode_plain(&coder, column.origin, origin_bits(column.size));
    encode_plain(&coder, column.last[0], 8);
    model_start(self, column.last[0]);
    for (size_t at = 0; at < column.size && coder.size <= capacity;) {
        const uint8_t byte = column.last[at];
        const size_t length = run_length(column.last + at, column.size - at, byte);
        if (at > 0)
            encode_byte(&coder, self, byte);
        encode_length(&coder, self, byte, length);
        at += length;
    }
    bit_encoder_finish(&coder);
    return coder.size;
}

static TARGET_TUNED size_t encode_runs_tuned(model *self, bwt_column column, uint8_t *coded,
                                             size_t capacity)
{
    return encode_runs(self, column, coded, capacity);
}

size_t encode_column(const pleat_call *call, model *scratch, bwt_column column, uint8_t *coded,
                     size_t capacity)
{
    if (cpu_is_tuned(call))
        return encode_runs_tuned(scratch, column, coded, capacity);
    return encode_runs(scratch, column, coded, capacity);
}
