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
    COARSE_BITS = 4, /* a scale picks a distribution in these units */
    COARSE_SCALES = 4096,
    LEVELS = 24,
    GROUP = 16 /* positions that are estimated together */
};

/* A feature or a weight for each position of a group. Weights are fractions of 2^16. */
typedef struct group_values {
    _Alignas(32) uint16_t at[GROUP];
} group_values;

/* The wait between two lessons grows by a block with every so many of them. */
enum { LESSONS_PER_WAIT = 64, MAX_WAIT = 46, EARLY_LESSONS = 512, EARLY_RATE = 24, LATE_RATE = 10 };

static ALWAYS_INLINE int64_t clamp(int64_t value, int64_t least, int64_t most)
{
    return value < least ? least : value > most ? most : value;
}

/* Which of the blocks that use some set of weights are learnt from. */
typedef struct learning {
    uint16_t lessons;
    uint16_t wait; /* blocks until the next */
} learning;

/* Counts a block. Returns the rate to learn from it at, or 0. */
static ALWAYS_INLINE unsigned learning_rate(learning *l)
{
    if (LIKELY(l->wait > 0)) {
        l->wait--;
        return 0;
    }
    l->wait = (uint16_t)(l->lessons / LESSONS_PER_WAIT);
    if (l->wait < MAX_WAIT)
        l->lessons++;
    return l->lessons < EARLY_LESSONS ? EARLY_RATE : LATE_RATE;
}

/* Moves the `count` weights of one position towards giving `magnitude`. `rate` is out of 256. */
void learn_scale(group_values *weights, const group_values *features, size_t count, size_t position,
                 uint32_t magnitude, unsigned rate);

#endif
