#include "plugins/jpeg/model/distribution.h"

enum { MAX_TOTAL = 1 << 15, MAX_INTERVAL = 256, TOTAL_PER_INTERVAL = 4 * COUNT_STEP };

void refresh_distribution(distribution *d)
{
    uint32_t total = 0;
    for (unsigned i = 0; i < ALPHABET; i++)
        total += d->counts[i];

    /* Each symbol gets one unit, and the rest goes by the counts. */
    const uint32_t factor = ((uint32_t)(SHARE_TOTAL - ALPHABET) << 16) / total;
    uint32_t below = 0;
#pragma GCC unroll 16
    for (unsigned i = 0; i < ALPHABET; i++) {
        d->starts[i] = (uint16_t)((below * factor >> 16) + i);
        below += d->counts[i];
    }
    d->starts[ALPHABET] = SHARE_TOTAL;

    const uint32_t interval = total / T(0, TOTAL_PER_INTERVAL) + 1;
    d->until_refresh = (uint16_t)(interval < T(1,MAX_INTERVAL) ? interval : T(1,MAX_INTERVAL));
    if (total > T(2, MAX_TOTAL)) {
        for (unsigned i = 0; i < ALPHABET; i++)
            d->counts[i] -= d->counts[i] / 2;
    }
}
