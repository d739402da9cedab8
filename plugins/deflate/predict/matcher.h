/* Finds the match that the model's encoder finds, in far fewer steps than that takes.
 *
 * The encoder walks the chain of earlier places with the same hash, nearest first, and keeps each
 * match that is longer than the best so far. But a longer match must also repeat the bytes around
 * the end of the best one. So the search here follows the chain of those bytes, which is mostly far
 * shorter, and from six bytes on a second set of chains with a hash of six. Each place has its rank
 * in the encoder's chain, so one subtraction tells whether the encoder would have come that far.
 *
 * The chains are rings, which are filled a stride ahead of the search. */
#ifndef PLEAT_DEFLATE_PREDICT_MATCHER_H
#define PLEAT_DEFLATE_PREDICT_MATCHER_H

#include "plugins/deflate/compare.h"
#include "plugins/deflate/predict/model.h"

#ifdef STATS
extern size_t stats[8];
#define STAT(i) stats[i]++
#else
#define STAT(i)
#endif
enum {
    TEXT_SLACK = MAX_MATCH + 2 * COMPARE_WIDTH, /* readable bytes on both sides of a text */
    RING_SIZE = 1 << 16,
    NO_LINK = UINT16_MAX,
    LONG_KEY = 6,
    LONG_HASH_BITS = 15
};

typedef struct match {
    uint32_t length;
    uint32_t distance; /* 0 if there is none */
} match;

typedef struct matcher {
    encoder_model model;
    const uint8_t *text;
    uint32_t size;
    uint32_t linked; /* the places before this one have been inserted, or passed over */
    /* Added to a place in the heads, and raised for each text, so that they are cleared only once.
     */
    uint32_t base;
    /* For each place: how far back the one before it in its chain is, or NO_LINK. */
    uint16_t links[RING_SIZE];
    uint16_t long_links[RING_SIZE];
    uint16_t ranks[RING_SIZE]; /* counts the places of its chain, modulo 2^16 */
    uint16_t next_ranks[1 << MAX_HASH_BITS];
    uint32_t heads[1 << MAX_HASH_BITS];
    uint32_t long_heads[1 << LONG_HASH_BITS];
} matcher;

void matcher_clear(matcher *self);
/* Starts on another text. All since matcher_clear() must have less than 2 GiB together. */
void matcher_start(matcher *self, const encoder_model *model, const uint8_t *text, uint32_t size);
/* Inserts the places up to `end`, which may be at most a stride beyond the next search. */
void matcher_insert(matcher *self, uint32_t end);

static ALWAYS_INLINE uint32_t link_of(const uint16_t *links, uint32_t at)
{
    return links[at % RING_SIZE];
}

/* What one search is for. */
typedef struct search {
    comparers compare;
    uint32_t at;
    uint32_t chain;
    uint32_t max_length;
    uint32_t nice; /* at most max_length */
    uint32_t max_distance;
} search;

/* zlib never matches a text's first byte. It takes a candidate at its greatest distance only where
 * that is the first of the chain. */
static ALWAYS_INLINE search search_at(const matcher *self, comparers compare, uint32_t at,
                                      uint32_t chain)
{
    const uint32_t longest = self->size - at < MAX_MATCH ? self->size - at : MAX_MATCH;
    const uint32_t window = self->model.max_distance;
    const uint32_t reach = window + (link_of(self->links, at) == window);
    const uint32_t limit = at < reach ? at : reach;
    return (search){compare,
                    at,
                    chain,
                    longest,
                    self->model.nice < longest ? self->model.nice : longest,
                    limit - (limit > 0)};
}

static ALWAYS_INLINE uint32_t length_at(const matcher *self, const search *of, uint32_t distance)
{
    const uint8_t *here = self->text + of->at;
    return (uint32_t)extend_match(of->compare.forward, here, here - distance, 0, of->max_length);
}

/* The search as it is defined: along the encoder's own chain, for a match longer than `best`. */
static ALWAYS_INLINE match walk_chain(const matcher *self, const search *of, match best)
{
    const uint8_t *here = self->text + of->at;
    for (uint32_t distance = 0, left = of->chain; left > 0; left--) {
        STAT(6);
        distance += link_of(self->links, of->at - distance);
        if (distance > of->max_distance)
            break;
        const uint8_t *tail = here + best.length - 1;
        if (load_le16(tail) != load_le16(tail - distance))
            continue;
        const uint32_t length = length_at(self, of, distance);
        if (length <= best.length)
            continue;
        best = (match){length, distance};
        if (length >= of->nice)
            break;
    }
    return best;
}

static ALWAYS_INLINE bool is_within_chain(const matcher *self, const search *of, uint32_t distance)
{
    return (uint16_t)(link_of(self->ranks, of->at) - link_of(self->ranks, of->at - distance)) <=
           of->chain;
}

/* One search that takes short cuts. */
typedef struct quick_search {
    const search *of;
    uint32_t steps;   /* if none is left, the short cuts have proved longer than the way itself */
    uint32_t scanned; /* how many long keys from the place on have been looked at */
    uint32_t rarest;  /* the place of the one of those whose link is longest */
} quick_search;

/* Looks at the long keys within the first `length` bytes. */
static ALWAYS_INLINE void find_rarest(const matcher *self, quick_search *quick, uint32_t length)
{
    uint32_t best =
        link_of(self->long_links, quick->rarest) << 16 | (quick->rarest - quick->of->at);
    for (; quick->scanned + LONG_KEY <= length; quick->scanned++) {
        const uint32_t item =
            link_of(self->long_links, quick->of->at + quick->scanned) << 16 | quick->scanned;
        best = item > best ? item : best;
    }
    quick->rarest = quick->of->at + (best & 0xFFFF);
}

