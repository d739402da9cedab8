/* The parser of the middle levels: one pass that finds matches and compares their costs. */
#ifndef PLEAT_DEFLATE_PARSE_SWEEP_H
#define PLEAT_DEFLATE_PARSE_SWEEP_H

#include "plugins/deflate/chains.h"
#include "plugins/deflate/compare.h"
#include "plugins/deflate/costs.h"

typedef struct sweeper {
    token held; /* a match that was still growing where the last stretch ended, or 0 */
    step steps[MAX_STRETCH + COMPARE_WIDTH + 1];
    token backwards[MAX_STRETCH + MAX_MATCH];
} sweeper;

/* Call it once for each input. */
void sweeper_start(sweeper *sweep, size_t raw_size);

/* Parses a stretch, and returns the number of tokens. Unless it ends the segment, its last match
 * is held back for the next call, in case that can make it longer. */
size_t parse_sweep(sweeper *sweep, chains *finder, const symbol_costs *costs, stretch part,
                   token *tokens);

#endif
