#include "plugins/bwt/v1/spelling.h"

enum { TREND_PUSH = 200 };

void speller_start(speller *self)
{
    /* By depth. The fewer bytes a branch has, the more it misses one. */
    static const int16_t ruled_out[NIBBLE_BITS] = {700, 1100, 2800, 8000};
    memset(self, 0, sizeof *self);
    for (unsigned nibble = 0; nibble < NIBBLES; nibble++) {
        nibble_path *const path = &self->paths[nibble];
        for (unsigned depth = 0; depth < NIBBLE_BITS; depth++) {
            const unsigned node = (NIBBLES + nibble) >> (NIBBLE_BITS - depth);
            const bool bit = nibble >> (NIBBLE_BITS - 1 - depth) & 1;
            const int sign = bit ? 1 : -1;
            path->mask[node] = UINT16_MAX;
            path->target[node] = bit ? FULL_ERROR : 0;
            path->trend[node] = (uint16_t)(sign * TREND_PUSH);
            path->ruled_out[node] = (uint16_t)(-sign * ruled_out[depth]);
        }
    }
}
