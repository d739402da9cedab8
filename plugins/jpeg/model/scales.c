#include "plugins/jpeg/model/scales.h"

enum {
    EXTRA_BITS = 6,             /* of precision in the terms of a sum */
    DAMPING = 40 << EXTRA_BITS, /* keeps errors at tiny scales from counting too much */
    MAX_RELATIVE_ERROR = 4,
    GAIN_BITS = 28,
    RATE_BITS = 8,
    MIN_WEIGHT = 32
};

static int64_t term_of(uint32_t weight, uint32_t feature)
{
    return weight * feature >> (16 - EXTRA_BITS);
}

void learn_scale(group_values *weights, const group_values *features, size_t count, size_t position,
                 uint32_t magnitude, unsigned rate)
{
    int64_t sum = 1;
    for (size_t i = 0; i < count; i++)
        sum += term_of(weights[i].at[position], features[i].at[position]);
    const int64_t damped = sum + DAMPING;
    int64_t error = ((int64_t)magnitude << EXTRA_BITS) - sum;
    error = error < MAX_RELATIVE_ERROR * damped ? error : MAX_RELATIVE_ERROR * damped;
    const int64_t gain = error * rate * (INT64_C(1) << GAIN_BITS) / (damped * sum);

    for (size_t i = 0; i < count; i++) {
        const int64_t old = weights[i].at[position];
        const int64_t change = old * gain * term_of((uint32_t)old, features[i].at[position]);
        const int64_t weight = old + (((change >> (GAIN_BITS + RATE_BITS - 1)) + 1) >> 1);
        weights[i].at[position] = (uint16_t)clamp(weight, MIN_WEIGHT, UINT16_MAX);
    }
}
