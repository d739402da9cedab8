/* Vectors of sixteen 16-bit lanes, for any processor. This file defines what each operation means,
 * and lanes_avx2.h gives the same results faster. Arithmetic wraps unless it says otherwise. A
 * codec adds the operations that it alone needs, in a pair of headers of its own.
 *
 * A vector is two of the compiler's own, of a size that SSE2 and NEON have. */
#ifndef PLEAT_COMMON_LANES_PORTABLE_H
#define PLEAT_COMMON_LANES_PORTABLE_H

#include "plugins/common/compiler.h"
#include "plugins/common/lanes.h"

#include <stdint.h>
#include <string.h>

#if defined(__SSE2__)
#include <emmintrin.h>
#endif

/* For every function that handles vectors. */
#define LANES_TARGET
#define LANES_INLINE ALWAYS_INLINE LANES_TARGET

typedef uint16_t octet __attribute__((vector_size(LANES)));
typedef int16_t signed_octet __attribute__((vector_size(LANES)));

typedef struct lanes {
    octet low;
    octet high;
} lanes;

/* Applies a function of two octets to both halves. */
#define BY_HALVES(function, a, b)                                                                  \
    ((lanes){function((a).low, (b).low), function((a).high, (b).high)})

static LANES_INLINE octet octet_fraction(octet a, octet b)
{
#if defined(__SSE2__)
    return (octet)_mm_mulhi_epu16((__m128i)a, (__m128i)b);
#else
    typedef uint32_t wide __attribute__((vector_size(2 * sizeof(octet))));
    return __builtin_convertvector(
        __builtin_convertvector(a, wide) * __builtin_convertvector(b, wide) >> 16, octet);
#endif
}

/* By how much `a` exceeds `b`, or 0. */
static LANES_INLINE octet octet_excess(octet a, octet b)
{
#if defined(__SSE2__)
    return (octet)_mm_subs_epu16((__m128i)a, (__m128i)b);
#else
    return (a - b) & (octet)(a > b);
#endif
}

static LANES_INLINE octet octet_min(octet a, octet b)
{
    return a - octet_excess(a, b);
}

/* The sum of the unsigned lanes, if it is below 2^16. */
static LANES_INLINE uint32_t octet_small_sum(octet a)
{
    typedef uint64_t word_pair __attribute__((vector_size(sizeof(octet))));
    const word_pair words = (word_pair)a;
    /* The product adds up four lanes in its top one. */
    return (uint32_t)((words[0] + words[1]) * UINT64_C(0x0001000100010001) >> 48);
}

static LANES_INLINE lanes lanes_load_halves(const void *low, const void *high)
{
    lanes a;
    memcpy(&a.low, low, sizeof a.low);
    memcpy(&a.high, high, sizeof a.high);
    return a;
}

static LANES_INLINE lanes lanes_load(const void *from)
{
    return lanes_load_halves(from, (const uint16_t *)from + HALF_LANES);
}

static LANES_INLINE void lanes_store(void *to, lanes a)
{
    memcpy(to, &a.low, sizeof a.low);
    memcpy((uint16_t *)to + HALF_LANES, &a.high, sizeof a.high);
}

static LANES_INLINE lanes lanes_of(int value)
{
    const octet all = (octet){0} + (uint16_t)value;
    return (lanes){all, all};
}

static LANES_INLINE lanes lanes_add(lanes a, lanes b)
{
    return (lanes){a.low + b.low, a.high + b.high};
}

static LANES_INLINE lanes lanes_subtract(lanes a, lanes b)
{
    return (lanes){a.low - b.low, a.high - b.high};
}

static LANES_INLINE lanes lanes_and(lanes a, lanes b)
{
    return (lanes){a.low & b.low, a.high & b.high};
}

static LANES_INLINE lanes lanes_shift_left(lanes a, int bits)
{
    return (lanes){a.low << bits, a.high << bits};
}

/* Unsigned. */
static LANES_INLINE lanes lanes_shift_right(lanes a, int bits)
{
    return (lanes){a.low >> bits, a.high >> bits};
}

/* The unsigned product over 2^16, rounded down. */
static LANES_INLINE lanes lanes_fraction(lanes a, lanes b)
{
    return BY_HALVES(octet_fraction, a, b);
}

#endif
