/* The parser of the highest levels: the cheapest parse for given costs. */
#ifndef PLEAT_DEFLATE_PARSE_OPTIMAL_H
#define PLEAT_DEFLATE_PARSE_OPTIMAL_H

#include "plugins/deflate/costs.h"
#include "plugins/deflate/match_tree.h"

typedef struct path_finder {
    const uint8_t *raw; /* the span */
    bool tuned;
    match_lists lists;
    step steps[SPAN_SIZE + 1];
} path_finder;

/* Parses the span from `start` to `end`, and returns the number of tokens. */
size_t parse_optimal(path_finder *paths, size_t start, size_t end, const symbol_costs *costs,
                     token *tokens);

#endif
