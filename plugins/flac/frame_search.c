/* Chooses the length of each frame, its stereo coding and its predictors.
 *
 * Every candidate is priced exactly, and each level tries all that the level below does. So a
 * higher level is never larger. Lengths are found by halving: a span is first written as its two
 * halves, and then overwritten by one frame if that is smaller. */
#include "plugins/flac/frame_search.h"

#include "plugins/flac/frame_writer.h"

/* libFLAC decodes fastest up to this order. */
enum { USUAL_ORDER = 12 };

typedef struct effort {
    size_t shortest, longest;  /* frame lengths, which are powers of two */
    unsigned orders[2];        /* the highest, of each linear predictor to try; 0 ends the list */
    bool tries_stereo;         /* mid and side beside left and right */
    bool settles_stereo_early; /* by fixed predictors, so that linear ones are tried on one pair */
    bool tries_half_windows;   /* predictors that are fitted to either half of a frame */
} effort;

static const effort efforts[FRAME_SEARCH_MAX_LEVEL + 1] = {
    [1] = {4096, 4096, .tries_stereo = false},
    [2] = {4096, 4096, .tries_stereo = true},
    [3] = {4096, 4096, {USUAL_ORDER}, .tries_stereo = true, .settles_stereo_early = true},
    [4] = {4096, 4096, {USUAL_ORDER}, .tries_stereo = true, .settles_stereo_early = true},
    [5] = {4096, 4096, {USUAL_ORDER}, .tries_stereo = true},
    [6] = {4096, 4096, {USUAL_ORDER, MAX_ORDER}, .tries_stereo = true},
    [7] = {2048, 4096, {USUAL_ORDER, MAX_ORDER}, .tries_stereo = true},
    [8] = {1024, 8192, {USUAL_ORDER, MAX_ORDER}, .tries_stereo = true},
    [9] = {512,
           MAX_BLOCK,
           {USUAL_ORDER, MAX_ORDER},
           .tries_stereo = true,
           .tries_half_windows = true},
};

/* The signals of a stereo frame, and the pairs of them that it can hold (RFC 9639, 4.2). */
enum { LEFT, RIGHT, MID, SIDE, STEREO_SIGNALS };

static const struct {
    unsigned channel_code, first, second;
} stereo_pairs[] = {
    {2 - 1, LEFT, RIGHT},
    {CHANNELS_LEFT_SIDE, LEFT, SIDE},
    {CHANNELS_SIDE_RIGHT, SIDE, RIGHT},
    {CHANNELS_MID_SIDE, MID, SIDE},
};

/* No subframe is larger than a verbatim one, and an eighth more covers all headers. */
enum { SPAN_CAPACITY = MAX_BLOCK * MAX_CHANNELS * PCM_MAX_WIDTH / 8 * 9 };

typedef struct search {
    const effort *effort;
    const pcm_format *format;
    const uint8_t *samples;
    const value_index *index;
    crc_table crc;
    subframe plans[MAX_CHANNELS];
    subframe_scratch scratch;
    int32_t signals[MAX_CHANNELS][MAX_BLOCK];
    uint8_t span[SPAN_CAPACITY];
} search;

size_t frame_search_size(void)
{
    return sizeof(search);
}

/* Returns false if the side of 32-bit samples needs a 33rd bit. */
static bool make_mid_and_side(search *state, size_t count)
{
    int32_t overflows = 0;
    for (size_t i = 0; i < count; i++) {
        const int32_t left = state->signals[LEFT][i];
        const int32_t right = state->signals[RIGHT][i];
        const int32_t side = (int32_t)((uint32_t)left - (uint32_t)right);
        state->signals[MID][i] = (left & right) + ((left ^ right) >> 1);
        state->signals[SIDE][i] = side;
        overflows |= (left ^ right) & (left ^ side);
    }
    return overflows >= 0;
}

