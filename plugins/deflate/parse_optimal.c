/* The cheapest way from a position to the end is a literal or a match, and then the cheapest way
 * from where that lands. So the positions are settled from the last to the first, and the choices
 * are then read off forwards.
 *
 * A match may be cut short, and a farther one allows all the lengths that a nearer one does. The
 * best of the lengths so far is therefore kept from match to match, and each length is priced once.
 * Long lengths that share a symbol cost the same, and of those only the longest is tried. Where
 * there is a long match, none is cut down to a short one. */
#include "plugins/deflate/parse_optimal.h"

#include "plugins/deflate/short_matches.h"

enum { LAST_SHORT_LENGTH = 34, LONG_MATCH = 64 };

/* Every short length, and then the last of each slot. */
static const uint16_t tried_lengths[] = {3,  4,  5,   6,   7,   8,   9,   10,  11,       12, 13, 14,
                                         15, 16, 17,  18,  19,  20,  21,  22,  23,       24, 25, 26,
                                         27, 28, 29,  30,  31,  32,  33,  34,  42,       50, 58, 66,
                                         82, 98, 114, 130, 162, 194, 226, 257, MAX_MATCH};

/* Steps hold the complement of their token, so that of two that cost the same the longer wins. */
static ALWAYS_INLINE step length_step(uint32_t cost, uint32_t length)
{
    return make_step(cost, ~match_token(length, 0));
}

static ALWAYS_INLINE step cheapest_match(const step *ahead, const step *lengths,
                                         const step *distances, const token *match,
                                         const token *end, size_t room, step best)
{
    if (match == end)
        return best;
    const uint16_t *tried = tried_lengths;
    if (listed_length(end[-1]) >= LONG_MATCH)
        tried += LAST_SHORT_LENGTH - MIN_MATCH;
    step reach = make_step(UINT32_MAX / 2, 0);
    for (; match < end; match++) {
        const size_t longest = listed_length(*match) < room ? listed_length(*match) : room;
        for (; *tried < longest; tried++)
            reach = cheaper(reach, cost_only(ahead[*tried]) + lengths[*tried]);
        reach = cheaper(reach, cost_only(ahead[longest]) + lengths[longest]);
        tried += *tried == longest && longest != MAX_MATCH;
        best = cheaper(best, reach + distances[listed_slot(*match)] - token_value(*match));
    }
    return best;
}

/* What steps are added up from. */
typedef struct step_table {
    const symbol_costs *costs;
    step literals[LITERALS];
    step lengths[MAX_MATCH + 1];
    step distances[DISTANCE_SLOTS];
} step_table;

static void make_table(step_table *table, const symbol_costs *costs)
{
    table->costs = costs;
    for (uint32_t byte = 0; byte < LITERALS; byte++)
        table->literals[byte] = length_step(costs->of[byte], 1) - byte;
    for (uint32_t length = 0; length <= MAX_MATCH; length++)
        table->lengths[length] =
            length_step(length < MIN_MATCH ? NEVER : length_cost(costs, length), length);
    for (unsigned slot = 0; slot < DISTANCE_SLOTS; slot++)
        table->distances[slot] = make_step(costs->of[LITLEN_SYMBOLS + slot], 0);
}

static ALWAYS_INLINE const token *matches_at(const path_finder *paths, size_t at)
{
    return paths->lists.matches + paths->lists.starts[at];
}

static ALWAYS_INLINE step literal_step(const step_table *table, uint8_t byte, step next)
{
    return cost_only(next) + table->literals[byte];
}

static void find_steps(path_finder *paths, const step_table *table, size_t start, size_t end)
{
    step best = paths->steps[end] = 0;
    for (size_t at = end; at-- > start;) {
        best = cheapest_match(paths->steps + at, table->lengths, table->distances,
                              matches_at(paths, at), matches_at(paths, at + 1), end - at,
                              literal_step(table, paths->raw[at], best));
        paths->steps[at] = best;
    }
}

#if HAVE_TUNED_TARGET
static ALWAYS_INLINE uint32_t cost_of(step whole)
{
    return (uint32_t)(whole >> STEP_COST_SHIFT);
}

/* Like find_steps(), except that a short match may lack its distance. */
TARGET_TUNED static void find_steps_tuned(path_finder *paths, const step_table *table, size_t start,
                                          size_t end)
{
    short_prices prices;
    short_prices_start(&prices, table->costs);
    __m256i landings = {0};
    /* Vectors may be used for the positions whose longest landing is not beyond this. */
    size_t horizon = end;
    step *const steps = paths->steps;
    step best = steps[end] = 0;
    for (size_t at = end; at-- > start;) {
        const token *first = matches_at(paths, at);
        const token *last = matches_at(paths, at + 1);
        const uint32_t next_cost = cost_of(best);
        best = literal_step(table, paths->raw[at], best);
        if (at + MIN_MATCH <= end)
            landings = short_landings_shift(landings, cost_of(steps[at + MIN_MATCH]));
        if (first < last && listed_length(last[-1]) <= SHORT_LIMIT && at + SHORT_LIMIT <= horizon)
            best =
                cheaper(best, cheapest_short_match(&prices, landings,
                                                   cost_of(steps[at + SHORT_LIMIT]), first, last));
        else
            best = cheapest_match(steps + at, table->lengths, table->distances, first, last,
                                  end - at, best);
        steps[at] = best;
        if (UNLIKELY(cost_of(best) - next_cost + MAX_COST_CHANGE > 2 * MAX_COST_CHANGE))
            horizon = at;
    }
}

/* The cheapest distance that allows the length, and of equal ones the farthest. */
static token with_distance(const path_finder *paths, const step_table *table, size_t at,
                           uint32_t length)
{
    step best = UINT64_MAX;
    for (const token *match = matches_at(paths, at + 1);
         match-- > matches_at(paths, at) && listed_length(*match) >= length;)
        best = cheaper(best, table->distances[listed_slot(*match)] + (token)~token_value(*match));
    return match_token(length, ~(token)best);
}

static void add_distances(const path_finder *paths, const step_table *table, size_t at,
                          token *tokens, size_t count)
{
    for (token *item = tokens; item < tokens + count; at += token_length(*item++)) {
        if (token_length(*item) > 1 && token_value(*item) == 0)
            *item = with_distance(paths, table, at, token_length(*item));
    }
}
#endif

static size_t follow_steps(const step *steps, size_t start, size_t end, token *tokens)
{
    size_t count = 0;
    for (size_t at = start; at < end; at += token_length(tokens[count++]))
        tokens[count] = ~(token)steps[at];
    return count;
}

size_t parse_optimal(path_finder *paths, size_t start, size_t end, const symbol_costs *costs,
                     token *tokens)
{
    step_table table;
    make_table(&table, costs);
#if HAVE_TUNED_TARGET
    /* Vectors pay from about three matches for every two positions. */
    const size_t matches = paths->lists.starts[end] - paths->lists.starts[start];
    if (paths->tuned && 2 * matches >= 3 * (end - start)) {
        find_steps_tuned(paths, &table, start, end);
        const size_t count = follow_steps(paths->steps, start, end, tokens);
        add_distances(paths, &table, start, tokens, count);
        return count;
    }
#endif
    find_steps(paths, &table, start, end);
    return follow_steps(paths->steps, start, end, tokens);
}
