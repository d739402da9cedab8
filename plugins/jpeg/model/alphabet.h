/* How a number becomes one of sixteen symbols and some raw bits.
 *
 * A symbol with no raw bits stands for its base. Otherwise the lowest raw bit is a sign, and the
 * others are added to the base. */
#ifndef PLEAT_JPEG_ALPHABET_H
#define PLEAT_JPEG_ALPHABET_H

#include "plugins/jpeg/model/distribution.h"

/* All numbers from this magnitude on have the last symbol. */
enum { LARGE_NUMBER = 512 };

typedef struct alphabet {
    int16_t bases[ALPHABET];
    uint8_t raw_counts[ALPHABET];
} alphabet;

/* For coefficients that are as likely positive as negative. */
static const alphabet magnitude_alphabet = {
    {0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 128, 256, 512},
    {0, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 7, 8, 9, 12},
};

/* For the errors of predictions, whose sign can be foreseen when they are small. */
static const alphabet residual_alphabet = {
    {0, 1, -1, 2, -2, 3, 4, 6, 8, 12, 16, 24, 32, 64, 128, 256},
    {0, 0, 0, 0, 0, 1, 2, 2, 3, 3, 4, 4, 6, 7, 8, 14},
};

/* The encoder's way from a number to its symbol. */
typedef struct symbol_finder {
    uint8_t symbols[2 * LARGE_NUMBER + 1];
} symbol_finder;

void build_symbol_finder(symbol_finder *finder, const alphabet *a);

/* Starts a distribution as that of numbers whose mean magnitude is `mean` / 256. */
void prime_for_numbers(distribution *d, const alphabet *a, uint32_t mean);

/* Starts a distribution of the symbols below `count`, most likely near `centre` / 2. */
void prime_around(distribution *d, unsigned count, unsigned centre);

static ALWAYS_INLINE unsigned find_symbol(const symbol_finder *finder, int number)
{
    number = number < LARGE_NUMBER ? number : LARGE_NUMBER;
    number = number > -LARGE_NUMBER ? number : -LARGE_NUMBER;
    return finder->symbols[number + LARGE_NUMBER];
}

#endif
