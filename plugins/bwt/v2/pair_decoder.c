/* The decoding of rounds with AVX-512. It does what run_decoder.h does, in four fifths of the time.
 *
 * A round is one long chain: the high nibble picks the rows for the low one, the byte picks those
 * for its length and for the next high nibble, and the range coder takes the three in turn. So the
 * steps are ordered for that chain. Learning and writing fill its waits, and a low nibble is
 * estimated before its guess is finished. */
#include "plugins/bwt/v2/rounds.h"

#if HAVE_TUNED_TARGET
#include "plugins/bwt/v2/lanes_avx2.h"

#include "plugins/bwt/v2/length_decoder.h"
#include "plugins/bwt/v2/pair_prediction.h"

/* All that one step leaves to a later one, but for what the very next needs. */
typedef struct pair_decoder {
    pair_constants constants;
    nibble_guess high;
    nibble_guess low;
    class_guess length;
    slot_bounds offset_bounds;
    nibble_places low_places;
    stream_decoder streams[STREAMS];
    size_t bytes[STREAMS];
    size_t lengths[STREAMS]; /* of the runs that are not yet written */
    uint32_t round;
} pair_decoder;

/* Hides from the compiler what it knows of a value in an integer or a vector register. The value
 * has to be ready by then. */
#define FORGET(number) __asm__ volatile("" : "+r"(number))
#define FORGET_PAIR(vector) __asm__ volatile("" : "+v"(vector))

/* Like END_STEP(), but the compiler also forgets every address that it has worked out. Keeping
 * them takes more instructions than working them out again. */
#define NEXT_STEP(self, state) __asm__ volatile("" : "+r"(self), "+r"(state) : : "memory")

static PAIR_INLINE void finish_sums(share_sums *sums)
{
    EACH_PAIR (p) {
        FORGET_PAIR(sums->running[p]);
        FORGET_PAIR(sums->totals[p]);
    }
}

/* Each stream's slot in its row. The last lane gets 0, so that even a damaged slot passes no more
 * than the ends before it. */
static PAIR_INLINE pair spread_slots(uint32_t first, uint32_t second)
{
    const pair picks = IN_EACH_ROW(PICK_0, PICK_1) | (pair)(LANE_NUMBERS == LANES - 1);
    pair slots = pair_pick((pair)_mm512_set1_epi32((int)(first | second << 16)), picks);
    FORGET_PAIR(slots);
    return slots;
}

/* The values also go to `values`, which can stay in registers. */
static PAIR_INLINE void set_values(symbols *found, size_t p, lane_mask passed, size_t *values)
{
    FORGET(passed);
    found->passed[p] = passed;
    found->values[2 * p] = values[2 * p] = _tzcnt_u64(passed + IN_BOTH_ROWS(1));
    found->values[2 * p + 1] = values[2 * p + 1] = (size_t)_mm_popcnt_u64(passed >> LANES);
}

static PAIR_INLINE void find_values(symbols *found, const pair *slots, size_t *values)
{
    EACH_PAIR (p)
        set_values(found, p, pair_at_most(found->ends.pairs[p], slots[p]), values);
}

/* Finishes the guess and finds the values. Scaling the slot to the sums is quicker than scaling the
 * sums to the slots, and nearly always gives the same value. The processor goes on with that
 * estimate, since only a branch that is seldom taken depends on the exact one. */
static PAIR_INLINE void find_low_nibbles(pair_decoder *state, const share_sums *sums,
                                         const pair *slots, size_t *values)
{
    symbols *const found = &state->low.symbols;
    lane_mask passed[PAIRS];
    lane_mask exact[PAIRS];
    lane_mask wrong = 0;
    EACH_PAIR (p) {
        const pair shared = pair_excess(slots[p], LANE_NUMBERS);
        const pair part =
            pair_capped_sum(shared + shared, pair_fraction(shared, state->constants.slot_excess));
        passed[p] = pair_at_most(sums->running[p], pair_fraction(sums->totals[p], part));
        FORGET(passed[p]);
    }
    share_out_slots(&state->constants, sums, found);
    EACH_PAIR (p) {
        exact[p] = pair_at_most(found->ends.pairs[p], slots[p]);
        wrong |= exact[p] ^ passed[p];
    }
    FORGET(wrong);
    if (UNLIKELY(wrong != 0)) {
        END_STEP(); /* keeps this a branch */
        EACH_PAIR (p)
            passed[p] = exact[p];
    }
    EACH_PAIR (p)
        set_values(found, p, passed[p], values);
}

