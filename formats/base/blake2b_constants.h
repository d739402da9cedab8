/* What the scalar and the vector code of BLAKE2b share (RFC 7693). */
#ifndef PLEAT_FORMATS_BASE_BLAKE2B_CONSTANTS_H
#define PLEAT_FORMATS_BASE_BLAKE2B_CONSTANTS_H

#include <stddef.h>
#include <stdint.h>

enum { BLAKE2B_ROUNDS = 12, BLAKE2B_STEPS = 8 };

/* RFC 7693, 2.6 */
static const uint64_t blake2b_initial[8] = {
    0x6A09E667F3BCC908, 0xBB67AE8584CAA73B, 0x3C6EF372FE94F82B, 0xA54FF53A5F1D36F1,
    0x510E527FADE682D1, 0x9B05688C2B3E6C1F, 0x1F83D9ABFB41BD6B, 0x5BE0CD19137E2179};

/* The indices of what one step mixes: four words of the state, and two of the message. */
typedef struct blake2b_step {
    unsigned a, b, c, d;
    size_t x, y;
} blake2b_step;

/* RFC 7693, 3.2. Steps 0 to 3 mix the columns of the 4 by 4 words, and 4 to 7 the diagonals. */
__attribute__((always_inline)) static inline blake2b_step blake2b_step_of(unsigned round,
                                                                          unsigned step)
{
    /* RFC 7693, 2.7: the order of the message's words in each round, one hex digit for each. */
    static const uint64_t schedules[10] = {
        0x0123456789ABCDEF, 0xEA489FD61C02B753, 0xB8C052FDAE367194, 0x7931DCBE265A40F8,
        0x905724AFE1BC683D, 0x2C6A0B834D75FE19, 0xC51FED4A0763928B, 0xDB7EC13950F4862A,
        0x6FE9B308C2D714A5, 0xA2847615FB9E3CD0};
    const uint64_t words = schedules[round % 10] >> (56 - 8 * step);
    const unsigned slant = step / 4;
    const unsigned a = step % 4;
    return (blake2b_step){.a = a,
                          .b = 4 + (a + slant) % 4,
                          .c = 8 + (a + 2 * slant) % 4,
                          .d = 12 + (a + 3 * slant) % 4,
                          .x = words >> 4 & 15,
                          .y = words & 15};
}

#endif
