/* The encoder at SEARCH_LEVEL. Its first trial is the payload of the other levels. */
#include "plugins/repair/codec.h"

#include "plugins/common/trials.h"
#include "plugins/repair/reparse.h"

/* Rules that look useless each alone may stand in for each other. So the bits that a rule must save
 * start low, and rise with each round past what a definition costs. */
static const int8_t min_savings[] = {-1, 1, 3, 5, 7, 9, 11};

/* A small block gains from having few tiers, since its codes are then shorter to send. */
static const uint8_t top_tiers[] = {TIERS - 1, 5, 3, 2, 1};

typedef struct search {
    void *trial_memory;
    outline text;
    arena scratch; /* for Re-Pair, whose memory the fields below take over */
    reparser parser;
    grammar_writer out;
} search;

static search lay_out(size_t raw_size, arena *memory)
{
    search state = {.trial_memory = arena_take(memory, trials_size(raw_size), 1)};
    state.text = outline_take(raw_size, memory);
    state.scratch = *memory;
    state.parser = reparser_take(raw_size, memory);
    state.out = grammar_writer_take(raw_size, max_definitions(raw_size), memory);
    return state;
}

size_t repair_search_size(size_t raw_size)
{
    arena measure = {0};
    const size_t building =
        lay_out(raw_size, &measure).scratch.used + outline_scratch_size(raw_size);
    return building > measure.used ? building : measure.used;
}

static bool run_trial(trials *all, search *state, uint8_t top_tier)
{
    grammar_writer_start(&state->out, state->text.raw, trial_begin(all));
    outline_write(&state->text, &state->out, top_tier);
    return trial_end(all, &state->out.tokens.bits);
}

pleat_status repair_search(pleat_call *call, const uint8_t *raw, size_t raw_size, uint8_t *coded,
                           size_t capacity, size_t *coded_size)
{
    search state = lay_out(raw_size, &(arena){.base = call->workspace});
    trials all = trials_start(state.trial_memory, raw_size, coded, capacity);
    outline_build(&state.text, raw, raw_size, state.scratch);

    uint8_t top_tier = top_tiers[0];
    for (size_t i = 0; i < sizeof top_tiers; i++) {
        if (run_trial(&all, &state, top_tiers[i]))
            top_tier = top_tiers[i];
    }
    for (size_t i = 0; i < sizeof min_savings; i++) {
        reparse(&state.parser, &state.text, min_savings[i] * PRICE_OF_BIT);
        run_trial(&all, &state, top_tier);
    }
    return trials_finish(&all, call, coded_size);
}
