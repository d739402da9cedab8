/* Asks the model's questions of the payload, run by run, until the column is full. */
#include "plugins/bwt/v1/column.h"

enum { SHORT_RUN = 16 };

static ALWAYS_INLINE uint32_t decode_plain(bit_decoder *coder, unsigned bits)
{
    uint32_t value = 0;
    while (bits-- > 0)
        value = 2 * value + decode_bit(coder, PLAIN_CHANCE);
    return value;
}

/* For a caller that branches on the answer: each side then knows it as a constant. */
static ALWAYS_INLINE bool ask(bit_decoder *coder, const model *self, guess made)
{
    if (peek_bit(coder, made.chance)) {
        take_bit(coder, made.chance, true);
        learn(made, learning_rate(self), true);
        return true;
    }
    take_bit(coder, made.chance, false);
    learn(made, learning_rate(self), false);
    return false;
}

static ALWAYS_INLINE size_t decode_nibble(bit_decoder *coder, model *self, spelling_context context,
                                          size_t tree)
{
    node_vector chances;
    guess_nibble(&self->speller, context, tree, &chances);
    size_t node = 1;
    uint32_t chance = chances[node];
#pragma GCC unroll 3
    for (size_t depth = 1; depth < NIBBLE_BITS; depth++) {
        /* Both children are loaded before the bit is known. */
        const uint64_t next = peek_either(coder, chance, chances[2 * node], chances[2 * node + 1]);
        node = 2 * node + decode_bit(coder, chance);
        chance = (uint32_t)next;
    }
    node = 2 * node + decode_bit(coder, chance);
    learn_nibble(&self->speller, context, tree, &chances, learning_rate(self), node - NIBBLES);
    return node - NIBBLES;
}

static ALWAYS_INLINE uint8_t decode_byte(bit_decoder *coder, model *self)
{
    const byte_context context = begin_byte(self);
    for (size_t rank = 1; rank <= self->candidates; rank++) {
        if (ask(coder, self, guess_candidate(self, context, rank))) {
            const uint8_t byte = self->list.bytes[rank];
            end_with_candidate(self, (unsigned)rank);
            return byte;
        }
    }
    const spelling_context spelling = begin_spelling(self);
    const size_t high = decode_nibble(coder, self, spelling, HIGH_TREE);
    const size_t low = decode_nibble(coder, self, spelling, FIRST_LOW_TREE + high);
    const uint8_t byte = (uint8_t)(high * NIBBLES + low);
    end_with_spelling(self, byte);
    return byte;
}

/* Returns SIZE_MAX for a length that no block has. */
static ALWAYS_INLINE size_t decode_length(bit_decoder *coder, model *self, uint8_t byte)
{
    const length_context context = begin_length(self, byte);
    size_t exponent = 0;
    while (ask(coder, self, guess_exponent(self, context, exponent))) {
        if (UNLIKELY(++exponent > MAX_EXPONENT))
            return SIZE_MAX;
    }
    size_t length = 1;
    for (size_t left = exponent; left > 0; left--) {
        const guess made = guess_digit(self, context, exponent, length);
        const bool digit = decode_bit(coder, made.chance);
        learn(made, learning_rate(self), digit);
        length = 2 * length + digit;
    }
    end_run(self, context, length);
    return length;
}

/* Returns whether the runs fill the column exactly. */
static ALWAYS_INLINE bool decode_runs(model *self, bit_decoder *shared_coder, uint8_t *last,
                                      size_t left)
{
    bit_decoder coder = *shared_coder; /* a copy can stay in registers */
    for (uint8_t byte = self->list.bytes[0]; coder.read <= coder.size;
         byte = decode_byte(&coder, self)) {
        const size_t length = decode_length(&coder, self, byte);
        if (UNLIKELY(length > left))
            break;
        if (LIKELY(length <= SHORT_RUN && left >= SHORT_RUN))
            memset(last, byte, SHORT_RUN);
        else
            memset(last, byte, length);
        last += length;
        left -= length;
        if (left == 0)
            break;
    }
    *shared_coder = coder;
    return left == 0;
}

static TARGET_TUNED bool decode_runs_tuned(model *self, bit_decoder *coder, uint8_t *last,
                                           size_t size)
{
    return decode_runs(self, coder, last, size);
}

const char *decode_column(const pleat_call *call, model *scratch, const uint8_t *coded,
                          size_t coded_size, uint8_t *last, uint32_t size, uint32_t *origin)
{
    bit_decoder coder = bit_decoder_start(coded, coded_size);
    *origin = decode_plain(&coder, origin_bits(size));
    model_start(scratch, (uint8_t)decode_plain(&coder, 8));
    bool filled = false;
    if (*origin < size) {
        filled = cpu_is_tuned(call) ? decode_runs_tuned(scratch, &coder, last, size)
                                    : decode_runs(scratch, &coder, last, size);
    }
    if (coder.read > coder.size)
        return "the payload ends early";
    if (*origin >= size)
        return "the origin lies outside the block";
    if (!filled)
        return "a run passes the end of the block";
    if (coder.read < coder.size || coder.code != 0)
        return "the payload does not end with the block";
    return NULL;
}
