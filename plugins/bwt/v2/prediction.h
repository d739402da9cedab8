/* Turns rows of the model into the chances of a symbol's 16 values, and learns from the outcome.
 *
 * Each thing that is known picks one row, and the rows are summed. Afterwards every row moves
 * against the error. That is logistic regression: it learns how much each table adds to the others,
 * as a mixer of counters would, but costs one load and one addition for each. Weights wrap, which a
 * hostile payload can bring about and which does no harm.
 *
 * A nibble's values have no order, so their sums go through a softmax. Lengths do, so each lane
 * holds the odds that a run which has reached that class goes beyond it. Powers stand in for the
 * exponential function in both, since it would need a table.
 *
 * A guess ends in `ends`: value v owns the coder's slots from ends[v - 1] to before ends[v].
 *
 * Functions take an array with an element for each stream, for the reason given at EACH_STREAM.
 * Include one of the lanes_*.h first. */
#ifndef PLEAT_BWT_V2_PREDICTION_H
#define PLEAT_BWT_V2_PREDICTION_H

#include "plugins/bwt/v2/model.h"

static LANES_INLINE lanes load_row(const row *from)
{
    return lanes_load_aligned(from->at);
}

static LANES_INLINE void add_to_row(row *weights, lanes step)
{
    lanes_store(weights->at, lanes_add(load_row(weights), step));
}

static LANES_INLINE lanes complement(lanes a)
{
    return lanes_xor(a, lanes_of(UINT16_MAX));
}

static LANES_INLINE lanes square(lanes a)
{
    return lanes_fraction(a, a);
}

/* Replaces x by (1 - x / 16384) to the fourth power, or 0 beyond 16384, as a fraction of 2^16. */
static LANES_INLINE void apply_falling_curve(lanes *x)
{
    EACH_STREAM (i)
        x[i] = square(complement(lanes_double(lanes_double(x[i]))));
    EACH_STREAM (i)
        x[i] = square(x[i]);
}

/* Replaces costs by running sums of shares. The cheapest value gets 4095, so all fit in a lane. */
static LANES_INLINE void sum_shares(lanes *x)
{
    EACH_STREAM (i)
        x[i] = lanes_subtract(x[i], lanes_least(x[i]));
    apply_falling_curve(x);
    EACH_STREAM (i)
        x[i] = lanes_shift_right(square(x[i]), 4);
    EACH_STREAM (i)
        x[i] = lanes_running_sum(x[i]);
}

/* A guess's ends, in memory so that a value's slots can be looked up. A row of zeros comes first,
 * where the first value starts. */
typedef struct slot_bounds {
    _Alignas(row) uint16_t at[2 * LANES];
} slot_bounds;

static ALWAYS_INLINE uint32_t start_of(const slot_bounds *bounds, size_t symbol)
{
    return bounds->at[LANES - 1 + symbol];
}

static ALWAYS_INLINE uint32_t end_of(const slot_bounds *bounds, size_t symbol)
{
    return bounds->at[LANES + symbol];
}

static LANES_INLINE lanes load_ends(const slot_bounds *bounds)
{
    return lanes_load_aligned(bounds->at + LANES);
}

/* `shared` has the running sums of the values' parts of SHARED_SLOTS. */
static LANES_INLINE void set_bounds(const model *self, slot_bounds *bounds, lanes shared)
{
    lanes_store(bounds->at + LANES, lanes_add(shared, load_row(&self->constants.least_ends)));
}

/* Lanes can only be multiplied by fractions, so the sums are first shifted up as far as they go. */
static LANES_INLINE void softmax(const model *self, lanes *costs, slot_bounds *bounds)
{
    uint32_t factors[STREAMS];
    lanes *const sums = costs;
    sum_shares(sums);
    uint32_t totals[STREAMS];
    EACH_STREAM (i)
        totals[i] = lanes_last(sums[i]);
    EACH_STREAM (i) {
        const unsigned spare_bits = (unsigned)__builtin_clz(totals[i]) - 16;
        factors[i] = ((uint32_t)SHARED_SLOTS << 16 >> spare_bits) / totals[i];
        sums[i] = lanes_shift_left(sums[i], (int)spare_bits);
    }
    EACH_STREAM (i)
        set_bounds(self, &bounds[i], lanes_fraction(sums[i], lanes_of((int)factors[i])));
}

/* `set` is HIGH_NIBBLE, or the high nibble if the low one is wanted. */
static LANES_INLINE lanes nibble_costs(const stream_model *stream, size_t set)
{
    const nibble_history *const history = &stream->nibbles[set];
    const lanes bonus = lanes_add(load_row(&history->recency), load_row(&history->frequency));
    return lanes_add(
        lanes_subtract(load_row(&history->cost), bonus),
        lanes_add(load_row(&stream->after_before_last[set]), load_row(&stream->after_last[set])));
}

/* The guesses for the three symbols of each stream's run. */
typedef struct round_bounds {
    slot_bounds high[STREAMS];
    slot_bounds low[STREAMS];
    slot_bounds length[STREAMS];
} round_bounds;

static LANES_INLINE void guess_high_nibbles(const model *self, slot_bounds *bounds)
{
    lanes costs[STREAMS];
    EACH_STREAM (i)
        costs[i] = nibble_costs(&self->streams[i], HIGH_NIBBLE);
    softmax(self, costs, bounds);
}

