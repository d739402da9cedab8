/* LZ78's parse: send the longest known phrase and the byte after it, and learn the two as a new
 * phrase.
 *
 * The walk never takes the last byte of the input. So input that ends within a phrase needs no
 * special pair: every prefix of a phrase is a phrase, and the last byte is its symbol. */
#include "plugins/lz78/parser.h"

#include "plugins/common/phrase_lookahead.h"

size_t lz78_parser_size(unsigned bits, size_t raw_size)
{
    return phrase_trie_size(lz78_phrase_count(bits, raw_size));
}

lz78_parser lz78_parser_start(void *memory, unsigned bits, const uint8_t *raw, size_t raw_size)
{
    return (lz78_parser){.trie = phrase_trie_start(memory, lz78_phrase_count(bits, raw_size)),
                         .size = 1,
                         .limit = 1U << bits,
                         .at = raw,
                         .end = raw + raw_size};
}

/* Where the longest pair from `at` stops. */
static inline const uint8_t *reach(const phrase_trie *trie, const uint8_t *at, const uint8_t *end)
{
    return phrase_trie_walk(trie, 0, at, end - 1).end + 1;
}

static ALWAYS_INLINE size_t parse_section(lz78_parser *parser, lz78_pair *pairs, bool looks_ahead)
{
    lz78_parser state = *parser;
    const uint8_t *stop =
        state.end - state.at > LZ78_SECTION_SIZE ? state.at + LZ78_SECTION_SIZE : state.end;
    size_t count = 0;
    while (state.at < stop) {
        const uint8_t *const at = state.at;
        trie_match match = phrase_trie_walk(&state.trie, 0, at, state.end - 1);
        state.at = looks_ahead ? lookahead_stop(&state.trie, reach, at, match.end + 1, state.end,
                                                state.margin)
                               : match.end + 1;
        const bool is_new = state.at == match.end + 1;
        if (!is_new)
            match = phrase_trie_walk(&state.trie, 0, at, state.at - 1);
        pairs[count++] = lz78_pair_of(match.code, *match.end);
        if (state.size == state.limit)
            phrase_trie_clear(&state.trie);
        else if (is_new)
            phrase_trie_extend(&state.trie, match, state.size);
        state.size = lz78_next_size(state.size, state.limit);
    }
    *parser = state;
    return count;
}

size_t lz78_parse_section(lz78_parser *parser, lz78_pair *pairs)
{
    return parser->margin > 0 ? parse_section(parser, pairs, true)
                              : parse_section(parser, pairs, false);
}
