/* What is known about the column so far, and which weights it picks for each question.
 *
 * The column is a sequence of runs. A run's byte is most likely a recent one, so the bytes of a
 * move-to-front list are offered in turn as CANDIDATES, until the answer is yes. Asking about a
 * byte rather than a rank lets the model use what it knows of that byte: above all its AGE, the
 * number of runs since its last. A byte that is no candidate is SPELLED (spelling.h). Where many
 * bytes come from outside the list, as in machine code, only one is offered, since spelling is then
 * quicker and hardly dearer. A run's length is its exponent in unary, and then its binary digits.
 *
 * It is fast because a run takes a few questions, where coding each bit takes eight for every byte.
 *
 * Every number here is part of the bitstream, which docs/bitstreams/bwt-1.md describes. */
#ifndef PLEAT_BWT_V1_MODEL_H
#define PLEAT_BWT_V1_MODEL_H

#include "plugins/bwt/v1/logistic.h"
#include "plugins/bwt/v1/spelling.h"
#include "plugins/common/move_to_front.h"

enum {
    BYTE_VALUES = 256,

    /* Rank 0 is the byte of the run before. The last rank stands for all that are not listed. */
    RANKS = MTF_SHORT_LIST,
    MANY_CANDIDATES = RANKS - 2,
    FEW_CANDIDATES = 1,

    /* Ages, lengths and ranks fall into classes, two for each doubling. */
    CLASSES = 16,
    CLASSED_VALUES = 256,

    /* A running mean has this many bits after the point, and picks a table's row by whole or half
     * classes. It moves by the difference from a new value, shifted down by its own constant. */
    MEAN_BITS = 8,
    HALF_CLASSES = 2 * CLASSES,
    BYTE_AGE_SHIFT = 1,
    BYTE_LENGTH_SHIFT = 2,
    MEAN_AGE_SHIFT = 4,
    MEAN_LENGTH_SHIFT = 4,

    /* The running mean of how often a run's byte was not listed, out of ALWAYS. */
    STRANGERS_SHIFT = 6,
    ALWAYS = 32,
    MANY_STRANGERS = 640,
    FEW_STRANGERS = 560,

    MAX_EXPONENT = 30,
    /* The higher exponents share their weights, and so do the digits after the first two. */
    EXPONENTS = 8,
    DIGIT_NODES = 4,

    /* Learning starts fast, for the sake of small blocks, and then settles. */
    RATE_BITS = 12,
    FIRST_RATE = 560,
    SETTLED_RATE = 160,
    RATE_SHIFT = 13,
};

typedef struct byte_state {
    uint32_t age_base; /* the number of the first run at which its age is 0 */
    uint16_t mean_age;
    uint16_t mean_length;
} byte_state;

typedef struct candidate_weights {
    weight by_byte[BYTE_VALUES];
    weight by_age[CLASSES][CLASSES];
    weight by_lengths[CLASSES][HALF_CLASSES][CLASSES];
    weight by_rank[HALF_CLASSES][RANKS];
} candidate_weights;

typedef struct length_weights {
    weight by_byte[BYTE_VALUES][EXPONENTS];
    weight by_lengths[HALF_CLASSES][CLASSES][EXPONENTS];
    weight by_age[CLASSES][CLASSES][EXPONENTS];
    weight by_exponent[MAX_EXPONENT + 1];
    weight digit[MAX_EXPONENT + 1][DIGIT_NODES];
    weight digit_by_length[EXPONENTS][DIGIT_NODES][HALF_CLASSES];
} length_weights;

/* The weights for what follows a run of some byte. */
typedef struct successor_weights {
    weight candidates[BYTE_VALUES];
    node_vector spelling_next[TREES];
    node_vector spelling_after_next[TREES];
} successor_weights;

typedef struct model {
    mtf_list list;
    uint32_t run;
    uint32_t candidates;
    int32_t rate;
    uint32_t mean_age;
    uint32_t mean_length;
    uint32_t strangers;
    byte_state bytes[BYTE_VALUES];
    candidate_weights candidate;
    length_weights length;
    bool has_successors[BYTE_VALUES];

    uint8_t classes[CLASSED_VALUES];
    logistic_curve curve;
    speller speller;
    /* Most of the model's memory, so each is cleared only when its byte first comes. */
    successor_weights after[BYTE_VALUES];
} model;

/* The byte of the first run is given, and the model is asked about its length first. */
void model_start(model *self, uint8_t first_byte);

void model_offer(model *self, unsigned candidates);

static ALWAYS_INLINE size_t at_most(size_t value, size_t limit)
{
    return value < limit ? value : limit;
}

static ALWAYS_INLINE size_t class_of(const model *self, size_t value)
{
    return self->classes[at_most(value, CLASSED_VALUES - 1)];
}

static ALWAYS_INLINE size_t whole(uint32_t mean)
{
    return mean >> MEAN_BITS;
}

static ALWAYS_INLINE size_t halves(uint32_t mean)
{
    return mean >> (MEAN_BITS - 1);
}

static ALWAYS_INLINE uint16_t approach(uint32_t mean, size_t value, unsigned shift)
{
    return (uint16_t)((int32_t)mean + (((int32_t)(value << MEAN_BITS) - (int32_t)mean) >> shift));
}

static ALWAYS_INLINE int32_t learning_rate(const model *self)
{
    return self->rate >> RATE_BITS;
}

