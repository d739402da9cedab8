/* Adds up the inputs' logits for all nodes of a nibble, and learns from the errors. Include a
 * header of lanes first. */
#ifndef PLEAT_CM_MIXER_H
#define PLEAT_CM_MIXER_H

#include "plugins/cm/slots.h"

/* Rates are fractions of 2^15. The weights' rates get a boost, which fades as the block goes on. */
enum {
    CONFIDENCE_RATE = 250,
    SHARED_RATE = 220,
    HISTORY_BIAS_RATE = 45,
    OTHER_BIAS_RATE = 50,
    FIRST_BOOST = 2000,
    BOOST_HALF_LIFE = 65536
};

enum { OTHER_BIASES = MATCHES + 2 };

/* What the matches say of one nibble. */
typedef struct expectation {
    uint32_t nibbles[MATCHES];
    uint32_t classes[MATCHES];
} expectation;

/* The inputs for one nibble, and the rows that are chosen to weigh them. */
typedef struct mix {
    row inputs[INPUTS];
    row_offset confidence_rows[CONTEXTS];
    row_offset history_rows[CONTEXTS];
    row (*by_confidence)[CONFIDENCES * AGREEMENTS];
    row (*by_history)[HISTORIES];
    row *by_hits;
    row *by_phase;
    row *other_biases[OTHER_BIASES];
} mix;

static LANES_INLINE void mix_choose(mix *restrict self, mixer *from,
                                    const slots_found *restrict found, const expectation *expected,
                                    uint32_t phase, uint32_t last_byte)
{
    static const uint32_t hit_bits[CONTEXTS] = {0, 1, 2, 4, 8, 16, 32, 0};
    const size_t half = phase != 0;
    const uint32_t nibble = expected->nibbles[0];
    uint32_t hits = 0;
    for (size_t i = 0; i < CONTEXTS; i++) {
        const uint32_t history = found->histories[i];
        const uint32_t agrees = (uint32_t)(nibble != NO_NIBBLE) + (history % NIBBLES == nibble);
        self->confidence_rows[i] = (history / NIBBLES * AGREEMENTS + agrees) * ROW_SIZE;
        self->history_rows[i] = history * ROW_SIZE;
        hits |= pick(history >> COUNT_SHIFT != 0, hit_bits[i], 0);
    }
    self->by_confidence = from->weights_by_confidence[half];
    self->by_history = from->biases_by_history[half];
    self->by_hits = from->weights_by_hits[half][hits];
    self->by_phase = from->weights_by_phase[phase];
#pragma GCC unroll 2
    for (size_t i = 0; i < MATCHES; i++)
        self->other_biases[i] =
            &from->biases_by_match[half][i][expected->classes[i]][expected->nibbles[i]];
    self->other_biases[MATCHES] = &from->biases_by_last_byte[last_byte][phase];
    self->other_biases[MATCHES + 1] = &from->biases_by_phase[phase];
}

static LANES_INLINE lanes plus_row(lanes sum, const row *more)
{
    return lanes_add_clamped(sum, lanes_load(more));
}

/* Takes the inputs, and returns each node's logit, in which 1 is 2^10. */
static LANES_INLINE lanes mix_predict(mix *self, const model *state, const slots_found *found,
                                      const expectation *expected)
{
    lanes sum = lanes_of(0), biases = lanes_of(0);
#pragma GCC unroll 10
    for (size_t i = 0; i < INPUTS; i++) {
        const lanes input =
            lanes_load(i < CONTEXTS ? row_at(state->slots, found->sources[i])
                                    : &state->paths[expected->nibbles[i - CONTEXTS]]);
        lanes weights = plus_row(lanes_load(&self->by_hits[i]), &self->by_phase[i]);
        if (i < CONTEXTS) {
            weights = plus_row(weights, row_at(self->by_confidence[i], self->confidence_rows[i]));
            biases = plus_row(biases, row_at(self->by_history[i], self->history_rows[i]));
        }
        lanes_store(&self->inputs[i], input);
        sum = lanes_add_clamped(sum, lanes_scale(weights, input));
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < OTHER_BIASES; i++)
        biases = plus_row(biases, self->other_biases[i]);
    return lanes_add_clamped(sum, lanes_shift_right_signed(biases, 2));
}

static LANES_INLINE void add_to_row(row *values, lanes change)
{
    lanes_store(values, plus_row(change, values));
}

static LANES_INLINE int mix_boost(uint32_t position)
{
    return (int)(FIRST_BOOST * BOOST_HALF_LIFE / (BOOST_HALF_LIFE + position));
}

static LANES_INLINE void mix_learn(const mix *self, lanes errors, int boost)
{
    const lanes own_errors = lanes_scale(errors, lanes_of(CONFIDENCE_RATE + boost));
    const lanes shared_errors = lanes_scale(errors, lanes_of(SHARED_RATE + boost));
    const lanes history_change = lanes_scale(errors, lanes_of(HISTORY_BIAS_RATE));
    const lanes other_change = lanes_scale(errors, lanes_of(OTHER_BIAS_RATE + boost / 8));
#pragma GCC unroll 10
    for (size_t i = 0; i < INPUTS; i++) {
        const lanes input = lanes_load(&self->inputs[i]);
        const lanes shared_change = lanes_scale(shared_errors, input);
        add_to_row(&self->by_hits[i], shared_change);
        add_to_row(&self->by_phase[i], shared_change);
        if (i < CONTEXTS) {
            add_to_row(row_at(self->by_confidence[i], self->confidence_rows[i]),
                       lanes_scale(own_errors, input));
            add_to_row(row_at(self->by_history[i], self->history_rows[i]), history_change);
        }
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < OTHER_BIASES; i++)
        add_to_row(self->other_biases[i], other_change);
}

#endif
