/* The encoder's hash chains, and its search along them.
 *
 * A chain links the places that have the same hash, nearest first. The links are in rings, which
 * are filled a stride ahead of the search. The ranks, and the chains of long and of wide keys,
 * are for short_cuts.h. */
#ifndef PLEAT_DEFLATE_PREDICT_MATCHER_H
#define PLEAT_DEFLATE_PREDICT_MATCHER_H

#include "plugins/deflate/compare.h"
#include "plugins/deflate/predict/model.h"

enum {
    TEXT_SLACK = MAX_MATCH + 2 * COMPARE_WIDTH, /* readable bytes on both sides of a text */
    RING_SIZE = 1 << 16,
    NO_LINK = UINT16_MAX,
    MAX_LONG_KEY = 6,
    LONG_HASH_BITS = 16,
    WIDE_KEY = 16,
    WIDE_HASH_BITS = 15,
    LINK_BATCH = 8 /* so many links are read at once, even at the end of a ring */
};

typedef struct match {
    uint32_t length;
    uint32_t distance; /* 0 if there is none */
} match;

/* Chains for keys of WIDE_KEY bytes. They pay only in a text with few different long keys, as an
 * image can be, and so are kept only for a while after searches have been slow. */
typedef struct wide_chains {
    uint32_t min_length; /* of the matches that they can find: WIDE_KEY, or UINT32_MAX if none */
    uint32_t linked;     /* as in a matcher */
    uint32_t end;        /* the place at which they are given up */
    uint32_t slow_steps; /* the recent steps of searches that they would have shortened */
    bool are_cleared;
    uint16_t links[RING_SIZE + LINK_BATCH];
    uint32_t heads[1 << WIDE_HASH_BITS];
} wide_chains;

typedef struct matcher {
    encoder_model model;
    const uint8_t *text;
    uint32_t size;
    uint32_t long_key; /* the size of one */
    uint32_t linked;   /* the places before this one have been inserted, or passed over */
    /* Added to a place in the heads, and raised for each text, so that they are cleared only once.
     */
    uint32_t base;
    /* For each place: how far back the one before it in its chain is, or NO_LINK. */
    uint16_t links[RING_SIZE];
    uint16_t long_links[RING_SIZE + LINK_BATCH];
    uint16_t ranks[RING_SIZE]; /* counts the places of its chain, modulo 2^16 */
    uint16_t next_ranks[1 << MAX_HASH_BITS];
    uint32_t heads[1 << MAX_HASH_BITS];
    uint32_t long_heads[1 << LONG_HASH_BITS];
    wide_chains wide;
} matcher;

void matcher_clear(matcher *self);
/* Starts on another text. All since matcher_clear() must have less than 2 GiB together. */
void matcher_start(matcher *self, const encoder_model *model, const uint8_t *text, uint32_t size);
/* Inserts the places up to `end`, which may be at most a stride beyond the next search. */
void matcher_insert(matcher *self, uint32_t end);

static ALWAYS_INLINE uint32_t least_of(uint32_t one, uint32_t other)
{
    return one < other ? one : other;
}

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

#endif
