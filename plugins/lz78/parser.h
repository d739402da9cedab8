/* Turns bytes into LZ78 pairs. */
#ifndef PLEAT_LZ78_PARSER_H
#define PLEAT_LZ78_PARSER_H

#include "plugins/common/phrase_trie.h"
#include "plugins/lz78/format.h"

typedef struct lz78_parser {
    phrase_trie trie;
    uint32_t size; /* of the dictionary */
    uint32_t limit;
    unsigned margin; /* see phrase_lookahead.h; 0 for the greedy parse */
    const uint8_t *at;
    const uint8_t *end;
} lz78_parser;

size_t lz78_parser_size(unsigned bits, size_t raw_size);
lz78_parser lz78_parser_start(void *memory, unsigned bits, const uint8_t *raw, size_t raw_size);

/* Gives the pairs that begin in the next LZ78_SECTION_SIZE bytes, and returns how many. */
size_t lz78_parse_section(lz78_parser *parser, lz78_pair *pairs);

#endif
