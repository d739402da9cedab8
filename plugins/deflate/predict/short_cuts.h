/* Finds the match that walk_chain() finds, in far fewer steps.
 *
 * The encoder keeps each match that is longer than the best so far. Such a match must repeat every
 * key within that length, so the search can follow the chain of any of them. It takes a rare one,
 * and for longer matches other sets of chains: those of long keys, of five or six bytes, and at
 * times those of wide ones. Each place has its rank in the encoder's own chain, so one subtraction
 * tells whether the encoder would have come that far. */
#ifndef PLEAT_DEFLATE_PREDICT_SHORT_CUTS_H
#define PLEAT_DEFLATE_PREDICT_SHORT_CUTS_H

#include "plugins/deflate/predict/matcher.h"

/* The search for a rare key among those from a search's place on. */
typedef struct key_scan {
    uint32_t key_size;
    uint32_t count;  /* how many keys it has looked at */
    uint32_t rarest; /* the longest of their links, and in the low half that key's offset */
} key_scan;

typedef struct quick_search {
    const search *of;
    uint32_t steps; /* if none is left, the short cuts have proved longer than the way itself */
    key_scan scan;
    match best;
    uint32_t nice;
    bool knows_long; /* a match with a whole long key has been looked for */
} quick_search;

/* The number, from 1, that a candidate has in the encoder's chain. */
static ALWAYS_INLINE uint32_t rank_at(const matcher *self, const search *of, uint32_t distance)
{
    return (uint16_t)(link_of(self->ranks, of->at) - link_of(self->ranks, of->at - distance));
}

/* About the longest of the first `count` links of a batch, with its index in the low bits. A key in
 * a run of one byte is passed over, since its chain has every place of each earlier run. This is
 * written for the compiler to make vector code of: x86 has an instruction for such a minimum. */
static ALWAYS_INLINE uint16_t longest_in_batch(const uint16_t *links, int16_t count)
{
    static const int16_t indices[LINK_BATCH] = {0, 1, 2, 3, 4, 5, 6, 7};
    uint16_t least = UINT16_MAX;
    for (size_t i = 0; i < LINK_BATCH; i++) {
        const uint16_t wanted = (uint16_t) - ((links[i + 1] != 1) & (indices[i] < count));
        const uint16_t inverse = (uint16_t) ~(((links[i] & -LINK_BATCH) | indices[i]) & wanted);
        least = inverse < least ? inverse : least;
    }
    return (uint16_t)~least;
}

/* The offset of a rare key within the first `length` bytes, which must be more than last time. */
static ALWAYS_INLINE uint32_t find_rarest(key_scan *scan, const uint16_t *links, uint32_t at,
                                          uint32_t key_size, uint32_t length)
{
    enum { LINK_SHIFT = 16 };
    const uint32_t count = length - key_size + 1;
    uint32_t first = scan->key_size == key_size ? scan->count : 0;
    uint32_t best = scan->key_size == key_size ? scan->rarest : 0;
    do {
        const uint32_t found =
            longest_in_batch(links + (at + first) % RING_SIZE, (int16_t)(count - first));
        const uint32_t item = found << LINK_SHIFT | (first + found % LINK_BATCH);
        best = item > best ? item : best;
        first += LINK_BATCH;
    } while (first < count);
    *scan = (key_scan){key_size, count, best};
    return (uint16_t)best;
}

/* The nearest match beyond the best so far that has at least `length` bytes; or none. */
static ALWAYS_INLINE match find_longer(const matcher *self, quick_search *quick, uint32_t length)
{
    const search *of = quick->of;
    const bool is_long = length >= self->long_key;
    const bool is_wide = length >= self->wide.min_length;
    const uint16_t *links = is_wide ? self->wide.links : is_long ? self->long_links : self->links;
    const uint32_t size = is_wide ? WIDE_KEY : is_long ? self->long_key : key_size(&self->model);
    const uint32_t offset = length > self->long_key
                                ? find_rarest(&quick->scan, links, of->at, size, length)
                                : length - size;
    const uint32_t key = of->at + offset;
    const uint8_t *tail = self->text + of->at + length - sizeof(uint64_t);
    const uint64_t last = load_le64(tail);
    const uint64_t mask =
        length < sizeof last ? UINT64_MAX << 8 * (sizeof last - length) : UINT64_MAX;
    /* If the best match has the key, it is in that chain, and the walk can go on from there. */
    uint32_t distance = offset + size <= quick->best.length ? quick->best.distance : 0;
    while (--quick->steps > 0) {
        distance += link_of(links, key - distance);
        if (distance > of->max_distance)
            break;
        if (((load_le64(tail - distance) ^ last) & mask) != 0 || distance <= quick->best.distance)
            continue;
        const uint32_t found = length_at(self, of, distance);
        if (found >= length)
            return (match){found, rank_at(self, of, distance) <= of->chain ? distance : 0};
    }
    return (match){0};
}

