#include "plugins/xz/lzma_symbols.h"

#include "plugins/common/bytes.h"

enum { RANGE_START_SIZE = 5 }; /* a zero, and the first code */

/* For each state, the next one after each kind of symbol. */
static const uint8_t after_literal[STATES] = {0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 4, 5};
static const uint8_t after_match[STATES] = {7, 7, 7, 7, 7, 7, 7, 10, 10, 10, 10, 10};
static const uint8_t after_repeat[STATES] = {8, 8, 8, 8, 8, 8, 8, 11, 11, 11, 11, 11};
static const uint8_t after_short_repeat[STATES] = {9, 9, 9, 9, 9, 9, 9, 11, 11, 11, 11, 11};

/* The byte that lies `distance` before `at`, which the caller knows to exist. */
static ALWAYS_INLINE const uint8_t *place_before(const lzma_window *window, size_t at,
                                                 size_t distance)
{
    return &window->bytes[at - distance + (distance > at ? window->last_lap : 0)];
}

/* After a match, a literal is coded beside the byte that would have continued it. While their bits
 * agree, that byte's next bit chooses the tree. `agreement` is 0x100 until they part. */
static ALWAYS_INLINE uint32_t decode_matched_literal(range_decoder *coder, probability *trees,
                                                     uint32_t matched)
{
    uint32_t agreement = 0x100;
    uint32_t node = 1;
#pragma GCC unroll 8
    for (unsigned level = 0; level < 8; level++) {
        matched <<= 1;
        probability *const place = &trees[agreement + (matched & agreement) + node];
        const uint32_t zero_mask = decode_mask(coder, place, *place);
        node = 2 * node + 1 + zero_mask;
        agreement &= matched ^ zero_mask;
    }
    return node & UINT8_MAX;
}

static ALWAYS_INLINE probability *literal_trees(lzma_model *model, size_t position,
                                                uint32_t previous)
{
    const size_t low_bits = position & ((1U << model->literal_position_bits) - 1);
    const size_t context = (low_bits << 8 | previous) >> (8 - model->literal_context_bits);
    return &model->of.literal[LITERAL_TREES_SIZE * context];
}

static ALWAYS_INLINE size_t position_state_of(const lzma_model *model, size_t position)
{
    return position & ((1U << model->position_bits) - 1);
}

static ALWAYS_INLINE bool decode_is_match(range_decoder *coder, lzma_model *model, unsigned state,
                                          size_t position)
{
    return decode_choice(coder, &model->of.is_match[state][position_state_of(model, position)]);
}

static ALWAYS_INLINE uint32_t decode_length(range_decoder *coder, length_model *model,
                                            size_t position_state)
{
    enum { SHORT_LENGTHS = 1 << SHORT_LENGTH_BITS };
    if (!decode_choice(coder, &model->beyond_low))
        return SHORTEST_MATCH + decode_tree(coder, model->low[position_state], SHORT_LENGTH_BITS);
    if (!decode_choice(coder, &model->beyond_middle))
        return SHORTEST_MATCH + SHORT_LENGTHS +
               decode_tree(coder, model->middle[position_state], SHORT_LENGTH_BITS);
    return SHORTEST_MATCH + 2 * SHORT_LENGTHS + decode_tree(coder, model->high, LONG_LENGTH_BITS);
}

/* The low bits of a distance come lowest first. */
static ALWAYS_INLINE uint32_t decode_reversed(range_decoder *coder, probability *tree,
                                              unsigned count)
{
    static const uint8_t reversed[1 << MAX_MODELLED_BITS] = {
        0, 16, 8, 24, 4, 20, 12, 28, 2, 18, 10, 26, 6, 22, 14, 30,
        1, 17, 9, 25, 5, 21, 13, 29, 3, 19, 11, 27, 7, 23, 15, 31};
    return reversed[decode_tree(coder, tree, count)] >> (MAX_MODELLED_BITS - count);
}

/* Returns the distance less one. A slot gives its two highest bits, and how many follow. `here` is
 * the output's address, so a far source can be fetched before its last bits are known. */
static ALWAYS_INLINE uint32_t decode_distance(range_decoder *coder, lzma_probabilities *of,
                                              uint32_t length, uintptr_t here)
{
    const uint32_t excess = length - SHORTEST_MATCH;
    const uint32_t slot = decode_tree(
        coder, of->slot[excess < LENGTH_STATES ? excess : LENGTH_STATES - 1], SLOT_BITS);
    if (slot < FIRST_SLOT_WITH_BITS)
        return slot;
    const unsigned count = slot / 2 - 1;
    const uint32_t high = (2 | (slot & 1)) << count;
    if (slot < FIRST_SLOT_WITH_DIRECT_BITS)
        return high + decode_reversed(coder, of->near_bits[slot], count);
    const uint32_t middle = decode_direct_bits(coder, count - ALIGN_BITS) << ALIGN_BITS;
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the distance has not been checked yet
    __builtin_prefetch((const void *)(here - high - middle - (1 << ALIGN_BITS) / 2));
    return high + middle + decode_reversed(coder, of->align, ALIGN_BITS);
}

/* Brings the second, third or fourth of the recent distances to the front. */
static ALWAYS_INLINE void decode_older_distance(range_decoder *coder, lzma_model *model,
                                                unsigned state)
{
    size_t *const recent = model->recent;
    size_t chosen = recent[1];
    if (decode_choice(coder, &model->of.is_beyond_second[state])) {
        chosen = recent[2];
        if (decode_choice(coder, &model->of.is_beyond_third[state])) {
            chosen = recent[3];
            recent[3] = recent[2];
        }
        recent[2] = recent[1];
    }
    recent[1] = recent[0];
    recent[0] = chosen;
}

