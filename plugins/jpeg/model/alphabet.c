#include "plugins/jpeg/model/alphabet.h"

#include <stdlib.h>

enum { ONE = 1 << 16, MEAN_UNIT = 256, PRIOR_TOTAL = 16 * COUNT_STEP, PRIOR_SPREAD = 4 };

static const int16_t bases[][ALPHABET] = {
    [FOR_MAGNITUDES] = {0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 128, 256, 512},
    [FOR_RESIDUALS] = {0, 1, -1, 2, -2, 3, 4, 6, 8, 12, 16, 24, 32, 64, 128, 256},
};

static const uint8_t raw_counts[][ALPHABET] = {
    [FOR_MAGNITUDES] = {0, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 7, 8, 9, 12},
    [FOR_RESIDUALS] = {0, 0, 0, 0, 0, 1, 2, 2, 3, 3, 4, 4, 6, 7, 8, 13},
};

/* How many magnitudes a symbol covers. */
static int width_of(const alphabet *a, unsigned symbol)
{
    return a->raw_counts[symbol] > 0 ? 1 << (a->raw_counts[symbol] - 1) : 1;
}

void build_alphabet(alphabet *a, alphabet_kind kind)
{
    a->kind = kind;
    uint16_t entry = 0;
    for (size_t symbol = 0; symbol < ALPHABET; symbol++) {
        const uint16_t count = a->raw_counts[symbol] = raw_counts[kind][symbol];
        a->first_entries[symbol] = entry;
        for (uint16_t bits = 0; bits < 1 << count; bits++) {
            const int number = (bases[kind][symbol] + bits / 2) * (bits % 2 == 0 ? 1 : -1);
            a->numbers[entry++] = (int16_t)number;
            if (abs(number) <= MAX_NUMBER) {
                a->symbols[number + MAX_NUMBER] = (uint8_t)symbol;
                a->raw_parts[number + MAX_NUMBER] = (raw_part){bits, count};
            }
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
        const int least = abs(bases[a->kind][symbol]);
        uint32_t chance =
            chance_of_at_least(least, mean) - chance_of_at_least(least + width_of(a, symbol), mean);
        if (least > 0 && a->raw_counts[symbol] == 0)
            chance /= 2;
        d->counts[symbol] = (uint16_t)(chance * PRIOR_TOTAL / ONE + 1);
    }
    refresh_distribution(d);
}

void prime_around(distribution *d, unsigned count, unsigned centre)
{
    for (unsigned symbol = 0; symbol < ALPHABET; symbol++) {
        const int distance = abs(2 * (int)symbol - (int)centre);
        d->counts[symbol] =
            (uint16_t)(symbol < count ? COUNT_STEP * PRIOR_SPREAD / (PRIOR_SPREAD + distance) : 0);
    }
    refresh_distribution(d);
}
