/* Estimates the chance of a yes by logistic regression, learning as it goes.
 *
 * The log odds are a fixed weighted sum of the logarithms of some counts, plus a bias for each of a
 * few circumstances. The sum suits most data, so a small block is served well at once. The biases
 * start at zero and pick up what is peculiar to the block. No step rounds a float, so every machine
 * gets the same bytes. */
#ifndef PLEAT_PPM_ESTIMATOR_H
#define PLEAT_PPM_ESTIMATOR_H

#include "plugins/common/range_coder.h"

#include <float.h>

enum {
    LOG_BITS = 8, /* logarithms are to base 2, with this many bits of fraction */
    LOG_ONE = 1 << LOG_BITS,
    WEIGHT_BITS = 6, /* of fraction in a weight */
    BIAS_BITS = 8,   /* of fraction in a bias, beyond LOG_BITS */
    RATE_ONE = 1024,
    MAX_LOG_ODDS = 14,
    CERTAIN = 1 << PROBABILITY_BITS,
};

/* A signed number, kept unsigned so that no input can make its arithmetic undefined. */
typedef uint32_t bias;

typedef struct estimate {
    bias *biases[3];
    uint32_t chance;
} estimate;

static inline unsigned at_most(unsigned value, unsigned limit)
{
    return value < limit ? value : limit;
}

/* Exact at powers of two, and straight between them. `value` is from 1 to 2^23. */
static inline int32_t rough_log(uint32_t value)
{
    /* A float holds such a value exactly, and its bits are the exponent and then the fraction. */
    const union {
        float number;
        int32_t bits;
    } exact = {(float)(int32_t)value};
    return (exact.bits >> (FLT_MANT_DIG - 1 - LOG_BITS)) - (FLT_MAX_EXP - 1) * LOG_ONE;
}

/* The chance at odds of 2^(step - MAX_LOG_ODDS) to 1. */
#define CHANCE(step)                                                                               \
    (uint16_t)(((uint64_t)CERTAIN << (step)) / ((1 << (step)) + (1 << MAX_LOG_ODDS)))
#define CHANCES(step) CHANCE(step), CHANCE((step) + 1), CHANCE((step) + 2), CHANCE((step) + 3)

static inline uint32_t chance_of_log_odds(int32_t log_odds)
{
    static const uint16_t chances[] = {CHANCES(0),  CHANCES(4),  CHANCES(8),  CHANCES(12),
                                       CHANCES(16), CHANCES(20), CHANCES(24), CHANCE(28)};
    const int32_t limit = MAX_LOG_ODDS * LOG_ONE - 1;
    const int32_t clamped = log_odds < -limit ? -limit : log_odds > limit ? limit : log_odds;
    const uint32_t point = (uint32_t)(clamped + limit + 1);
    const uint16_t *const step = &chances[point >> LOG_BITS];
    return step[0] + ((uint32_t)(step[1] - step[0]) * (point % LOG_ONE) >> LOG_BITS);
}

static inline estimate estimate_from(int32_t weighed, bias *first, bias *second, bias *third)
{
    const int32_t learned = (int32_t)(*first + *second + *third);
    return (estimate){{first, second, third},
                      chance_of_log_odds((weighed >> WEIGHT_BITS) + (learned >> BIAS_BITS))};
}

static inline void estimate_learn(const estimate *guess, bool yes, int32_t rate)
{
    const bias step = (bias)(((yes ? CERTAIN : 0) - (int32_t)guess->chance) * rate / RATE_ONE);
    *guess->biases[0] += step;
    *guess->biases[1] += step;
    *guess->biases[2] += step;
}

#endif
