/* Improves an outline: drops the rules that do not pay, and spells the block anew with the rest. */
#ifndef PLEAT_REPAIR_REPARSE_H
#define PLEAT_REPAIR_REPARSE_H

#include "plugins/repair/prices.h"
#include "plugins/repair/rule_finder.h"

typedef struct reparser {
    prices *costs;
    rule_finder finder;
    struct arrival *arrivals;
    step *spare_steps; /* swapped with those of the outline in each round */
} reparser;

reparser reparser_take(size_t raw_size, arena *memory);

/* One round. A short rule stays if its names save at least `min_saving`, in units of price. */
void reparse(reparser *state, outline *text, int32_t min_saving);

#endif
