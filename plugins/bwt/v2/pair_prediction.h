/* The guesses and the learning of prediction.h, with the same results, for two streams in each
 * AVX-512 vector. A guess keeps the rows that it has read, so that learning only has to store them,
 * and masks of lanes stand in for the model's lessons. */
#ifndef PLEAT_BWT_V2_PAIR_PREDICTION_H
#define PLEAT_BWT_V2_PAIR_PREDICTION_H

#include "plugins/bwt/v2/pairs_avx512.h"

/* Numbers in every lane. They are kept in memory for the reason given at constant_rows. */
typedef struct pair_constants {
    pair rate;
    pair one;
    pair curve_end;
    pair shared_slots;
    pair slot_excess; /* 2^16 / SHARED_SLOTS is 2 and this fraction */
    pair recency_peak;
    pair recency_kept;
    pair frequency_rise;
    pair frequency_kept;
    pair own_frequency_kept;
} pair_constants;

static PAIR_INLINE pair_constants constants_of(const model *self)
{
    return (pair_constants){
        .rate = load_pair(&self->rate, &self->rate),
        .one = PAIR_OF(1),
        .curve_end = PAIR_OF(UINT16_MAX / 4),
        .shared_slots = PAIR_OF(SHARED_SLOTS),
        .slot_excess = PAIR_OF((uint16_t)((UINT64_C(1) << 32) / SHARED_SLOTS)),
        .recency_peak = PAIR_OF(RECENCY_PEAK),
        .recency_kept = PAIR_OF(RECENCY_KEPT),
        .frequency_rise = PAIR_OF(FREQUENCY_RISE),
        .frequency_kept = PAIR_OF(FREQUENCY_KEPT),
        .own_frequency_kept = PAIR_OF(OWN_FREQUENCY_KEPT),
    };
}

typedef union stream_rows {
    pair pairs[PAIRS];
    uint16_t at[STREAMS][LANES];
} stream_rows;

/* One symbol of each stream: the slots that each value owns, and then the value that came. */
typedef struct symbols {
    stream_rows starts;
    stream_rows ends;
    lane_mask passed[PAIRS]; /* the lanes before the value's */
    size_t values[STREAMS];
} symbols;

static PAIR_INLINE void set_pair_bounds(symbols *guess, size_t p, pair shared)
{
    const pair ends = shared + (LANE_NUMBERS + 1);
    guess->ends.pairs[p] = ends;
    guess->starts.pairs[p] = pair_previous(ends);
}

static PAIR_INLINE pair falling_curve(const pair_constants *constants, pair x)
{
    x = ~(pair_min(x, constants->curve_end) << 2);
    x = pair_fraction(x, x);
    return pair_fraction(x, x);
}

/* The first half of a softmax. */
typedef struct share_sums {
    pair running[PAIRS];
    pair totals[PAIRS]; /* in every lane */
} share_sums;

static PAIR_INLINE void sum_pair_shares(const pair_constants *constants, const pair *costs,
                                        share_sums *sums)
{
    pair least[PAIRS];
    pair *const x = sums->running;
    EACH_PAIR (p)
        least[p] = costs[p];
#pragma GCC unroll 4
    for (size_t half = HALF_LANES; half > 0; half /= 2) {
        EACH_PAIR (p)
            least[p] = pair_min(least[p], pair_swap_halves(least[p], half));
    }
    EACH_PAIR (p)
        x[p] = falling_curve(constants, costs[p] - least[p]);
    EACH_PAIR (p)
        x[p] = pair_fraction(x[p], x[p]) >> 4;
#pragma GCC unroll 3
    for (size_t half = 1; half < HALF_LANES; half *= 2) {
        EACH_PAIR (p)
            x[p] += pair_scan_terms(x[p], half);
    }
    EACH_PAIR (p) {
        const pair lower_total = pair_spread(x[p], HALF_LANES - 1);
        sums->totals[p] = lower_total + pair_spread(x[p], LANES - 1);
        x[p] = pair_select(UPPER_HALVES, x[p] + lower_total, x[p]);
    }
}