/* The nearest match beyond the distance `passed` that has at least `length` bytes; or none. */
static ALWAYS_INLINE match find_longer(const matcher *self, quick_search *quick, uint32_t length,
                                       uint32_t passed)
{
    const search *of = quick->of;
    const bool is_long = length >= LONG_KEY;
    if (is_long)
        find_rarest(self, quick, length);
    const uint16_t *links = is_long ? self->long_links : self->links;
    const uint32_t tail = is_long ? quick->rarest : of->at + length - key_size(&self->model);
    const uint8_t *here = self->text + of->at;
    const uint32_t mask = length > MIN_MATCH ? UINT32_MAX : UINT32_MAX << 8;
    const uint8_t *end = here + length - 4;
    const uint32_t last = load_le32(end);
    for (uint32_t distance = 0; --quick->steps > 0;) {
        STAT(0);
        distance += link_of(links, tail - distance);
        if (distance > of->max_distance)
            break;
        if (((load_le32(end - distance) ^ last) & mask) != 0 || distance <= passed)
            continue;
        STAT(1);
        const uint32_t found = length_at(self, of, distance);
        if (found >= length)
            return (match){found, is_within_chain(self, of, distance) ? distance : 0};
    }
    return (match){0};
}

/* For a place that begins a run of one byte: the nearest of the longest matches, up to `wanted`
 * bytes of that run. All places of an earlier run are in the chain, and are passed at once. */
static ALWAYS_INLINE match walk_runs(const matcher *self, const search *of, uint32_t wanted,
                                     match best)
{
    const uint8_t *here = self->text + of->at;
    const uint64_t pattern = *here * UINT64_C(0x0101010101010101);
    for (uint32_t distance = 0;;) {
        STAT(2);
        distance += link_of(self->long_links, of->at - distance);
        if (distance > of->max_distance)
            return best;
        if ((load_le64(here - distance) ^ pattern) << (64 - 8 * LONG_KEY) != 0)
            continue;
        const uint32_t steps =
            (uint16_t)(link_of(self->ranks, of->at) - link_of(self->ranks, of->at - distance));
        if (steps > of->chain)
            return best;
        if (distance == 1)
            return (match){wanted, 1};
        uint32_t most = wanted - LONG_KEY;
        most = of->chain - steps < most ? of->chain - steps : most;
        most = of->max_distance - distance < most ? of->max_distance - distance : most;
        uint32_t more = 0;
        for (uint32_t equal = COMPARE_WIDTH; equal == COMPARE_WIDTH && more < most; more += equal)
            equal = (uint32_t)of->compare.back(here - distance - more, here - distance - more + 1);
        more = more < most ? more : most;
        distance += more;
        if (LONG_KEY + more > best.length)
            best = (match){LONG_KEY + more, distance};
        if (best.length >= wanted)
            return best;
    }
}

/* Gives what walk_chain() gives, where all places are inserted. */
static ALWAYS_INLINE match walk_tails(const matcher *self, const search *of, match least)
{
    quick_search quick = {of, of->chain + 16, 1, of->at};
    uint32_t nice = of->nice;
    match best = least;
    bool has_tried_long = nice < LONG_KEY;
    const uint8_t *here = self->text + of->at;
    STAT(3);
    if (UNLIKELY((load_le64(here) ^ load_le64(here + 1)) << (64 - 8 * (LONG_KEY - 1)) == 0) &&
        nice >= LONG_KEY) {
        const uint32_t run =
            (uint32_t)extend_match(of->compare.forward, here + 1, here, 0, of->max_length - 1) + 1;
        if (run > best.length) {
            STAT(4);
            const match next = run < nice ? find_longer(self, &quick, run + 1, 0) : (match){0};
            if (UNLIKELY(quick.steps == 0))
                return walk_chain(self, of, least);
            if (next.distance > 0) {
                best = next;
            } else {
                best = walk_runs(self, of, run < nice ? run : nice, best);
                if (best.length >= nice)
                    best.length = length_at(self, of, best.distance);
                if (best.length >= LONG_KEY - 1)
                    return best;
                has_tried_long = true;
                nice = LONG_KEY - 1;
            }
            if (best.length >= nice)
                return best;
        }
    }
    for (;;) {
        /* Once there is any match, a long one is likely, and quicker to find than those between. */
        const bool tries_long = !has_tried_long && best.distance > 0 && best.length < LONG_KEY - 1;
        const match next =
            find_longer(self, &quick, tries_long ? LONG_KEY : best.length + 1, best.distance);
        if (UNLIKELY(quick.steps == 0)) {
            STAT(5);
            return walk_chain(self, of, least);
        }
        has_tried_long |= tries_long;
        if (next.distance > 0)
            best = next;
        else if (tries_long)
            nice = LONG_KEY - 1;
        else
            return best;
        if (best.length >= nice)
            return best;
    }
}

/* The model's match at this place, if it is longer than `shorter`. The place must be inserted. */
static ALWAYS_INLINE match find_match(const matcher *self, comparers compare, uint32_t at,
                                      uint32_t shorter, uint32_t chain)
{
    enum { SHORT_CHAIN = 8 };
    const search wanted = search_at(self, compare, at, chain);
    const match least = {.length = shorter};
    if (shorter >= wanted.max_length || link_of(self->links, at) > wanted.max_distance)
        return least;
    const match best = chain > SHORT_CHAIN && model_inserts_all(&self->model)
                           ? walk_tails(self, &wanted, least)
                           : walk_chain(self, &wanted, least);
    return best.length == MIN_MATCH && best.distance > self->model.far ? least : best;
}

#endif
