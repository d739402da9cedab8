/* Trying every method in full would take many times as long as the winner does alone. So each gets
 * a forecast, the most promising go first, and one that cannot beat the leader is not tried.
 *
 * A filter that helps one codec nearly always helps the others. So the filters first compete among
 * themselves before a fast codec, and one that gains there goes before all. */
#include "archiver/codecs/coder/contest.h"

#include "archiver/codecs/coder/forecast.h"
#include "archiver/codecs/coder/steps.h"

enum {
    SAMPLES = 8,
    SAMPLE_SIZE = 32 << 10,
    SAMPLE_ALIGNMENT = 4096, /* so that instructions and records stay on their boundaries */
    MIN_GAIN_DIVISOR = 200,  /* a filter must save 0.5% */
    PROBE_ONE_IN = 8,
    PROBE_LOSS_DIVISOR = 10, /* a filter that loses a tenth on the probe is a clear loser */
    VALUES_TRIED = 8,        /* of a filter's first option, such as the distance of delta */
    MARGIN_PERCENT = 2       /* a method that is further behind on a sample is a clear loser */
};

typedef struct entrant {
    size_t candidate;
    /* Its least size, for the sample if there is one. UINT64_MAX if it has dropped out. */
    uint64_t forecast;
    uint64_t likely; /* its likely size for the sample */
} entrant;

typedef struct contest {
    coder *coder;
    const method_choice *choice;
    filter_setting filter; /* goes before every candidate, if it has chains */
    span raw;
    buffer *out;
    size_t start; /* of the payload in `out` */
    buffer *scratch;
    method *winner;
    size_t leader; /* the candidate that `winner` is */
    ARRAY(entrant) entrants;
    sample_facts sample;       /* its size is 0 if none was taken */
    uint64_t forecast_to_beat; /* an entrant with a greater forecast is not tried */
} contest;

static bool only_stores(const method *how)
{
    return codec_parts(how->codec).codec == &store_codec;
}

static method method_of(const contest *state, size_t candidate)
{
    return state->filter.chains != NULL ? method_with_filter(state->filter, candidate)
                                        : state->choice->candidates[candidate];
}

static bool try_candidate(contest *state, size_t candidate, failure *why)
{
    const method how = method_of(state, candidate);
    if (only_stores(&how))
        return true;
    /* The first method to succeed writes straight to `out`, so a single method needs no copy. */
    const bool is_first = state->winner->codec == &store_codec;
    buffer *into = is_first ? state->out : state->scratch;
    const bool wins_tie = candidate < state->leader;
    const size_t to_beat = is_first ? state->raw.size : state->out->size - state->start + wins_tie;
    const size_t at = is_first ? state->start : 0;
    into->size = at;
    const bool ok = coder_encode_all(state->coder, &how, state->raw, into, NULL, why);
    if (!ok || into->size - at >= to_beat) {
        into->size = at;
        return ok || method_drops_out(&how, why);
    }
    if (!is_first) {
        memcpy(state->out->data + state->start, into->data, into->size);
        state->out->size = state->start + into->size;
    }
    *state->winner = how;
    state->leader = candidate;
    return true;
}

/* Sets `size` to the coded size of `raw`, or UINT64_MAX if the method drops out. */
static bool size_of(const contest *state, const method *how, span raw, uint64_t *size, failure *why)
{
    state->scratch->size = 0;
    const bool ok = coder_encode_all(state->coder, how, raw, state->scratch, NULL, why);
    *size = ok ? state->scratch->size : UINT64_MAX;
    return ok || method_drops_out(how, why);
}

/* Sets `size` to the coded size of samples of `raw`, or UINT64_MAX if the method drops out. */
static bool size_of_samples(coder *self, const method *how, span raw, buffer *scratch,
                            uint64_t *size, failure *why)
{
    const bool takes_all = raw.size <= (size_t)SAMPLES * SAMPLE_SIZE;
    scratch->size = 0;
    *size = UINT64_MAX;
    for (size_t i = 0; i < (takes_all ? 1 : SAMPLES); i++) {
        const size_t at = raw.size / SAMPLES * i / SAMPLE_ALIGNMENT * SAMPLE_ALIGNMENT;
        const span sample = {raw.data + at, takes_all ? raw.size : SAMPLE_SIZE};
        if (!coder_encode_all(self, how, sample, scratch, NULL, why))
            return method_drops_out(how, why);
    }
    *size = scratch->size;
    return true;
}

static bool is_deflate(const method *how)
{
    return codec_parts(how->codec).codec->id == METHOD_DEFLATE;
}

/* The codec on which filters are screened: deflate, or else the first candidate after store. */
static size_t screening_candidate(const method_choice *choice)
{
    for (size_t i = 0; i < choice->count; i++) {
        if (is_deflate(&choice->candidates[i]))
            return i;
    }
    return choice->count > 1;
}

static method at_screening_level(method how)
{
    how.level = how.codec->min_level;
    return how;
}