/* The second half. Two neighbouring lanes are shifted as one number, since no bit leaves either. */
static PAIR_INLINE void share_out_slots(const pair_constants *constants, const share_sums *sums,
                                        symbols *guess)
{
    EACH_PAIR (p) {
        const __m512i spare_bits = _mm512_lzcnt_epi32((__m512i)sums->totals[p]);
        const pair totals = (pair)_mm512_sllv_epi32((__m512i)sums->totals[p], spare_bits);
        const pair running = (pair)_mm512_sllv_epi32((__m512i)sums->running[p], spare_bits);
        set_pair_bounds(guess, p,
                        pair_fraction(running, pair_share_factors(totals, constants->one)));
    }
}

typedef struct pair_history {
    pair cost;
    pair recency;
    pair frequency;
} pair_history;

static PAIR_INLINE pair_history load_history(const nibble_history *a, const nibble_history *b)
{
    return (pair_history){load_pair(&a->cost, &b->cost), load_pair(&a->recency, &b->recency),
                          load_pair(&a->frequency, &b->frequency)};
}

static PAIR_INLINE void store_history(nibble_history *a, nibble_history *b, pair_history history)
{
    store_pair(&a->cost, &b->cost, history.cost);
    store_pair(&a->recency, &b->recency, history.recency);
    store_pair(&a->frequency, &b->frequency, history.frequency);
}

typedef struct nibble_guess {
    symbols symbols;
    pair_history history[PAIRS];
    pair after_last[PAIRS];
    pair after_before_last[PAIRS];
} nibble_guess;

/* Where the rows of a guess are in the model. Those of a high nibble are quickly found again. */
typedef struct nibble_places {
    nibble_history *history[STREAMS];
    row *after_last[STREAMS];
    row *after_before_last[STREAMS];
} nibble_places;

static ALWAYS_INLINE void find_places(model *self, size_t i, size_t set, nibble_places *places)
{
    stream_model *const stream = &self->streams[i];
    places->history[i] = &stream->nibbles[set];
    places->after_last[i] = &stream->after_last[set];
    places->after_before_last[i] = &stream->after_before_last[set];
}

static PAIR_INLINE pair load_costs(nibble_guess *guess, size_t p, const nibble_places *places)
{
    const pair last = load_pair(places->after_last[2 * p], places->after_last[2 * p + 1]);
    const pair before_last =
        load_pair(places->after_before_last[2 * p], places->after_before_last[2 * p + 1]);
    const pair_history history = guess->history[p];
    guess->after_last[p] = last;
    guess->after_before_last[p] = before_last;
    return history.cost - (history.recency + history.frequency) + (last + before_last);
}

/* The history of high nibbles stays in the guess from round to round. */
static PAIR_INLINE void sum_high_shares(model *self, const pair_constants *constants,
                                        nibble_guess *guess, share_sums *sums)
{
    nibble_places places;
    pair costs[PAIRS];
    EACH_PAIR (p) {
        find_places(self, 2 * p, HIGH_NIBBLE, &places);
        find_places(self, 2 * p + 1, HIGH_NIBBLE, &places);
        costs[p] = load_costs(guess, p, &places);
    }
    sum_pair_shares(constants, costs, sums);
}

static PAIR_INLINE void sum_low_shares(model *self, const pair_constants *constants,
                                       const size_t *highs, nibble_guess *guess,
                                       nibble_places *places, share_sums *sums)
{
    pair costs[PAIRS];
    EACH_PAIR (p) {
        const size_t a = 2 * p;
        const size_t b = a + 1;
        find_places(self, a, highs[a], places);
        find_places(self, b, highs[b], places);
        guess->history[p] = load_history(places->history[a], places->history[b]);
        costs[p] =
            load_costs(guess, p, places) | load_pair(self->streams[a].exclusion + highs[a] * LANES,
                                                     self->streams[b].exclusion + highs[b] * LANES);
    }
    sum_pair_shares(constants, costs, sums);
}

/* Stores the rows that the last two bytes picked, and returns the new history. */
static PAIR_INLINE pair_history learn_nibbles(const pair_constants *constants,
                                              const nibble_guess *guess, size_t p,
                                              const nibble_places *places, bool is_low)
{
    const pair_history old = guess->history[p];
    const lane_mask own = guess->symbols.passed[p] + IN_BOTH_ROWS(1);
    const pair expected = pair_scale(guess->symbols.ends.pairs[p], constants->rate) -
                          pair_scale(guess->symbols.starts.pairs[p], constants->rate);
    const pair step = pair_select(own, expected - constants->rate, expected);
    const pair_history learnt = {
        old.cost + (is_low ? step + step : step),
        pair_select(own, constants->recency_peak,
                    pair_fraction(old.recency, constants->recency_kept)),
        pair_select(own,
                    pair_fraction(old.frequency, constants->own_frequency_kept) +
                        constants->frequency_rise,
                    pair_fraction(old.frequency, constants->frequency_kept)),
    };
    store_pair(places->after_last[2 * p], places->after_last[2 * p + 1],
               guess->after_last[p] + (step + step));
    store_pair(places->after_before_last[2 * p], places->after_before_last[2 * p + 1],
               guess->after_before_last[p] + step);
    return learnt;
}

