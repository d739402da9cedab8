/* A lazy parser searches hard at a few positions and then guesses which match to take. This one
 * does the opposite: it tries one candidate at every position, and does not guess.
 *
 * At each position it looks up where the last few bytes occurred before, and compares backwards
 * from there. That gives a match which ends here. It also carries the best match of the position
 * before, which grows by one byte if that byte still agrees. The cheaper of the two is carried on,
 * and the cheaper of that and a literal is recorded as the best way to get here. At the end of a
 * stretch, those steps are followed back to its start.
 *
 * The carried match is why one candidate is enough. A long match is seldom the latest occurrence of
 * its first four bytes, but nearly always of some four bytes within it. Wherever it is caught, the
 * comparison finds its start and the carrying finds its end.
 *
 * It is fast because it has nothing to mispredict. A step is one word with its cost on top, so each
 * choice is a minimum, and a candidate that is too short or too far simply costs too much. */
#include "plugins/deflate/parse_sweep.h"

enum {
    /* Each further byte adds about this much to the cost of a length. It is taken off the cost of
     * every byte, however it is coded, so that a match grows for free. */
    BYTE_DISCOUNT = 3,
    /* Costs are learnt from the parse, so matches that fall out of use would get dearer and never
     * come back. A slight bias against literals prevents that. */
    LITERAL_SURCHARGE = 5,
    GROWTH = 1 << TOKEN_LENGTH_SHIFT | 1, /* a byte more, from a byte further on */
    CHECK_INTERVAL = 32, /* how many positions pass between two looks for a long match */
    LONG_MATCH = 16,     /* how much of one there must be, both behind and ahead */
    RESUME_MARGIN = 6    /* how far before the end of a long match the search resumes */
};

/* The value of a step is the position where its match's source ends. A literal's is raised by this,
 * so that only a match can seem to start before the view. */
enum { LITERAL_BIAS = 256 };

/* The parts that steps are added up from. */
typedef struct step_table {
    step literals[LITERALS];
    step lengths[COMPARE_WIDTH + 1];
    step distances[64]; /* by their leading zeros */
} step_table;

static ALWAYS_INLINE unsigned leading_zeros(size_t distance)
{
    return (unsigned)__builtin_clzll(distance);
}

static ALWAYS_INLINE void make_table(step_table *restrict table, const symbol_costs *restrict costs)
{
    for (uint32_t byte = 0; byte < LITERALS; byte++)
        table->literals[byte] = make_step(costs->of[byte] + LITERAL_SURCHARGE - BYTE_DISCOUNT,
                                          literal_token(LITERAL_BIAS + byte));
    for (uint32_t length = 0; length < MIN_MATCH; length++)
        table->lengths[length] = make_step(NEVER, 0);
#pragma GCC unroll 32
    for (uint32_t length = MIN_MATCH; length <= COMPARE_WIDTH; length++) {
        const uint32_t cost = length_cost(costs, length);
        const uint32_t discount = length * BYTE_DISCOUNT;
        table->lengths[length] =
            make_step(cost > discount ? cost - discount : 0, match_token(length, 0));
    }
#pragma GCC unroll 16
    for (uint32_t octave = 1; octave < WINDOW_SIZE; octave *= 2) {
        const uint32_t low = distance_cost(costs, octave + octave / 4);
        const uint32_t high = distance_cost(costs, octave + octave * 3 / 4);
        table->distances[leading_zeros(octave)] = make_step((low + high) / 2, 0);
    }
    table->distances[leading_zeros(WINDOW_SIZE)] = make_step(NEVER, 0);
}

/* A lookup takes three turns, so that no load is waited for: the chain is asked two positions
 * ahead, and its answer is compared one position ahead. All zeros is a valid start. */
typedef struct probe {
    size_t from;
    size_t length;
    size_t next_from;
} probe;

/* The sweep's state, for the compiler to keep in registers. */
typedef struct cursor {
    comparers compare;
    chains *finder;
    const step_table *table;
    unsigned hash_bits;
    step cost_mask;
    size_t at;
    step *here; /* steps are stored downwards: here[n] is the one that ends n bytes earlier */
    step match; /* the carried one */
    probe probes[CHAINS];
} cursor;

static ALWAYS_INLINE step match_step(const cursor *now, size_t from, size_t length)
{
    return (now->here[length] & now->cost_mask) +
           (now->table->lengths[length] +
            (now->table->distances[leading_zeros(now->at - from)] + from));
}