/* Fills in the values of the first option to try, the preset one first, and returns how many. */
static size_t values_to_try(const filter_candidate *candidate, int64_t values[VALUES_TRIED + 1])
{
    const method *how = candidate->chains;
    const chain_parts parts = codec_parts(how->codec);
    const size_t first = chain_first_option(&parts, 0);
    const pleat_option *option = how->codec->options[first];
    size_t count = 0;
    values[count++] = how->options[first];
    if (option == NULL || candidate->is_set)
        return count;
    for (uint64_t step = 0;
         step < VALUES_TRIED && step <= (uint64_t)option->max - (uint64_t)option->min; step++) {
        if (option->min + (int64_t)step != values[0])
            values[count++] = option->min + (int64_t)step;
    }
    return count;
}

/* Tries filters before one fast codec. Most settings of delta ruin most content, which a probe of
 * a few slices shows at an eighth of the cost of the samples. */
typedef struct screening {
    coder *coder;
    span raw;
    buffer *scratch;
    buffer probe; /* empty for short content */
    uint64_t probe_limit;
    uint64_t to_beat;
} screening;

static bool start_screening(screening *self, const method *plain, failure *why)
{
    const size_t slice = min_size(self->raw.size / SAMPLES, SAMPLE_SIZE) / PROBE_ONE_IN;
    if (!size_of_samples(self->coder, plain, self->raw, self->scratch, &self->to_beat, why) ||
        !append_slices(&self->probe, self->raw, SAMPLES, slice, why) ||
        (self->probe.size > 0 && !size_of_samples(self->coder, plain, span_of_buffer(&self->probe),
                                                  self->scratch, &self->probe_limit, why)))
        return false;
    self->to_beat -= self->to_beat / MIN_GAIN_DIVISOR;
    self->probe_limit += min_u64(self->probe_limit / PROBE_LOSS_DIVISOR, ~self->probe_limit);
    return true;
}

/* Lowers `to_beat` if the method does. */
static bool screen(screening *self, const method *filtered, failure *why)
{
    uint64_t size = 0;
    if (self->probe.size > 0 &&
        !size_of_samples(self->coder, filtered, span_of_buffer(&self->probe), self->scratch, &size,
                         why))
        return false;
    if (size > self->probe_limit)
        return true;
    const bool ok = size_of_samples(self->coder, filtered, self->raw, self->scratch, &size, why);
    self->to_beat = min_u64(self->to_beat, size);
    return ok;
}

bool contest_find_filter(coder *self, const method_choice *choice, span raw, buffer *scratch,
                         filter_setting *found, failure *why)
{
    *found = (filter_setting){0};
    if (choice->filter_count == 0)
        return true;
    const size_t screener = screening_candidate(choice);
    const method plain = at_screening_level(choice->candidates[screener]);
    screening state = {.coder = self, .raw = raw, .scratch = scratch};
    bool ok = start_screening(&state, &plain, why);
    for (size_t i = 0; i < choice->filter_count; i++) {
        int64_t values[VALUES_TRIED + 1];
        const size_t count = values_to_try(&choice->filters[i], values);
        for (size_t k = 0; ok && k < count; k++) {
            const filter_setting setting = {choice->filters[i].chains, values[k]};
            const method filtered = at_screening_level(method_with_filter(setting, screener));
            const uint64_t before = state.to_beat;
            ok = screen(&state, &filtered, why);
            if (state.to_beat < before)
                *found = setting;
        }
    }
    buffer_free(&state.probe);
    return ok;
}

static method at_default_level(method how)
{
    how.level = how.codec->default_level;
    return how;
}

/* A filter can gain at a codec's fastest level and lose at the others, so it is checked again. */
static bool choose_filter(contest *state, failure *why)
{
    filter_setting found;
    if (!contest_find_filter(state->coder, state->choice, state->raw, state->scratch, &found, why))
        return false;
    if (found.chains == NULL)
        return true;
    const size_t screener = screening_candidate(state->choice);
    const method plain = at_default_level(state->choice->candidates[screener]);
    const method filtered = at_default_level(method_with_filter(found, screener));
    uint64_t without;
    uint64_t with;
    if (!size_of_samples(state->coder, &plain, state->raw, state->scratch, &without, why) ||
        !size_of_samples(state->coder, &filtered, state->raw, state->scratch, &with, why))
        return false;
    if (with < without)
        state->filter = found;
    return true;
}

static bool forecast_on_sample(contest *state, failure *why)
{
    buffer sample = {0};
    bool ok = forecast_take_sample(state->raw, &sample, &state->sample, why);
    FOR_EACH (each, &state->entrants) {
        const method how = method_of(state, each->candidate);
        ok = ok && size_of(state, &how, span_of_buffer(&sample), &each->forecast, why);
        if (ok && each->forecast != UINT64_MAX) {
            const sample_forecast weighed =
                forecast_from_sample(state->sample, &how, each->forecast);
            each->forecast = weighed.least;
            each->likely = weighed.likely;
        }
    }
    buffer_free(&sample);
    return ok;
}

