/* Estimates how large a number will be, which picks the distribution that codes it.
 *
 * A scale is a weighted sum of a few magnitudes that are known already, its features. Each position
 * in a block has weights of its own. They are learnt from the image, by a multiplicative rule: a
 * weight moves by the relative error, times its feature's part of the sum. That suits features of
 * any size, but needs a division, so after the first blocks only a sample is learnt from. */
#ifndef PLEAT_JPEG_SCALES_H
#define PLEAT_JPEG_SCALES_H

#include "plugins/jpeg/model/distribution.h"

enum {
    SCALE_BITS = 6, /* magnitudes and scales are in units of 2^-6 */
    MAX_MAGNITUDE = 255,
    CONSTANT_FEATURE = 16 << SCALE_BITS,
    LEVELS = 32,
    GROUP = 16 /* positions that are estimated together */
};

/* A feature or a weight for each position of a group. Weights are fractions of 2^16. */
typedef struct group_values {
    _Alignas(32) uint16_t at[GROUP];
} group_values;

/* Two levels to an octave. */
static ALWAYS_INLINE unsigned level_of(uint32_t scale)
{
    return 31 - (unsigned)__builtin_clz(scale * scale | 1);
}

/* Counts a block that uses some set of weights. Returns the rate to learn from it at, or 0. */
static ALWAYS_INLINE unsigned learning_rate(uint32_t *uses)
{
    enum { EARLY_USES = 64, EARLY_RATE = 64, SAMPLE_INTERVAL = 16, RATE = 16 };
    const uint32_t use = (*uses)++;
    if (use < T(6, EARLY_USES))
        return T(7, EARLY_RATE);
    return use % T(8, SAMPLE_INTERVAL) == 0 ? T(9, RATE) : 0;
}

/* Moves the `count` weights of one position towards giving `magnitude`. `rate` is out of 256. */
void learn_scale(group_values *weights, const group_values *features, size_t count, size_t position,
                 uint32_t magnitude, unsigned rate);

#endif
