/* Turns bytes into LZW codes, with a dictionary that grows until it is full. */
#ifndef PLEAT_LZW_PARSER_H
#define PLEAT_LZW_PARSER_H

#include "plugins/common/phrase_trie.h"
#include "plugins/lzw/format.h"

typedef struct lzw_parser {
    phrase_trie trie;
    uint32_t next_code;
    uint32_t limit;
    unsigned margin; /* see phrase_lookahead.h; 0 for the greedy parse */
    const uint8_t *at;
    const uint8_t *end;
} lzw_parser;

size_t lzw_parser_size(unsigned bits, size_t raw_size);
lzw_parser lzw_parser_start(void *memory, unsigned bits, const uint8_t *raw, size_t raw_size);

/* Returns how many codes it gave: max_codes, unless the input ends first. */
size_t lzw_parse(lzw_parser *parser, uint32_t *codes, size_t max_codes);

/* Parses the phrases that begin before `stop`, and returns how many there are. */
size_t lzw_count_codes(lzw_parser *parser, const uint8_t *stop);

void lzw_parser_clear(lzw_parser *parser);

#endif
