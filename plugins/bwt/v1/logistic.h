/* Predicts a yes-or-no answer as a sum of weights.
 *
 * Each thing that is known picks one weight from its own table. The sum is the logarithm of the
 * odds, and afterwards every weight moves against the error. That is logistic regression: it learns
 * how much each table adds to the others, as a mixer of counters would, but costs one load and one
 * addition for each. Weights wrap, which a hostile payload can bring about, but harmlessly. */
#ifndef PLEAT_BWT_V1_LOGISTIC_H
#define PLEAT_BWT_V1_LOGISTIC_H

#include "plugins/bwt/v1/arithmetic.h"

/* 2048 multiplies the odds by e. */
typedef int16_t weight;

enum {
    MAX_TERMS = 5,
    CURVE_SHIFT = 6,
    /* No sum reaches past the curve, so none needs clamping. */
    CURVE_REACH = MAX_TERMS << (15 - CURVE_SHIFT),
    STEP_SHIFT = 18,
};

typedef struct logistic_curve {
    uint16_t chances[2 * CURVE_REACH];
} logistic_curve;

/* A guess is only built and used inline, where its loops unroll and it stays in registers. */
typedef struct guess {
    weight *terms[MAX_TERMS];
    unsigned count;
    unsigned quick_count; /* the first terms follow local changes, and take double steps */
    uint32_t chance;
} guess;

/* Hides where a pointer came from. A compiler otherwise keeps its parts and the weight apart, in
 * more registers than there are, and puts the address together a second time to learn. */
#define SETTLE(pointer) __asm__ volatile("" : "+r"(pointer))

static ALWAYS_INLINE guess weigh(const logistic_curve *curve, guess made)
{
    ptrdiff_t sum = 0;
#pragma GCC unroll 5
    for (unsigned i = 0; i < made.count; i++) {
        SETTLE(made.terms[i]);
        sum += *made.terms[i];
    }
    made.chance = curve->chances[CURVE_REACH + (sum >> CURVE_SHIFT)];
    return made;
}

static ALWAYS_INLINE void learn(guess made, int32_t rate, bool answer)
{
    const int32_t error = (int32_t)answer * CERTAIN - (int32_t)made.chance;
    const int32_t step = (error * rate + (1 << (STEP_SHIFT - 1))) >> STEP_SHIFT;
#pragma GCC unroll 5
    for (unsigned i = 0; i < made.count; i++) {
        SETTLE(made.terms[i]);
        *made.terms[i] = (weight)(*made.terms[i] + (i < made.quick_count ? 2 * step : step));
    }
}

#endif
