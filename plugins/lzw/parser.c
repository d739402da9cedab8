/* LZW's parse: send the longest known phrase, and learn it with the byte that follows. That
 * byte is not sent. It begins the next phrase, so the decoder learns each phrase one code late. */
#include "plugins/lzw/parser.h"

#include "plugins/common/phrase_lookahead.h"

static size_t phrase_count(unsigned bits, size_t raw_size)
{
    return lzw_code_count(bits, raw_size) - LZW_FIRST_PHRASE;
}

size_t lzw_parser_size(unsigned bits, size_t raw_size)
{
    return phrase_trie_size(phrase_count(bits, raw_size));
}

lzw_parser lzw_parser_start(void *memory, unsigned bits, const uint8_t *raw, size_t raw_size)
{
    return (lzw_parser){.trie = phrase_trie_start(memory, phrase_count(bits, raw_size)),
                        .next_code = LZW_FIRST_PHRASE,
                        .limit = 1U << bits,
                        .at = raw,
                        .end = raw + raw_size};
}

static ALWAYS_INLINE trie_match longest_phrase(const phrase_trie *trie, const uint8_t *at,
                                               const uint8_t *end)
{
    return phrase_trie_walk(trie, *at, at + 1, end);
}

static inline const uint8_t *reach(const phrase_trie *trie, const uint8_t *at, const uint8_t *end)
{
    return longest_phrase(trie, at, end).end;
}

static ALWAYS_INLINE uint32_t next_code(lzw_parser *state, bool looks_ahead)
{
    const uint8_t *const at = state->at;
    const bool learns = state->next_code < state->limit;
    const trie_match match = longest_phrase(&state->trie, at, state->end);
    state->at = looks_ahead ? lookahead_stop(&state->trie, reach, at, match.end, state->end,
                                             learns ? state->margin : 0)
                            : match.end;
    if (state->at != match.end) {
        state->next_code += learns; /* the decoder spends a code on a phrase that it has */
        return longest_phrase(&state->trie, at, state->at).code;
    }
    if (learns && state->at < state->end)
        phrase_trie_extend(&state->trie, match, state->next_code++);
    return match.code;
}

static ALWAYS_INLINE size_t parse(lzw_parser *parser, uint32_t *codes, size_t max_codes,
                                  bool looks_ahead)
{
    lzw_parser state = *parser;
    size_t count = 0;
    while (count < max_codes && state.at < state.end)
        codes[count++] = next_code(&state, looks_ahead);
    *parser = state;
    return count;
}

size_t lzw_parse(lzw_parser *parser, uint32_t *codes, size_t max_codes)
{
    return parser->margin > 0 ? parse(parser, codes, max_codes, true)
                              : parse(parser, codes, max_codes, false);
}

size_t lzw_count_codes(lzw_parser *parser, const uint8_t *stop)
{
    lzw_parser state = *parser;
    size_t count = 0;
    for (; state.at < stop; count++)
        next_code(&state, state.margin > 0);
    *parser = state;
    return count;
}

void lzw_parser_clear(lzw_parser *parser)
{
    phrase_trie_clear(&parser->trie);
    parser->next_code = LZW_FIRST_PHRASE;
}
