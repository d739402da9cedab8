/* How a number becomes one of sixteen symbols and some raw bits.
 *
 * A symbol with no raw bits stands for its base. Otherwise the lowest raw bit is a sign, and the
 * others are added to the base. */
#ifndef PLEAT_JPEG_ALPHABET_H
#define PLEAT_JPEG_ALPHABET_H

#include "plugins/jpeg/model/distribution.h"

/* Neither a coefficient nor a rounded prediction is larger than half of this. */
enum { MAX_NUMBER = 4096, NUMBER_ENTRIES = 2 * (MAX_NUMBER + 256) };

typedef enum alphabet_kind {
    FOR_MAGNITUDES, /* coefficients that are as likely positive as negative */
    FOR_RESIDUALS   /* the errors of predictions, whose sign can be foreseen when they are small */
} alphabet_kind;

typedef struct raw_part {
    uint16_t bits;
    uint16_t count;
} raw_part;

typedef struct alphabet {
    alphabet_kind kind;
    uint16_t raw_counts[ALPHABET];
    uint16_t first_entries[ALPHABET]; /* in `numbers`, where the raw bits count on from */
    int16_t numbers[NUMBER_ENTRIES];
    /* The encoder's are by number, plus MAX_NUMBER. */
    uint8_t symbols[2 * MAX_NUMBER + 1];
    raw_part raw_parts[2 * MAX_NUMBER + 1];
} alphabet;

void build_alphabet(alphabet *a, alphabet_kind kind);

/* Starts a distribution as that of numbers whose mean magnitude is `mean` / 256. */
void prime_for_numbers(distribution *d, const alphabet *a, uint32_t mean);

/* Starts a distribution of the symbols below `count`, most likely near `centre` / 2. */
void prime_around(distribution *d, unsigned count, unsigned centre);

#endif
