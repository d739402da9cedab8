/* Every filter before every codec would take many times as long as the codecs alone. But a filter
 * that helps one codec nearly always helps the others. So the filters first compete among
 * themselves before a fast codec, and only one that gains there is tried before all. */
#include "archiver/codecs/coder/contest.h"

#include "archiver/codecs/coder/steps.h"

enum {
    SAMPLES = 8,
    SAMPLE_SIZE = 32 << 10,
    SAMPLE_ALIGNMENT = 4096, /* so that instructions and records stay on their boundaries */
    MIN_GAIN_DIVISOR = 200,  /* a filter must save 0.5% */
    VALUES_TRIED = 8         /* of a filter's first option, such as the distance of delta */
};

typedef struct contest {
    coder *coder;
    span raw;
    buffer *out;
    size_t start; /* of the payload in `out` */
    buffer *scratch;
    method *winner;
} contest;

static bool try_method(contest *state, const method *how, failure *why)
{
    if (codec_parts(how->codec).codec == &store_codec)
        return true;
    /* The first method to succeed writes straight to `out`, so a single method needs no copy. */
    const bool is_first = state->winner->codec == &store_codec;
    buffer *into = is_first ? state->out : state->scratch;
    const size_t to_beat = is_first ? state->raw.size : state->out->size - state->start;
    const size_t at = is_first ? state->start : 0;
    into->size = at;
    const bool ok = coder_encode_all(state->coder, how, state->raw, into, NULL, why);
    if (!ok || into->size - at >= to_beat) {
        into->size = at;
        return ok || method_drops_out(how, why);
    }
    if (!is_first) {
        memcpy(state->out->data + state->start, into->data, into->size);
        state->out->size = state->start + into->size;
    }
    *state->winner = *how;
    return true;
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

/* The codec on which filters are screened: deflate, or else the first candidate after store. */
static size_t screening_candidate(const method_choice *choice)
{
    for (size_t i = 0; i < choice->count; i++) {
        if (choice->candidates[i].codec->id == METHOD_DEFLATE)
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

bool contest_find_filter(coder *self, const method_choice *choice, span raw, buffer *scratch,
                         filter_setting *found, failure *why)
{
    *found = (filter_setting){0};
    if (choice->filter_count == 0)
        return true;
    const size_t screener = screening_candidate(choice);
    const method plain = at_screening_level(choice->candidates[screener]);
    uint64_t to_beat;
    if (!size_of_samples(self, &plain, raw, scratch, &to_beat, why))
        return false;
    to_beat -= to_beat / MIN_GAIN_DIVISOR;
    for (size_t i = 0; i < choice->filter_count; i++) {
        int64_t values[VALUES_TRIED + 1];
        const size_t count = values_to_try(&choice->filters[i], values);
        for (size_t k = 0; k < count; k++) {
            const filter_setting setting = {choice->filters[i].chains, values[k]};
            const method filtered = at_screening_level(method_with_filter(setting, screener));
            uint64_t size;
            if (!size_of_samples(self, &filtered, raw, scratch, &size, why))
                return false;
            if (size < to_beat) {
                to_beat = size;
                *found = setting;
            }
        }
    }
    return true;
}

bool contest_run(coder *self, const method_choice *choice, span raw, buffer *out, buffer *scratch,
                 method *winner, failure *why)
{
    contest state = {self, raw, out, out->size, scratch, winner};
    *winner = method_default(&store_codec);
    for (size_t i = 0; i < choice->count; i++) {
        if (!try_method(&state, &choice->candidates[i], why))
            return false;
    }
    filter_setting found;
    if (!contest_find_filter(self, choice, raw, scratch, &found, why))
        return false;
    for (size_t i = 0; found.chains != NULL && i < choice->count; i++) {
        const method filtered = method_with_filter(found, i);
        if (!try_method(&state, &filtered, why))
            return false;
    }
    return true;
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
