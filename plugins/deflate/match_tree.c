/* A chain visits its positions by age alone. Here the positions that share a hash form a binary
 * search tree, ordered by the strings that begin there, in which every node is younger than those
 * below it. The path towards the current string then meets the nearest match of each length, in
 * order, and on the way down the tree is cut in two along that path, so that the current position
 * becomes its root.
 *
 * The trees live in the tables of two chains: the first one's heads are the roots, and the links of
 * both are the children. */
#include "plugins/deflate/match_tree.h"

#include "plugins/deflate/compare.h"

void match_tree_start(chains *finder, const uint8_t *raw, size_t raw_size, uint8_t depth,
                      bool tuned)
{
    const chain_shape shapes[CHAINS] = {{MIN_MATCH, depth}, {MIN_MATCH, depth}};
    chains_start(finder, raw, raw_size, shapes, tuned);
}

/* Position 0 ends a branch, so it cannot be a node. */
static ALWAYS_INLINE bool in_window(size_t at, size_t from)
{
    return from != 0 && at - from <= WINDOW_SIZE;
}

/* Enters a position, and lists its matches from `next` on. Returns the end of the list. */
static ALWAYS_INLINE token *search(compare_function *compare, chains *finder, size_t at,
                                   token *next)
{
    const uint8_t *view = chains_view(finder);
    const uint8_t *here = view + at;
    size_t longest = MIN_MATCH - 1;
    uint16_t *const lesser = finder->lists[0].links;
    uint16_t *const greater = finder->lists[1].links;
    uint16_t *open_lesser = &lesser[at]; /* where the next node that sorts before `here` goes */
    uint16_t *open_greater = &greater[at];
    size_t from =
        chain_insert(&finder->lists[0], (chain_shape){MIN_MATCH, 1}, finder->hash_bits, here, at);
    for (unsigned tries = finder->shapes[0].depth; tries > 0 && in_window(at, from); tries--) {
        size_t length = compare(here, view + from);
        if (UNLIKELY(length == COMPARE_WIDTH))
            length = extend_match(compare, here, view + from, length, MAX_MATCH);
        *next = match_token((uint32_t)length, (uint32_t)(at - from));
        next += length > longest;
        longest = length > longest ? length : longest;
        if (UNLIKELY(length == MAX_MATCH)) {
            *open_lesser = lesser[from];
            *open_greater = greater[from];
            return next;
        }
        if (view[from + length] < here[length]) {
            *open_lesser = (uint16_t)from;
            open_lesser = &greater[from];
            from = *open_lesser;
        } else {
            *open_greater = (uint16_t)from;
            open_greater = &lesser[from];
            from = *open_greater;
        }
    }
    *open_lesser = *open_greater = 0;
    return next;
}

static ALWAYS_INLINE void add_slots(token *batch, const token *end)
{
    for (; batch < end; batch += TOKEN_BATCH) {
        for (size_t i = 0; i < TOKEN_BATCH; i++)
            batch[i] |= distance_slot(token_value(batch[i])) << LISTED_SLOT_SHIFT;
    }
}

static ALWAYS_INLINE void find(compare_function *compare, chains *finder, size_t start, size_t end,
                               match_lists *lists)
{
    uint32_t *starts = lists->starts;
    token *next = lists->matches;
    /* Beyond this a position keeps only its longest match. That leaves room for one at each later
     * position, and for a whole search. */
    const token *crowded =
        lists->matches + (size_t)(MATCHES_PER_BYTE - 1) * SPAN_SIZE - MAX_MATCH - TOKEN_BATCH;
    while (start < end) {
        const stretch part = chains_next_stretch(finder, start, end);
        for (size_t at = part.start; at < part.end; at++, crowded++) {
            token *const first = next;
            *starts++ = (uint32_t)(first - lists->matches);
            next = search(compare, finder, at, first);
            if (UNLIKELY(next > crowded && next > first)) {
                *first = next[-1];
                next = first + 1;
            }
        }
        start += part.end - part.start;
    }
    *starts = (uint32_t)(next - lists->matches);
    add_slots(lists->matches, next);
}

TARGET_TUNED static void find_tuned(chains *finder, size_t start, size_t end, match_lists *lists)
{
    find(compare_tuned, finder, start, end, lists);
}

void match_tree_find(chains *finder, size_t start, size_t end, match_lists *lists)
{
    if (finder->tuned)
        find_tuned(finder, start, end, lists);
    else
        find(compare_portable, finder, start, end, lists);
}