/* Returns the cheapest match to the position that one chain offers. */
static ALWAYS_INLINE step find_match(cursor *now, unsigned index, chain_shape shape)
{
    if (shape.depth == 0)
        return UINT64_MAX;
    const uint8_t *view = chains_view(now->finder);
    const uint8_t *here = view + now->at;
    chain *list = &now->finder->lists[index];
    const probe ready = now->probes[index];
    now->probes[index] = (probe){
        .next_from = chain_insert(list, shape, now->hash_bits, here + 2 - shape.gram, now->at + 2),
        .length = now->compare.back(here + 1, view + ready.next_from),
        .from = ready.next_from};

    step best = match_step(now, ready.from, ready.length);
    for (size_t from = ready.from, tries = shape.depth; tries > 1; tries--) {
        from = list->links[from];
        best = cheaper(best, match_step(now, from, now->compare.back(here, view + from)));
    }
    return best;
}

/* Within a long match there is nothing to decide, so it is followed almost to its end unasked. */
static ALWAYS_INLINE void skip_long_match(cursor *now, size_t end)
{
    const uint8_t *view = chains_view(now->finder);
    const size_t ahead = extend_match(now->compare.forward, view + now->at,
                                      view + token_value((token)now->match), 0, end - now->at);
    if (ahead < LONG_MATCH)
        return;
    for (const size_t stop = now->at + ahead - RESUME_MARGIN; now->at < stop; now->at++) {
        now->match += GROWTH;
        *--now->here = now->match;
    }
    now->probes[0] = now->probes[1] = (probe){0};
}

/* Given the `best` step that ends at this position, moves to the next and returns its best step. */
static ALWAYS_INLINE step sweep_one(cursor *now, chain_shape near, chain_shape far, step best)
{
    const uint8_t *view = chains_view(now->finder);
    now->at++;
    now->here--;
    step fresh = find_match(now, 0, near);
    fresh = cheaper(fresh, find_match(now, 1, far));
    const uint8_t byte = view[now->at - 1];
    const bool goes_on = view[token_value((token)now->match)] == byte;
    now->match = either(goes_on, cheaper(now->match + GROWTH, fresh), fresh);
    best = cheaper(now->match, (best & now->cost_mask) + now->table->literals[byte]);
    *now->here = best;
    return best;
}

/* Fills in the steps up to `end`. */
static ALWAYS_INLINE void sweep_to(cursor now, chain_shape near, chain_shape far, size_t end)
{
    while (now.at < end) {
        step best = *now.here;
        if (LIKELY(end - now.at >= CHECK_INTERVAL)) {
#pragma GCC unroll 4
            for (size_t i = 0; i < CHECK_INTERVAL; i++)
                best = sweep_one(&now, near, far, best);
        } else {
            while (now.at < end)
                best = sweep_one(&now, near, far, best);
        }
        if (token_length((token)best) >= LONG_MATCH)
            skip_long_match(&now, end);
    }
}

/* How much of the match that ends at `at` lies in the view, up to `limit`. */
static ALWAYS_INLINE size_t length_back(compare_function *compare_back, const uint8_t *view,
                                        size_t at, size_t from, size_t limit)
{
    size_t length = 0;
    limit = limit < from ? limit : from;
    for (size_t more = COMPARE_WIDTH; more == COMPARE_WIDTH && length < limit; length += more)
        more = compare_back(view + at - length, view + from - length);
    return length < limit ? length : limit;
}

/* Follows the steps back from `at` to the start of the stretch, or into the held match that began
 * at `first`. Writes the tokens downwards from `next`, and returns the first of them. */
