/* More operations on the vectors of lanes_portable.h, for codecs that compute with signs. This file
 * defines what each means, and signed_lanes_avx2.h gives the same results faster. Lanes are signed
 * unless it says otherwise. */
#ifndef PLEAT_COMMON_SIGNED_LANES_PORTABLE_H
#define PLEAT_COMMON_SIGNED_LANES_PORTABLE_H

#include "plugins/common/lanes_portable.h"

static LANES_INLINE lanes lanes_multiply(lanes a, lanes b)
{
    return (lanes){a.low * b.low, a.high * b.high};
}

static LANES_INLINE octet octet_greater(octet a, octet b)
{
    return (octet)((signed_octet)a > (signed_octet)b);
}

/* All ones where it holds, and 0 elsewhere. */
static LANES_INLINE lanes lanes_greater(lanes a, lanes b)
{
    return BY_HALVES(octet_greater, a, b);
}

static LANES_INLINE octet octet_times_sign(octet a, octet b)
{
    const octet negative = (octet)((signed_octet)b >> 15);
    return ((a ^ negative) - negative) & (octet)(b != 0);
}

/* `a` times -1, 0 or 1, as `b` is negative, zero or positive. */
static LANES_INLINE lanes lanes_times_sign(lanes a, lanes b)
{
    return BY_HALVES(octet_times_sign, a, b);
}

/* Unsigned. */
static LANES_INLINE lanes lanes_min(lanes a, lanes b)
{
    return BY_HALVES(octet_min, a, b);
}

static LANES_INLINE octet octet_add_clamped(octet a, octet b)
{
    const octet sum = a + b;
    const octet overflows = (octet)((signed_octet)((a ^ sum) & (b ^ sum)) >> 15);
    return sum ^ ((sum ^ ((a >> 15) + INT16_MAX)) & overflows);
}

/* The sum, but from INT16_MIN to INT16_MAX. */
static LANES_INLINE lanes lanes_add_clamped(lanes a, lanes b)
{
    return BY_HALVES(octet_add_clamped, a, b);
}

/* Compilers see one instruction in this loop. */
static LANES_INLINE octet octet_scale(octet a, octet b)
{
    int16_t x[HALF_LANES], y[HALF_LANES];
    memcpy(x, &a, sizeof x);
    memcpy(y, &b, sizeof y);
    for (size_t i = 0; i < HALF_LANES; i++)
        x[i] = (int16_t)(((x[i] * y[i] >> 14) + 1) >> 1);
    memcpy(&a, x, sizeof a);
    return a;
}

/* The product over 2^15, rounded to the nearest, and upwards from a half. */
static LANES_INLINE lanes lanes_scale(lanes a, lanes b)
{
    return BY_HALVES(octet_scale, a, b);
}

#endif