static PAIR_INLINE void learn_high_nibbles(model *self, const pair_constants *constants,
                                           nibble_guess *guess)
{
    nibble_places places;
    EACH_PAIR (p) {
        find_places(self, 2 * p, HIGH_NIBBLE, &places);
        find_places(self, 2 * p + 1, HIGH_NIBBLE, &places);
        guess->history[p] = learn_nibbles(constants, guess, p, &places, false);
    }
}

static PAIR_INLINE void learn_low_nibbles(const pair_constants *constants,
                                          const nibble_guess *guess, const nibble_places *places)
{
    EACH_PAIR (p)
        store_history(places->history[2 * p], places->history[2 * p + 1],
                      learn_nibbles(constants, guess, p, places, true));
}

typedef struct class_guess {
    symbols symbols;
    pair bias[PAIRS]; /* stays here from round to round */
    pair by_byte[PAIRS];
    pair goes_on[PAIRS];
    row *by_byte_at[STREAMS];
    row *by_history_at[STREAMS];
} class_guess;

static PAIR_INLINE void guess_classes(model *self, const pair_constants *constants, uint32_t round,
                                      const size_t *bytes, class_guess *guess)
{
    pair x[PAIRS];
    EACH_PAIR (p) {
        const size_t a = 2 * p;
        const size_t b = a + 1;
        guess->by_history_at[a] = length_row_by_history(self, &self->streams[a], round, bytes[a]);
        guess->by_history_at[b] = length_row_by_history(self, &self->streams[b], round, bytes[b]);
        guess->by_byte_at[a] = &self->streams[a].length_by_byte[bytes[a]];
        guess->by_byte_at[b] = &self->streams[b].length_by_byte[bytes[b]];
        guess->by_byte[p] = load_pair(guess->by_byte_at[a], guess->by_byte_at[b]);
        const pair odds = guess->bias[p] + guess->by_byte[p] +
                          load_pair(guess->by_history_at[a], guess->by_history_at[b]);
        const pair is_negative = (pair)_mm512_srai_epi16((__m512i)odds, 15);
        x[p] = ~(falling_curve(constants, odds ^ is_negative) >> 1 ^ is_negative) &
               (pair)(LANE_NUMBERS < (uint16_t)LONGEST_CLASS);
        guess->goes_on[p] = x[p];
    }
#pragma GCC unroll 4
    for (size_t half = 1; half < LANES; half *= 2) {
        const pair lower_halves = (pair)((LANE_NUMBERS & (uint16_t)half) == 0);
        EACH_PAIR (p)
            x[p] = pair_fraction(x[p], pair_scan_terms(x[p], half) | lower_halves);
    }
    EACH_PAIR (p)
        set_pair_bounds(&guess->symbols, p, pair_fraction(~x[p], constants->shared_slots));
}

static PAIR_INLINE void learn_classes(model *self, const pair_constants *constants, uint32_t round,
                                      const size_t *bytes, class_guess *guess)
{
    EACH_PAIR (p) {
        const lane_mask passed = guess->symbols.passed[p];
        const pair expected =
            pair_select(2 * passed + IN_BOTH_ROWS(1),
                        pair_scale(guess->goes_on[p] >> 1, constants->rate), PAIR_OF(0));
        const pair error = pair_select(passed, expected - constants->rate, expected);
        guess->bias[p] -= error;
        store_pair(guess->by_byte_at[2 * p], guess->by_byte_at[2 * p + 1],
                   guess->by_byte[p] - (error + error));
        /* Two streams may have picked the same row. */
        subtract_from_row(guess->by_history_at[2 * p], row_of_pair(error, 0));
        subtract_from_row(guess->by_history_at[2 * p + 1], row_of_pair(error, 1));
    }
    EACH_STREAM (i)
        note_length(&self->streams[i], round, bytes[i], guess->symbols.values[i]);
}

#endif