static ALWAYS_INLINE bool has_long_key(const matcher *self, const uint8_t *bytes,
                                       const uint8_t *key)
{
    return (load_le64(bytes) ^ load_le64(key)) << (64 - 8 * self->long_key) == 0;
}

/* For a place where `wanted` bytes are the same: the nearest of the longest matches of those. All
 * places of an earlier run are in the chain, and are passed at once. */
static ALWAYS_INLINE match walk_runs(const matcher *self, const search *of, uint32_t wanted,
                                     match best)
{
    const uint8_t *here = self->text + of->at;
    for (uint32_t distance = 0; best.length < wanted;) {
        distance += link_of(self->long_links, of->at - distance);
        if (distance > of->max_distance)
            break;
        if (!has_long_key(self, here - distance, here))
            continue;
        const uint32_t rank = rank_at(self, of, distance);
        if (rank > of->chain)
            break;
        if (distance == 1)
            return (match){wanted, 1};
        const uint32_t most = least_of(wanted - self->long_key,
                                       least_of(of->chain - rank, of->max_distance - distance));
        uint32_t more = 0;
        for (uint32_t equal = COMPARE_WIDTH; equal == COMPARE_WIDTH && more < most; more += equal)
            equal = (uint32_t)of->compare.back(here - distance - more, here - distance - more + 1);
        more = least_of(more, most);
        distance += more;
        if (self->long_key + more > best.length)
            best = (match){self->long_key + more, distance};
    }
    return best;
}

/* In a run of one byte, as images have them, each step along the chain would gain only one byte. So
 * the search first looks for a match that goes beyond the run, and else for the longest within it.
 */
static ALWAYS_INLINE void search_in_run(const matcher *self, quick_search *quick)
{
    const search *of = quick->of;
    const uint8_t *here = self->text + of->at;
    const uint32_t run =
        1 + (uint32_t)extend_match(of->compare.forward, here + 1, here, 0, of->max_length - 1);
    if (run <= quick->best.length)
        return;
    const match beyond = run < of->nice ? find_longer(self, quick, run + 1) : (match){0};
    quick->knows_long = true;
    if (beyond.distance > 0) {
        quick->best = beyond;
        return;
    }
    quick->best = walk_runs(self, of, least_of(run, of->nice), quick->best);
    if (quick->best.length >= of->nice)
        quick->best.length = length_at(self, of, quick->best.distance);
    quick->nice = self->long_key - 1;
}

/* For a model that inserts all places. */
static ALWAYS_INLINE match take_short_cuts(matcher *self, const search *of, match least)
{
    enum { SPARE_STEPS = 16 };
    const uint8_t *here = self->text + of->at;
    quick_search quick = {of,       of->chain + SPARE_STEPS,  {0}, least,
                          of->nice, of->nice < self->long_key};
    if (UNLIKELY((load_le64(here) ^ load_le64(here + 1)) << (64 - 8 * (MAX_LONG_KEY - 1)) == 0) &&
        !quick.knows_long)
        search_in_run(self, &quick);
    /* A long match is quicker to find than the short ones before it. */
    if (!quick.knows_long && quick.best.length < self->long_key - 1) {
        const match first = find_longer(self, &quick, self->long_key);
        if (first.distance > 0)
            quick.best = first;
        else
            quick.nice = self->long_key - 1;
    }
    while (quick.steps > 0 && quick.best.length < quick.nice) {
        const match next = find_longer(self, &quick, quick.best.length + 1);
        if (next.distance == 0)
            break;
        quick.best = next;
    }
    self->wide.slow_steps +=
        quick.best.length + 1 >= WIDE_KEY ? of->chain + SPARE_STEPS - quick.steps : 0;
    return LIKELY(quick.steps > 0) ? quick.best : walk_chain(self, of, least);
}

#endif