static void try_linear(search *state, subframe *plan)
{
    const effort *wanted = state->effort;
    const size_t count = plan->count;
    for (size_t i = 0; i < 2 && wanted->orders[i] > 0; i++) {
        subframe_try_linear(plan, &state->scratch, wanted->orders[i], 0, count);
        if (wanted->tries_half_windows) {
            subframe_try_linear(plan, &state->scratch, wanted->orders[i], 0, count / 2);
            subframe_try_linear(plan, &state->scratch, wanted->orders[i], count / 2, count);
        }
    }
}

static void choose_stereo_pair(frame_plan *frame, subframe *plans)
{
    size_t least = SIZE_MAX;
    for (size_t i = 0; i < sizeof stereo_pairs / sizeof stereo_pairs[0]; i++) {
        subframe *first = &plans[stereo_pairs[i].first];
        subframe *second = &plans[stereo_pairs[i].second];
        if (first->bits + second->bits < least) {
            least = first->bits + second->bits;
            frame->channel_code = stereo_pairs[i].channel_code;
            frame->subframes[0] = first;
            frame->subframes[1] = second;
        }
    }
}

/* The plan lasts until the next one is made. */
static frame_plan plan_frame(search *state, size_t first, size_t count)
{
    const pcm_format *format = state->format;
    const uint8_t *bytes = state->samples + first * pcm_stride(format);
    frame_plan frame = {(uint32_t)first, format->channels - 1, format->channels, {NULL}};
    for (size_t channel = 0; channel < format->channels; channel++) {
        pcm_load(format, bytes + channel * format->width, count, state->signals[channel]);
        if (state->index != NULL)
            value_index_apply(state->index, state->signals[channel], count);
        frame.subframes[channel] = &state->plans[channel];
    }
    const bool is_stereo =
        format->channels == 2 && state->effort->tries_stereo && make_mid_and_side(state, count);
    for (unsigned i = 0; i < (is_stereo ? STEREO_SIGNALS : format->channels); i++) {
        const unsigned depth = pcm_depth(format) + (is_stereo && i == SIDE);
        subframe_plan(&state->plans[i], &state->scratch, state->signals[i], count, depth);
        if (!state->effort->settles_stereo_early)
            try_linear(state, &state->plans[i]);
    }
    if (is_stereo)
        choose_stereo_pair(&frame, state->plans);
    for (unsigned i = 0; state->effort->settles_stereo_early && i < format->channels; i++)
        try_linear(state, frame.subframes[i]);
    return frame;
}

/* Writes `count` samples, at most `length`, in frames of that length or less. Returns their size.
 */
static size_t write_span(search *state, size_t first, size_t count, size_t length, uint8_t *out)
{
    size_t size = SIZE_MAX;
    if (length > state->effort->shortest) {
        const size_t half = length / 2;
        if (count <= half)
            return write_span(state, first, count, half, out);
        size = write_span(state, first, half, half, out);
        size += write_span(state, first + half, count - half, half, out + size);
    }
    const frame_plan frame = plan_frame(state, first, count);
    if (frame_size(&frame) >= size)
        return size;
    frame_write(out, &frame, &state->crc, &state->scratch);
    return frame_size(&frame);
}

bool frame_search(const pleat_call *call, int level, const pcm_format *format,
                  const value_index *index, const uint8_t *samples, size_t count, uint8_t *coded,
                  size_t capacity, size_t *coded_size)
{
    search *state = call->workspace;
    state->effort = &efforts[level];
    state->format = format;
    state->samples = samples;
    state->index = index;
    state->scratch.kernels = kernels_for(call);
    state->scratch.taper_length = 0;
    crc_table_fill(&state->crc);
    const size_t length = state->effort->longest;
    *coded_size = 0;
    for (size_t first = 0; first < count; first += length) {
        const size_t left = count - first;
        const size_t size =
            write_span(state, first, left < length ? left : length, length, state->span);
        if (size > capacity - *coded_size)
            return false;
        if (coded != NULL)
            memcpy(coded + *coded_size, state->span, size);
        *coded_size += size;
    }
    return true;
}