/* In a choice without deflate, every entrant is tried. */
static bool forecast_by_deflate(contest *state, failure *why)
{
    const method screener = at_default_level(method_of(state, screening_candidate(state->choice)));
    uint64_t size = UINT64_MAX;
    if (is_deflate(&screener) && !size_of(state, &screener, state->raw, &size, why))
        return false;
    if (size == UINT64_MAX)
        return true;
    const deflate_forecast forecast = forecast_from_deflate(state->raw, size);
    FOR_EACH (each, &state->entrants)
        each->forecast = forecast_least_size(forecast, &state->choice->candidates[each->candidate]);
    return true;
}

static int compare_entrants(const void *left, const void *right)
{
    const entrant *a = left;
    const entrant *b = right;
    if (a->forecast != b->forecast)
        return a->forecast < b->forecast ? -1 : 1;
    return a->candidate < b->candidate ? -1 : a->candidate > b->candidate;
}

/* Lists the entrants, the most promising first. */
static bool line_up(contest *state, failure *why)
{
    for (size_t i = 0; i < state->choice->count; i++) {
        if (!only_stores(&state->choice->candidates[i]) &&
            !array_push(&state->entrants, ((entrant){.candidate = i}), why))
            return false;
    }
    if (state->entrants.count < 2)
        return true;
    if (!(state->raw.size >= SAMPLED_CONTENT ? forecast_on_sample(state, why)
                                             : forecast_by_deflate(state, why)))
        return false;
    qsort(state->entrants.items, state->entrants.count, sizeof(entrant), compare_entrants);
    return true;
}

static uint64_t with_margin(uint64_t size)
{
    return size * (100 + MARGIN_PERCENT) / 100;
}

/* For a new leader. Others are taken to gain from sample to whole as it has done; or as much as the
 * distant repeats allow, if it has missed those. */
static uint64_t forecast_to_beat(const contest *state, const entrant *leader)
{
    const uint64_t size = state->out->size - state->start;
    if (state->sample.size == 0)
        return size;
    const uint64_t with_repeats = size * state->sample.size / max_u64(state->sample.stands_for, 1);
    return with_margin(max_u64(leader->likely, with_repeats));
}

static bool try_entrants(contest *state, failure *why)
{
    FOR_EACH (each, &state->entrants) {
        if (each->forecast == UINT64_MAX ||
            (each->forecast > state->forecast_to_beat &&
             !state->choice->candidates[each->candidate].is_favourite))
            continue;
        if (!try_candidate(state, each->candidate, why))
            return false;
        if (state->winner->codec != &store_codec && state->leader == each->candidate)
            state->forecast_to_beat = forecast_to_beat(state, each);
    }
    return true;
}

/* Whether the sample leaves one entrant that shrinks it, and no other that would be tried. A plugin
 * from elsewhere is always tried, since a fault in it costs least at this point. */
static bool is_walkover(const contest *state)
{
    const entrant *first = state->entrants.items;
    if (state->sample.size == 0 || state->sample.stands_for < state->raw.size ||
        first->likely >= state->sample.size || method_of(state, first->candidate).may_drop_out)
        return false;
    for (const entrant *other = first + 1; other < first + state->entrants.count; other++) {
        if (other->forecast <= with_margin(first->likely) ||
            state->choice->candidates[other->candidate].is_favourite)
            return false;
    }
    return true;
}

static bool hold(contest state, bool needs_payload, failure *why)
{
    state.start = state.out->size;
    state.forecast_to_beat = state.raw.size;
    *state.winner = method_default(&store_codec);
    if (state.choice->count == 1)
        return try_candidate(&state, 0, why);
    bool ok = choose_filter(&state, why) && line_up(&state, why);
    if (ok && !needs_payload && is_walkover(&state))
        *state.winner = method_of(&state, state.entrants.items->candidate);
    else
        ok = ok && try_entrants(&state, why);
    array_free(&state.entrants);
    return ok;
}

bool contest_run(coder *self, const method_choice *choice, span raw, buffer *out, buffer *scratch,
                 method *winner, failure *why)
{
    return hold(
        (contest){self, choice, .raw = raw, .out = out, .scratch = scratch, .winner = winner}, true,
        why);
}

bool contest_pick(coder *self, const method_choice *choice, span raw, buffer *scratch,
                  method *winner, failure *why)
{
    buffer payload = {0};
    const bool ok = hold(
        (contest){self, choice, .raw = raw, .out = &payload, .scratch = scratch, .winner = winner},
        false, why);
    buffer_free(&payload);
    return ok;
}

static size_t largest_workspace(const method *methods, size_t count, uint64_t content_size)
{
    size_t largest = 0;
    for (const method *how = methods; how < methods + count; how++) {
        const size_t piece = min_size(how->block_size, max_u64(content_size, 1));
        largest = (size_t)max_u64(largest, encoding_workspace(how, piece));
    }
    return largest;
}

size_t contest_workspace(const method_choice *choice, uint64_t content_size)
{
    size_t largest = largest_workspace(choice->candidates, choice->count, content_size);
    for (size_t i = 0; i < choice->filter_count; i++)
        largest = (size_t)max_u64(
            largest, largest_workspace(choice->filters[i].chains, choice->count, content_size));
    return largest;
}