static ALWAYS_INLINE void prepare_successors(model *self, uint8_t byte)
{
    if (UNLIKELY(!self->has_successors[byte])) {
        self->has_successors[byte] = true;
        memset(&self->after[byte], 0, sizeof self->after[byte]);
    }
}

/* What stays the same for all questions about a run's byte. */
typedef struct byte_context {
    weight *after;
    weight (*by_lengths)[CLASSES];
    weight *by_rank;
} byte_context;

static ALWAYS_INLINE byte_context begin_byte(model *self)
{
    const uint8_t previous = self->list.bytes[0];
    prepare_successors(self, previous);
    return (byte_context){
        .after = self->after[previous].candidates,
        .by_lengths = self->candidate.by_lengths[whole(self->mean_length)],
        .by_rank = self->candidate.by_rank[halves(self->mean_age)],
    };
}

/* Is it the byte at `rank`? */
static ALWAYS_INLINE guess guess_candidate(model *self, byte_context context, size_t rank)
{
    const size_t byte = self->list.bytes[rank];
    const byte_state *const state = &self->bytes[byte];
    const size_t age_class = class_of(self, self->run - state->age_base);
    const guess made = {
        .terms = {&context.after[byte], &self->candidate.by_byte[byte],
                  &self->candidate.by_age[whole(state->mean_age)][age_class],
                  &context.by_lengths[halves(state->mean_length)][self->classes[rank - 1]],
                  &context.by_rank[rank]},
        .count = 5,
        .quick_count = 2,
    };
    return weigh(&self->curve, made);
}

static ALWAYS_INLINE void end_with_candidate(model *self, unsigned rank)
{
    mtf_decode(&self->list, rank);
    self->strangers = approach(self->strangers, 0, STRANGERS_SHIFT);
}

static ALWAYS_INLINE spelling_context begin_spelling(model *self)
{
    return (spelling_context){self->after[self->list.bytes[0]].spelling_next,
                              self->after[self->list.bytes[1]].spelling_after_next};
}

static ALWAYS_INLINE void end_with_spelling(model *self, uint8_t byte)
{
    rule_out(&self->speller, self->list.bytes[self->candidates], -1);
    rule_out(&self->speller, byte, 1);
    const bool is_stranger = mtf_encode_short(&self->list, byte) == RANKS - 1;
    self->strangers = approach(self->strangers, is_stranger ? ALWAYS : 0, STRANGERS_SHIFT);
}

/* What stays the same for all questions about a run's length. */
typedef struct length_context {
    byte_state *state;
    size_t age_class;
    weight *by_byte;
    weight *by_lengths;
    weight *by_age;
} length_context;

static ALWAYS_INLINE length_context begin_length(model *self, uint8_t byte)
{
    byte_state *const state = &self->bytes[byte];
    const size_t age_class = class_of(self, self->run - state->age_base);
    return (length_context){
        .state = state,
        .age_class = age_class,
        .by_byte = self->length.by_byte[byte],
        .by_lengths = self->length.by_lengths[halves(state->mean_length)][whole(self->mean_length)],
        .by_age = self->length.by_age[whole(state->mean_age)][age_class],
    };
}

/* Is the exponent above this one? */
static ALWAYS_INLINE guess guess_exponent(model *self, length_context context, size_t exponent)
{
    const size_t column = at_most(exponent, EXPONENTS - 1);
    const guess made = {
        .terms = {&context.by_byte[column], &context.by_lengths[column], &context.by_age[column],
                  &self->length.by_exponent[exponent]},
        .count = 4,
        .quick_count = 1,
    };
    return weigh(&self->curve, made);
}

/* Is the next digit a 1? `so_far` holds those before it, from the leading 1 on. */
static ALWAYS_INLINE guess guess_digit(model *self, length_context context, size_t exponent,
                                       size_t so_far)
{
    const size_t node = so_far < DIGIT_NODES ? so_far : 0;
    weight *const by_length = self->length.digit_by_length[at_most(exponent, EXPONENTS - 1)][node];
    const guess made = {
        .terms = {&self->length.digit[exponent][node],
                  &by_length[halves(context.state->mean_length)]},
        .count = 2,
    };
    return weigh(&self->curve, made);
}

static ALWAYS_INLINE void end_run(model *self, length_context context, size_t length)
{
    byte_state *const state = context.state;
    const size_t length_class = class_of(self, length - 1);
    state->mean_age = approach(state->mean_age, context.age_class, BYTE_AGE_SHIFT);
    state->mean_length = approach(state->mean_length, length_class, BYTE_LENGTH_SHIFT);
    state->age_base = ++self->run + 1;
    self->mean_age = approach(self->mean_age, context.age_class, MEAN_AGE_SHIFT);
    self->mean_length = approach(self->mean_length, length_class, MEAN_LENGTH_SHIFT);
    self->rate -= (self->rate - (SETTLED_RATE << RATE_BITS)) >> RATE_SHIFT;
    if (UNLIKELY(self->strangers > MANY_STRANGERS && self->candidates == MANY_CANDIDATES))
        model_offer(self, FEW_CANDIDATES);
    else if (UNLIKELY(self->strangers < FEW_STRANGERS && self->candidates == FEW_CANDIDATES))
        model_offer(self, MANY_CANDIDATES);
}

#endif
