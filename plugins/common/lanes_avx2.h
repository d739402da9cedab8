/* The operations of lanes_portable.h, which explains them, with AVX2. */
#ifndef PLEAT_COMMON_LANES_AVX2_H
#define PLEAT_COMMON_LANES_AVX2_H

#include "plugins/common/compiler.h"
#include "plugins/common/lanes.h"

#include <immintrin.h>

#define LANES_TARGET TARGET_TUNED
#define LANES_INLINE ALWAYS_INLINE LANES_TARGET

typedef __m256i lanes;

static LANES_INLINE lanes lanes_load_halves(const void *low, const void *high)
{
    return _mm256_loadu2_m128i(high, low);
}

static LANES_INLINE lanes lanes_load(const void *from)
{
    return _mm256_loadu_si256(from);
}

static LANES_INLINE void lanes_store(void *to, lanes a)
{
    _mm256_storeu_si256(to, a);
}

static LANES_INLINE lanes lanes_of(int value)
{
    return _mm256_set1_epi16((short)value);
}

static LANES_INLINE lanes lanes_add(lanes a, lanes b)
{
    return _mm256_add_epi16(a, b);
}

static LANES_INLINE lanes lanes_subtract(lanes a, lanes b)
{
    return _mm256_sub_epi16(a, b);
}

static LANES_INLINE lanes lanes_and(lanes a, lanes b)
{
    return _mm256_and_si256(a, b);
}

static LANES_INLINE lanes lanes_shift_left(lanes a, int bits)
{
    return _mm256_slli_epi16(a, bits);
}

static LANES_INLINE lanes lanes_shift_right(lanes a, int bits)
{
    return _mm256_srli_epi16(a, bits);
}

static LANES_INLINE lanes lanes_fraction(lanes a, lanes b)
{
    return _mm256_mulhi_epu16(a, b);
}

#endif