/* Takes a stream's symbol from its coder, and after a class the rest of the length. Returns the
 * slot of the next symbol. */
static PAIR_INLINE uint32_t take_symbol(model *self, pair_decoder *state, size_t i,
                                        const symbols *taken, bool is_class)
{
    range_decoder *const coder = &state->streams[i].coder;
    const size_t value = taken->values[i];
    take_slots(coder, taken->starts.at[i][value], taken->ends.at[i][value]);
    if (is_class) {
        range_decoder_shift(coder);
        state->lengths[i] =
            decode_length(self, &self->streams[i], coder, &state->offset_bounds, value);
    }
    uint32_t slot = peek_slot(coder);
    FORGET(slot);
    END_STEP();
    return slot;
}

static PAIR_INLINE void take_symbols(model *self, pair_decoder *state, const symbols *taken,
                                     bool is_class, pair *slots)
{
    EACH_PAIR (p) {
        const uint32_t first = take_symbol(self, state, 2 * p, taken, is_class);
        slots[p] = spread_slots(first, take_symbol(self, state, 2 * p + 1, taken, is_class));
    }
}

static ALWAYS_INLINE void write_runs(pair_decoder *state)
{
    EACH_STREAM (i)
        write_run(&state->streams[i], state->bytes[i], state->lengths[i]);
}

/* Before and after, the high nibbles are guessed and `slots` has theirs. */
static PAIR_INLINE void decode_pair_round(model *self, pair_decoder *state, pair *slots)
{
    size_t values[STREAMS];
    share_sums sums;
    NEXT_STEP(self, state);
    find_values(&state->high.symbols, slots, values);
    sum_low_shares(self, &state->constants, values, &state->low, &state->low_places, &sums);
    finish_sums(&sums);
    NEXT_STEP(self, state);
    take_symbols(self, state, &state->high.symbols, false, slots);
    learn_high_nibbles(self, &state->constants, &state->high);
    NEXT_STEP(self, state);
    write_runs(state);
    NEXT_STEP(self, state);

    find_low_nibbles(state, &sums, slots, values);
    EACH_STREAM (i)
        state->bytes[i] = values[i] += state->high.symbols.values[i] * LANES;
    guess_classes(self, &state->constants, state->round, values, &state->length);
    NEXT_STEP(self, state);
    EACH_STREAM (i)
        note_byte(self, &self->streams[i], state->bytes[i]);
    sum_high_shares(self, &state->constants, &state->high, &sums);
    finish_sums(&sums);
    NEXT_STEP(self, state);
    take_symbols(self, state, &state->low.symbols, false, slots);
    share_out_slots(&state->constants, &sums, &state->high.symbols);
    NEXT_STEP(self, state);
    learn_low_nibbles(&state->constants, &state->low, &state->low_places);
    NEXT_STEP(self, state);

    find_values(&state->length.symbols, slots, values);
    take_symbols(self, state, &state->length.symbols, true, slots);
    NEXT_STEP(self, state);
    learn_classes(self, &state->constants, state->round++, state->bytes, &state->length);
}

PAIR_TARGET void v2_decode_pair_rounds(model *self, stream_decoder *streams, uint32_t first,
                                       uint32_t end)
{
    pair_decoder state = {.constants = constants_of(self), .round = first};
    pair slots[PAIRS];
    share_sums sums;
    memcpy(state.streams, streams, sizeof state.streams);
    EACH_PAIR (p) {
        const stream_model *const a = &self->streams[2 * p];
        const stream_model *const b = a + 1;
        state.high.history[p] = load_history(&a->nibbles[HIGH_NIBBLE], &b->nibbles[HIGH_NIBBLE]);
        state.length.bias[p] = load_pair(&a->length_bias, &b->length_bias);
        slots[p] =
            spread_slots(peek_slot(&streams[2 * p].coder), peek_slot(&streams[2 * p + 1].coder));
    }
    sum_high_shares(self, &state.constants, &state.high, &sums);
    share_out_slots(&state.constants, &sums, &state.high.symbols);
    while (state.round < end)
        decode_pair_round(self, &state, slots);
    write_runs(&state);
    memcpy(streams, state.streams, sizeof state.streams);
    EACH_PAIR (p) {
        stream_model *const a = &self->streams[2 * p];
        stream_model *const b = a + 1;
        store_history(&a->nibbles[HIGH_NIBBLE], &b->nibbles[HIGH_NIBBLE], state.high.history[p]);
        store_pair(&a->length_bias, &b->length_bias, state.length.bias[p]);
    }
}
#endif