static ALWAYS_INLINE token *trace_back(compare_function *compare_back, const sweeper *sweep,
                                       const uint8_t *view, stretch part, size_t first, size_t at,
                                       token *next)
{
    for (size_t back = part.end - at; at > part.start;) {
        const token item = (token)sweep->steps[back];
        const size_t from = token_value(item);
        size_t length = token_length(item);
        const size_t to_distance = at - 2 * from;
        *--next = item + (token)either(opaque(length) != 1, to_distance, (uint64_t)-LITERAL_BIAS);
        /* The length may be only a lower bound, or the match may begin too early. */
        if (UNLIKELY(length >= COMPARE_WIDTH || length > from || length > at - part.start)) {
            length = length_back(compare_back, view, at, from,
                                 at - first < MAX_MATCH ? at - first : MAX_MATCH);
            *next = length < MIN_MATCH ? literal_token(view[at - 1])
                                       : match_token((uint32_t)length, (uint32_t)(at - from));
            length = token_length(*next);
        }
        at -= length;
        back += length;
    }
    if (at - first >= MIN_MATCH) {
        *--next = match_token((uint32_t)(at - first), token_value(sweep->held));
    } else {
        while (at > first)
            *--next = literal_token(view[--at]);
    }
    return next;
}

/* Turns the steps into tokens. Of a last match, what does not fill whole tokens is held back. */
static ALWAYS_INLINE size_t emit(compare_function *compare_back, sweeper *sweep,
                                 const uint8_t *view, stretch part, token *tokens)
{
    const size_t first = part.start - token_length(sweep->held);
    const token last = (token)sweep->steps[0];
    size_t held = 0;
    if (!part.ends_segment && token_length(last) > 1)
        held = length_back(compare_back, view, part.end, token_value(last), part.end - first) %
               MAX_MATCH;
    held = held < MIN_MATCH ? 0 : held;

    token *const end = sweep->backwards + MAX_STRETCH + MAX_MATCH;
    const token *start = trace_back(compare_back, sweep, view, part, first, part.end - held, end);
    memcpy(tokens, start, (size_t)(end - start) * sizeof *start);
    sweep->held =
        held == 0 ? 0 : match_token((uint32_t)held, (uint32_t)(part.end - token_value(last)));
    return (size_t)(end - start);
}

/* Sweeps a stretch, so that its last step is steps[0]. */
static ALWAYS_INLINE size_t parse(comparers compare, sweeper *sweep, chains *finder,
                                  const symbol_costs *costs, stretch part, token *tokens)
{
    step_table table;
    make_table(&table, costs);
    const size_t size = part.end - part.start;
    const size_t held_from = part.start - token_value(sweep->held);
    memset(sweep->steps + size, 0, (COMPARE_WIDTH + 1) * sizeof(step));
    const cursor start = {
        .compare = compare,
        .finder = finder,
        .table = &table,
        .hash_bits = finder->hash_bits,
        .cost_mask = opaque(cost_only(UINT64_MAX)),
        .at = part.start,
        .here = sweep->steps + size,
        .match = sweep->held == 0 ? make_step(NEVER, 0)
                                  : match_token(token_length(sweep->held), (uint32_t)held_from)};

    /* The shapes of the quicker levels are spelled out, so that loops are compiled for them. */
    const chain_shape near = finder->shapes[0];
    const chain_shape far = finder->shapes[1];
    if (near.gram == 4 && near.depth == 1 && far.depth == 0)
        sweep_to(start, (chain_shape){4, 1}, (chain_shape){0, 0}, part.end);
    else if (near.gram == 3 && near.depth == 1 && far.depth == 0)
        sweep_to(start, (chain_shape){3, 1}, (chain_shape){0, 0}, part.end);
    else if (near.depth == 1 && far.depth == 1)
        sweep_to(start, (chain_shape){near.gram, 1}, (chain_shape){far.gram, 1}, part.end);
    else
        sweep_to(start, near, far, part.end);
    return emit(compare.back, sweep, chains_view(finder), part, tokens);
}

TARGET_TUNED static size_t parse_tuned(sweeper *sweep, chains *finder, const symbol_costs *costs,
                                       stretch part, token *tokens)
{
    return parse(TUNED_COMPARERS, sweep, finder, costs, part, tokens);
}

/* A candidate of length 0 reads the step that is about to be written. Any earlier stretch's will do
 * there, but rubbish could make the sum wrap around. */
void sweeper_start(sweeper *sweep, size_t raw_size)
{
    memset(sweep->steps, 0, (raw_size < MAX_STRETCH ? raw_size : MAX_STRETCH) * sizeof(step));
}

size_t parse_sweep(sweeper *sweep, chains *finder, const symbol_costs *costs, stretch part,
                   token *tokens)
{
    return finder->tuned ? parse_tuned(sweep, finder, costs, part, tokens)
                         : parse(PORTABLE_COMPARERS, sweep, finder, costs, part, tokens);
}
