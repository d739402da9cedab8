/* The operations of signed_lanes_portable.h, which explains them, with AVX2. */
#ifndef PLEAT_COMMON_SIGNED_LANES_AVX2_H
#define PLEAT_COMMON_SIGNED_LANES_AVX2_H

#include "plugins/common/lanes_avx2.h"

static LANES_INLINE lanes lanes_multiply(lanes a, lanes b)
{
    return _mm256_mullo_epi16(a, b);
}

static LANES_INLINE lanes lanes_greater(lanes a, lanes b)
{
    return _mm256_cmpgt_epi16(a, b);
}

static LANES_INLINE lanes lanes_times_sign(lanes a, lanes b)
{
    return _mm256_sign_epi16(a, b);
}

static LANES_INLINE lanes lanes_min(lanes a, lanes b)
{
    return _mm256_min_epu16(a, b);
}

static LANES_INLINE lanes lanes_add_clamped(lanes a, lanes b)
{
    return _mm256_adds_epi16(a, b);
}

static LANES_INLINE lanes lanes_scale(lanes a, lanes b)
{
    return _mm256_mulhrs_epi16(a, b);
}

#endif
