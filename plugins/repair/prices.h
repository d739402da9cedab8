/* Estimates what each token of an outline costs, from how often it occurs there. */
#ifndef PLEAT_REPAIR_PRICES_H
#define PLEAT_REPAIR_PRICES_H

#include "plugins/repair/outline.h"

enum { PRICE_OF_BIT = 64 };

/* A token costs the price of its first byte, and then that of being a byte or a certain name. */
typedef struct prices {
    uint32_t first[BYTE_VALUES][BYTE_VALUES]; /* by the byte before */
    uint32_t byte[BYTE_VALUES];
    uint32_t name[]; /* by rule */
} prices;

prices *prices_take(size_t raw_size, arena *memory);
void prices_estimate(prices *costs, const outline *text);

#endif
