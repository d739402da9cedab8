/* Take the longest match that the chain offers, and go on from its end. The lazy variant first
 * asks whether the next position has a longer one, and if so spends a literal to get it.
 *
 * So shallow a search often catches a long match only in its middle, after settling for lesser
 * ones. Each match is therefore compared backwards too, and swallows the tokens that it covers.
 * That gains more than a deeper search would.
 *
 * Of the positions within a match, only those at its two ends enter the chain. Their number is
 * fixed, so there is no loop whose end could be mispredicted. */
#include "plugins/deflate/parse_greedy.h"

#include "plugins/deflate/compare.h"

enum { SHORTEST = 4 };

typedef struct searcher {
    comparers compare;
    const uint8_t *view;
    chain *list;
    chain_shape shape;
    unsigned hash_bits;
} searcher;

static ALWAYS_INLINE size_t enter(const searcher *with, size_t at)
{
    return chain_insert(with->list, with->shape, with->hash_bits, with->view + at, at);
}

static ALWAYS_INLINE bool in_window(size_t at, size_t from)
{
    return at - from - 1 < WINDOW_SIZE;
}

/* A match's length, up to COMPARE_WIDTH, in the bits above its source, so greater is better. */
static ALWAYS_INLINE size_t measure(const searcher *with, size_t at, size_t from)
{
    return with->compare.forward(with->view + at, with->view + from) << TOKEN_LENGTH_SHIFT | from;
}

/* Tries to improve on a match with the chain that begins with `from`. */
static ALWAYS_INLINE size_t search(const searcher *with, size_t at, size_t from, unsigned tries,
                                   size_t best)
{
    for (; tries > 0; tries--, from = with->list->links[from]) {
        const size_t found = (size_t)either(in_window(at, from), measure(with, at, from), 0);
        best = found > best ? found : best;
    }
    return best;
}

/* Appends a match, in place of as many of the tokens before it as it covers. */
static ALWAYS_INLINE token *swallow(const searcher *with, const token *first, token *next,
                                    size_t at, size_t from, size_t length)
{
    size_t spare = with->compare.back(with->view + at, with->view + from);
    while (UNLIKELY(next != first && token_length(next[-1]) <= spare)) {
        const size_t taken = token_length(next[-1]);
        if (taken > from || length + taken > MAX_MATCH)
            break;
        spare -= taken;
        length += taken;
        at -= taken;
        from -= taken;
        next--;
    }
    *next = match_token((uint32_t)length, (uint32_t)(at - from));
    return next + 1;
}

static ALWAYS_INLINE size_t parse_with(searcher with, bool lazy, stretch *part, size_t limit,
                                       token *tokens)
{
    const uint8_t *view = with.view;
    const size_t stop = part->end;
    const size_t end = part->start + limit;
    token *next = tokens;
    size_t at = part->start;
    while (at < stop) {
        const size_t from = enter(&with, at);
        if (load_le32(view + at) != load_le32(view + from) || !in_window(at, from) ||
            end - at < SHORTEST) {
            *next++ = literal_token(view[at++]);
            continue;
        }
        size_t match = measure(&with, at, from);
        const size_t beside = enter(&with, at + 1);
        enter(&with, at + 2);
        if (with.shape.depth > 1)
            match = search(&with, at, with.list->links[from], with.shape.depth - 1U, match);
        if (lazy) {
            const size_t later = search(&with, at + 1, beside, with.shape.depth, 0);
            const bool wait = later > match + match_token(1, 0);
            *next = literal_token(view[at]);
            next += wait;
            at += wait;
            match = (size_t)either(wait, later, match);
        }
        const size_t source = token_value((token)match);
        size_t length = match >> TOKEN_LENGTH_SHIFT;
        if (UNLIKELY(length == COMPARE_WIDTH || length > end - at))
            length = extend_match(with.compare.forward, view + at, view + source, length,
                                  end - at < MAX_MATCH ? end - at : MAX_MATCH);
        next = swallow(&with, tokens, next, at, source, length);
        at += length;
        enter(&with, at - 3);
        enter(&with, at - 2);
        enter(&with, at - 1);
    }
    part->end = at;
    return (size_t)(next - tokens);
}

static ALWAYS_INLINE size_t parse(comparers compare, chains *finder, bool lazy, stretch *part,
                                  size_t limit, token *tokens)
{
    searcher with = {compare,
                     chains_view(finder),
                     &finder->lists[0],
                     {finder->shapes[0].gram, 1},
                     finder->hash_bits};
    if (finder->shapes[0].depth == 1)
        return parse_with(with, false, part, limit, tokens);
    with.shape.depth = finder->shapes[0].depth;
    return parse_with(with, lazy, part, limit, tokens);
}

TARGET_TUNED static size_t parse_tuned(chains *finder, bool lazy, stretch *part, size_t limit,
                                       token *tokens)
{
    return parse(TUNED_COMPARERS, finder, lazy, part, limit, tokens);
}

size_t parse_greedy(chains *finder, bool lazy, stretch *part, size_t limit, token *tokens)
{
    return finder->tuned ? parse_tuned(finder, lazy, part, limit, tokens)
                         : parse(PORTABLE_COMPARERS, finder, lazy, part, limit, tokens);
}