/* Returns the length, and leaves the distance in recent[0]. */
static ALWAYS_INLINE uint32_t decode_match(range_decoder *coder, lzma_model *model, unsigned *state,
                                           size_t position_state, uintptr_t here)
{
    lzma_probabilities *const of = &model->of;
    const unsigned before = *state;
    if (!decode_choice(coder, &of->is_repeat[before])) {
        *state = after_match[before];
        model->recent[3] = model->recent[2];
        model->recent[2] = model->recent[1];
        model->recent[1] = model->recent[0];
        const uint32_t length = decode_length(coder, &of->match_length, position_state);
        model->recent[0] = (size_t)decode_distance(coder, of, length, here) + 1;
        return length;
    }
    if (decode_choice(coder, &of->is_beyond_first[before])) {
        decode_older_distance(coder, model, before);
    } else if (!decode_choice(coder, &of->is_long_repeat[before][position_state])) {
        *state = after_short_repeat[before];
        return 1;
    }
    *state = after_repeat[before];
    return decode_length(coder, &of->repeat_length, position_state);
}

/* For a match that overlaps itself closely, spans two laps, or ends near its chunk's end. */
static NEVER_INLINE void copy_with_care(const lzma_window *window, size_t at, size_t distance,
                                        size_t length)
{
    const lzma_window own = *window;
    if (distance == 1) {
        memset(own.bytes + at, *place_before(&own, at, 1), length);
        return;
    }
    for (const size_t end = at + length; at < end; at++)
        own.bytes[at] = *place_before(&own, at, distance);
}

/* A match that is known to be valid. It has no length if there is none. */
typedef struct match {
    size_t at;
    size_t distance;
    size_t length;
} match;

static ALWAYS_INLINE void copy_match(const lzma_window *window, match copy, size_t end)
{
    /* A source in the last lap has only distance - at bytes before that lap ends. */
    if (UNLIKELY(copy.distance < LZMA_COPY_STEP || copy.length + LZMA_COPY_STEP > end - copy.at ||
                 copy.distance - copy.at - 1 < copy.length + LZMA_COPY_STEP)) {
        copy_with_care(window, copy.at, copy.distance, copy.length);
        return;
    }
    const uint8_t *const from = place_before(window, copy.at, copy.distance);
    uint8_t *const to = window->bytes + copy.at;
    size_t done = 0;
    do {
        memcpy(to + done, from + done, LZMA_COPY_STEP);
        done += LZMA_COPY_STEP;
    } while (done < copy.length);
}

/* Decodes matches until a literal is announced, and moves *at past them. Returns false at `end`, or
 * at a fault. A far source is seldom in the cache, so each match is copied only after the next
 * symbol has been decoded, which does not depend on it. */
static ALWAYS_INLINE bool decode_matches(range_decoder *coder, const uint8_t *coded_end,
                                         lzma_model *model, const lzma_window *window,
                                         unsigned *state, size_t *at, size_t end)
{
    match waiting = {.length = 0};
    bool goes_on;
    do {
        const size_t length =
            decode_match(coder, model, state, position_state_of(model, window->origin + *at),
                         (uintptr_t)window->bytes + *at);
        const size_t distance = model->recent[0];
        goes_on = coder->next <= coded_end && distance - 1 < window->reach &&
                  distance <= *at + window->last_lap && length <= end - *at;
        if (UNLIKELY(!goes_on))
            break;
        __builtin_prefetch(place_before(window, *at, distance));
        if (waiting.length > 0)
            copy_match(window, waiting, end);
        waiting = (match){*at, distance, length};
        *at += length;
        goes_on = *at < end;
    } while (goes_on && decode_is_match(coder, model, *state, window->origin + *at));
    if (waiting.length > 0)
        copy_match(window, waiting, end);
    return goes_on;
}

/* Returns where the output has got to. A symbol that reads beyond `coded_end` does not count. */
static size_t decode_until(range_decoder *shared, const uint8_t *coded_end, lzma_model *model,
                           const lzma_window *window, size_t end)
{
    range_decoder coder = *shared;
    unsigned state = model->state;
    size_t at = window->size;
    uint32_t previous = at + window->last_lap > 0 ? *place_before(window, at, 1) : 0;
    while (at < end) {
        if (decode_is_match(&coder, model, state, window->origin + at)) {
            if (!decode_matches(&coder, coded_end, model, window, &state, &at, end))
                break;
            previous = window->bytes[at - 1];
        }
        probability *const trees = literal_trees(model, window->origin + at, previous);
        previous = state < LITERAL_STATES
                       ? decode_tree(&coder, trees, 8)
                       : decode_matched_literal(&coder, trees,
                                                *place_before(window, at, model->recent[0]));
        if (UNLIKELY(coder.next > coded_end))
            break;
        window->bytes[at++] = (uint8_t)previous;
        state = after_literal[state];
    }
    model->state = state;
    *shared = coder;
    return at;
}

bool lzma_decode_symbols(lzma_model *model, const uint8_t *coded, size_t coded_size,
                         lzma_window *window, size_t raw_size)
{
    if (coded_size < RANGE_START_SIZE || coded[0] != 0)
        return false;
    range_decoder coder = {UINT32_MAX, load_be32(coded + 1), coded + RANGE_START_SIZE};
    const size_t end = window->size + raw_size;
    window->size = decode_until(&coder, coded + coded_size, model, window, end);
    range_normalize(&coder);
    return window->size == end && coder.next == coded + coded_size && coder.code == 0;
}