/* The byte of the run before cannot come again, so it gets the highest cost. */
static LANES_INLINE void guess_low_nibbles(const model *self, const size_t *highs,
                                           slot_bounds *bounds)
{
    lanes costs[STREAMS];
    EACH_STREAM (i) {
        const stream_model *const stream = &self->streams[i];
        costs[i] = lanes_or(nibble_costs(stream, highs[i]),
                            lanes_load(stream->exclusion + highs[i] * LANES));
    }
    softmax(self, costs, bounds);
}

static LANES_INLINE void note_nibble(const constant_rows *constants, nibble_history *history,
                                     const lesson *taught)
{
    const lanes recency =
        lanes_fraction(load_row(&history->recency), load_row(&constants->recency_kept));
    const lanes frequency =
        lanes_fraction(load_row(&history->frequency), load_row(&taught->frequency_kept));
    lanes_store(history->recency.at, lanes_max(recency, load_row(&taught->recency)));
    lanes_store(history->frequency.at, lanes_add(frequency, load_row(&taught->frequency)));
}

/* The error is taken from the running sums, so that the steps add up to exactly 0 in spite of
 * rounding. Otherwise all costs would drift until they wrap. */
static LANES_INLINE void learn_nibble(const model *self, stream_model *stream, size_t set,
                                      const slot_bounds *bounds, size_t nibble, bool is_low)
{
    const lesson *const taught = &self->lessons[nibble];
    nibble_history *const history = &stream->nibbles[set];
    row *const after_last = &stream->after_last[set];
    row *const after_before_last = &stream->after_before_last[set];
    const lanes sums = lanes_subtract(lanes_scale(load_ends(bounds), load_row(&self->rate)),
                                      load_row(&taught->nibble_target));
    const lanes step = lanes_subtract(sums, lanes_previous(sums));
    const lanes double_step = lanes_add(step, step);
    add_to_row(&history->cost, is_low ? double_step : step);
    add_to_row(after_last, double_step);
    add_to_row(after_before_last, step);
    note_nibble(&self->constants, history, taught);
}

typedef struct length_guess {
    row goes_on; /* for each class, the chance of passing it once it is reached */
    row *by_history;
} length_guess;

/* Sets guess->by_history too. */
static LANES_INLINE lanes length_odds(model *self, const stream_model *stream, uint32_t round,
                                      size_t byte, length_guess *guess)
{
    guess->by_history = length_row_by_history(self, stream, round, byte);
    return lanes_add(
        lanes_add(load_row(&stream->length_bias), load_row(&stream->length_by_byte[byte])),
        load_row(guess->by_history));
}

/* The products never rise from lane to lane, in spite of rounding. */
static LANES_INLINE void take_running_products(lanes *x)
{
#pragma GCC unroll 4
    for (size_t half = 1; half < LANES; half *= 2) {
        EACH_STREAM (i)
            x[i] = lanes_fraction(x[i], lanes_scan_factors(x[i], half));
    }
}

static LANES_INLINE void guess_lengths(model *self, uint32_t round, const size_t *bytes,
                                       length_guess *guesses, slot_bounds *bounds)
{
    lanes x[STREAMS];
    lanes is_negative[STREAMS];
    EACH_STREAM (i) {
        const lanes odds = length_odds(self, &self->streams[i], round, bytes[i], &guesses[i]);
        is_negative[i] = lanes_sign(odds);
        x[i] = lanes_xor(odds, is_negative[i]);
    }
    apply_falling_curve(x);
    EACH_STREAM (i) {
        x[i] = lanes_and(lanes_xor(lanes_shift_right(x[i], 1), complement(is_negative[i])),
                         load_row(&self->constants.may_go_on));
        lanes_store(guesses[i].goes_on.at, x[i]);
    }
    take_running_products(x);
    EACH_STREAM (i)
        set_bounds(self, &bounds[i],
                   lanes_fraction(complement(x[i]), load_row(&self->constants.shared_slots)));
}

static LANES_INLINE void learn_length(const model *self, stream_model *stream,
                                      const length_guess *guess, size_t byte, size_t length_class)
{
    const lesson *const taught = &self->lessons[length_class];
    const lanes expected =
        lanes_scale(lanes_shift_right(load_row(&guess->goes_on), 1), load_row(&self->rate));
    const lanes step = lanes_and(lanes_subtract(load_row(&taught->length_target), expected),
                                 load_row(&taught->reached));
    add_to_row(guess->by_history, step);
    add_to_row(&stream->length_bias, step);
    add_to_row(&stream->length_by_byte[byte], lanes_add(step, step));
}

/* Long runs are rare, so an offset is guessed from nothing but those of its class before. Tables
 * and counters repeat some lengths exactly. */
static LANES_INLINE void guess_offset(const model *self, const stream_model *stream,
                                      size_t length_class, slot_bounds *bounds)
{
    set_bounds(self, bounds, load_row(&stream->offsets[length_class - SHORT_RUN]));
}

/* Moves the ends a little towards the target. They stay in order: of two that differ, the shift
 * takes at most the difference more from the larger. */
static LANES_INLINE void learn_offset(const model *self, stream_model *stream, size_t length_class,
                                      size_t symbol)
{
    enum { PACE = 6 };
    row *const ends = &stream->offsets[length_class - SHORT_RUN];
    add_to_row(ends, lanes_subtract(
                         lanes_shift_right(load_row(&self->lessons[symbol].offset_target), PACE),
                         lanes_shift_right(load_row(ends), PACE)));
}

static LANES_INLINE void end_run(const model *self, stream_model *stream, uint32_t round,
                                 const length_guess *guess, size_t byte, size_t length_class)
{
    learn_length(self, stream, guess, byte, length_class);
    note_length(stream, round, byte, length_class);
}

#endif
