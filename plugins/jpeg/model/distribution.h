/* The probabilities of sixteen symbols, learnt by counting.
 *
 * Coding a symbol only adds to its count. The shares that the coder uses are made again from the
 * counts now and then: at first after a few symbols, and later after hundreds. That costs less than
 * moving all shares for each symbol, and is more exact. */
#ifndef PLEAT_JPEG_DISTRIBUTION_H
#define PLEAT_JPEG_DISTRIBUTION_H

#include "plugins/common/compiler.h"

#ifdef TUNING
extern int tune[64];
#define T(i, v) (tune[i] == -99999 ? (v) : tune[i])
#else
#define T(i, v) (v)
#endif

enum { ALPHABET = 16, SHARE_BITS = 15, SHARE_TOTAL = 1 << SHARE_BITS, COUNT_STEP = 8 };

typedef struct distribution {
    _Alignas(32) uint16_t starts[ALPHABET + 1]; /* of each symbol's share; then SHARE_TOTAL */
    uint16_t until_refresh;                     /* symbols */
    uint16_t counts[ALPHABET];
} distribution;

/* Makes the shares from the counts, which must not all be 0. */
void refresh_distribution(distribution *d);

static ALWAYS_INLINE void count_symbol(distribution *d, unsigned symbol)
{
    d->counts[symbol] += COUNT_STEP;
    if (UNLIKELY(--d->until_refresh == 0))
        refresh_distribution(d);
}

#endif
