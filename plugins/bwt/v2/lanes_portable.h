/* The vector operations that the model needs beyond those of common/lanes_portable.h. This file
 * defines what each means, and lanes_avx2.h gives the same results faster. Lanes are unsigned. */
#ifndef PLEAT_BWT_V2_LANES_PORTABLE_H
#define PLEAT_BWT_V2_LANES_PORTABLE_H

#include "plugins/bwt/v2/model.h"
#include "plugins/common/lanes_portable.h"

/* Compilers see a single shuffle in this. */
#define PICK(from, a, b, c, d, e, f, g, h)                                                         \
    ((octet){(from)[a], (from)[b], (from)[c], (from)[d], (from)[e], (from)[f], (from)[g],          \
             (from)[h]})

/* The address is aligned as a row is. */
static LANES_INLINE lanes lanes_load_aligned(const uint16_t *from)
{
    return lanes_load(__builtin_assume_aligned(from, sizeof(row)));
}

static LANES_INLINE lanes lanes_or(lanes a, lanes b)
{
    return (lanes){a.low | b.low, a.high | b.high};
}

static LANES_INLINE lanes lanes_xor(lanes a, lanes b)
{
    return (lanes){a.low ^ b.low, a.high ^ b.high};
}

static LANES_INLINE lanes lanes_max(lanes a, lanes b)
{
    return (lanes){b.low + octet_excess(a.low, b.low), b.high + octet_excess(a.high, b.high)};
}

/* All ones where the top bit is set, and 0 elsewhere. */
static LANES_INLINE lanes lanes_sign(lanes a)
{
    return (lanes){(octet)((signed_octet)a.low >> 15), (octet)((signed_octet)a.high >> 15)};
}

/* Twice the value, but at most UINT16_MAX. */
static LANES_INLINE lanes lanes_double(lanes a)
{
    return lanes_or(lanes_add(a, a), lanes_sign(a));
}

/* The product of fractions of 2^15, rounded to the nearest. Both must be below 2^15, which
 * makes this quicker with SSE2 than the signed lanes_scale() of the jpeg codec. */
static LANES_INLINE lanes lanes_scale(lanes a, lanes b)
{
    const lanes twice = lanes_fraction(lanes_add(a, a), lanes_add(b, b));
    return lanes_shift_right(lanes_add(twice, lanes_of(1)), 1);
}

/* The smallest value, in every lane. */
static LANES_INLINE lanes lanes_least(lanes a)
{
    octet least = octet_min(a.low, a.high);
    least = octet_min(least, PICK(least, 4, 5, 6, 7, 0, 1, 2, 3));
    least = octet_min(least, PICK(least, 2, 3, 0, 1, 6, 7, 4, 5));
    least = octet_min(least, PICK(least, 1, 0, 3, 2, 5, 4, 7, 6));
    return (lanes){least, least};
}

static LANES_INLINE uint32_t lanes_last(lanes a)
{
    return a.high[7];
}

/* Each lane gets the value of the one before, and the first gets 0. */
static LANES_INLINE lanes lanes_previous(lanes a)
{
#if defined(__SSE2__)
    const __m128i low = (__m128i)a.low;
    return (lanes){(octet)_mm_slli_si128(low, 2),
                   (octet)(_mm_slli_si128((__m128i)a.high, 2) | _mm_srli_si128(low, 14))};
#else
    lanes moved = {PICK(a.low, 7, 0, 1, 2, 3, 4, 5, 6), PICK(a.high, 7, 0, 1, 2, 3, 4, 5, 6)};
    moved.high[0] = moved.low[0];
    moved.low[0] = 0;
    return moved;
#endif
}

/* All ones in the upper half of each group of 2 * `half` lanes. */
static LANES_INLINE lanes upper_halves(size_t half)
{
    const octet index = {0, 1, 2, 3, 4, 5, 6, 7};
    return (lanes){(octet)((index & (uint16_t)half) != 0),
                   (octet)(((index + 8) & (uint16_t)half) != 0)};
}

/* Each lane of upper_halves() gets the last value of its lower half. Others do not matter. */
static LANES_INLINE lanes scan_terms(lanes a, size_t half)
{
    if (half == 1)
        return (lanes){PICK(a.low, 0, 0, 2, 2, 4, 4, 6, 6), PICK(a.high, 0, 0, 2, 2, 4, 4, 6, 6)};
    if (half == 2)
        return (lanes){PICK(a.low, 1, 1, 1, 1, 5, 5, 5, 5), PICK(a.high, 1, 1, 1, 1, 5, 5, 5, 5)};
    if (half == 4)
        return (lanes){PICK(a.low, 3, 3, 3, 3, 3, 3, 3, 3), PICK(a.high, 3, 3, 3, 3, 3, 3, 3, 3)};
    return (lanes){a.low, PICK(a.low, 7, 7, 7, 7, 7, 7, 7, 7)};
}

/* Each lane gets the sum of itself and all before it. */
static LANES_INLINE lanes lanes_running_sum(lanes a)
{
#pragma GCC unroll 4
    for (size_t half = 1; half < LANES; half *= 2)
        a = lanes_add(a, lanes_and(scan_terms(a, half), upper_halves(half)));
    return a;
}

/* A step of Sklansky's scan, on groups of 2 * `half` lanes: each lane of a group's upper half gets
 * the last value of the lower half, whose own lanes get UINT16_MAX. */
static LANES_INLINE lanes lanes_scan_factors(lanes a, size_t half)
{
    return lanes_or(scan_terms(a, half), lanes_xor(upper_halves(half), lanes_of(UINT16_MAX)));
}

/* The first lane that is above `value`, or the last if none is. Lanes must rise, and all numbers be
 * below 2^15. */
static LANES_INLINE size_t lanes_first_above(lanes a, uint32_t value)
{
    const int16_t bound = (int16_t)value;
    const signed_octet above = -((signed_octet)a.low > bound) - ((signed_octet)a.high > bound);
    const size_t count = octet_small_sum((octet)above);
    return LANES - count - (count == 0);
}

#undef PICK

#endif
