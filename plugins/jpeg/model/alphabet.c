#include "plugins/jpeg/model/alphabet.h"

#include <stdlib.h>

enum { ONE = 1 << 16, MEAN_UNIT = 256, PRIOR_TOTAL = 32 * COUNT_STEP };

/* How many magnitudes a symbol covers. */
static int width_of(const alphabet *a, unsigned symbol)
{
    return a->raw_counts[symbol] > 0 ? 1 << (a->raw_counts[symbol] - 1) : 1;
}

void build_symbol_finder(symbol_finder *finder, const alphabet *a)
{
    uint8_t *at_zero = finder->symbols + LARGE_NUMBER;
    for (uint8_t symbol = 0; symbol < ALPHABET; symbol++) {
        const int end = a->bases[symbol] + width_of(a, symbol);
        for (int number = a->bases[symbol]; number < end && number <= LARGE_NUMBER; number++) {
            at_zero[number] = symbol;
            if (a->raw_counts[symbol] > 0)
                at_zero[-number] = symbol;
        }
    }
}

/* The chance, out of ONE, of at least this magnitude. It has the long tail of a Laplace
 * distribution whose own scale is uncertain. */
static uint32_t chance_of_at_least(int magnitude, uint32_t mean)
{
    if (magnitude == 0)
        return ONE;
    const uint64_t spread = 4 * (uint64_t)mean;
    const uint64_t root = spread * ONE / (spread + (uint64_t)magnitude * MEAN_UNIT - MEAN_UNIT / 2);
    const uint64_t square = root * root / ONE;
    return (uint32_t)(square * square / ONE);
}

void prime_for_numbers(distribution *d, const alphabet *a, uint32_t mean)
{
    for (unsigned symbol = 0; symbol < ALPHABET; symbol++) {
        const int least = abs(a->bases[symbol]);
        uint32_t chance =
            chance_of_at_least(least, mean) - chance_of_at_least(least + width_of(a, symbol), mean);
        if (least > 0 && a->raw_counts[symbol] == 0)
            chance /= 2;
        d->counts[symbol] = (uint16_t)(chance * T(3, PRIOR_TOTAL) / ONE + 1);
    }
    refresh_distribution(d);
}

void prime_around(distribution *d, unsigned count, unsigned centre)
{
    for (unsigned symbol = 0; symbol < ALPHABET; symbol++) {
        const int distance = abs(2 * (int)symbol - (int)centre);
        d->counts[symbol] = (uint16_t)(symbol < count ? T(4,16) * COUNT_STEP / (T(5,4) + distance) : 0);
    }
    refresh_distribution(d);
}
