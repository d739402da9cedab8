/* The operations of lanes_portable.h, which explains them, with AVX2. */
#ifndef PLEAT_BWT_V2_LANES_AVX2_H
#define PLEAT_BWT_V2_LANES_AVX2_H

#include "plugins/bwt/v2/model.h"
#include "plugins/common/lanes_avx2.h"

static LANES_INLINE lanes lanes_load_aligned(const uint16_t *from)
{
    return _mm256_load_si256((const __m256i *)from);
}

static LANES_INLINE lanes lanes_or(lanes a, lanes b)
{
    return _mm256_or_si256(a, b);
}

static LANES_INLINE lanes lanes_xor(lanes a, lanes b)
{
    return _mm256_xor_si256(a, b);
}

static LANES_INLINE lanes lanes_max(lanes a, lanes b)
{
    return _mm256_max_epu16(a, b);
}

static LANES_INLINE lanes lanes_sign(lanes a)
{
    return _mm256_srai_epi16(a, 15);
}

static LANES_INLINE lanes lanes_double(lanes a)
{
    return _mm256_adds_epu16(a, a);
}

static LANES_INLINE lanes lanes_scale(lanes a, lanes b)
{
    return _mm256_mulhrs_epi16(a, b);
}

static LANES_INLINE lanes lanes_least(lanes a)
{
    const __m128i half = _mm_min_epu16(_mm256_castsi256_si128(a), _mm256_extracti128_si256(a, 1));
    return _mm256_broadcastw_epi16(_mm_minpos_epu16(half));
}

static LANES_INLINE uint32_t lanes_last(lanes a)
{
    return (uint16_t)_mm256_extract_epi16(a, LANES - 1);
}

/* Moves the lower eight lanes to the upper eight, and clears them. */
static LANES_INLINE lanes raise_lower_half(lanes a)
{
    return _mm256_permute2x128_si256(a, a, 0x08);
}

static LANES_INLINE lanes lanes_previous(lanes a)
{
    return _mm256_alignr_epi8(a, raise_lower_half(a), 14);
}

/* As lanes_scan_factors(), but with 0 in the lower halves. A negative index picks a 0. */
static LANES_INLINE lanes scan_terms(lanes a, size_t half)
{
    enum { NONE = -1, L1 = 0x0302, L3 = 0x0706, L5 = 0x0B0A, L7 = 0x0F0E };
    if (half == 1)
        return _mm256_slli_epi32(a, 16);
    if (half == 8)
        return raise_lower_half(_mm256_shuffle_epi8(a, lanes_of(L7)));
    const lanes by_fours = _mm256_setr_epi16(NONE, NONE, L1, L1, NONE, NONE, L5, L5, NONE, NONE, L1,
                                             L1, NONE, NONE, L5, L5);
    const lanes by_eights = _mm256_setr_epi16(NONE, NONE, NONE, NONE, L3, L3, L3, L3, NONE, NONE,
                                              NONE, NONE, L3, L3, L3, L3);
    return _mm256_shuffle_epi8(a, half == 2 ? by_fours : by_eights);
}

static LANES_INLINE lanes lanes_running_sum(lanes a)
{
    a = lanes_add(a, scan_terms(a, 1));
    a = lanes_add(a, scan_terms(a, 2));
    a = lanes_add(a, scan_terms(a, 4));
    return lanes_add(a, scan_terms(a, 8));
}

static LANES_INLINE lanes lanes_scan_factors(lanes a, size_t half)
{
    const lanes index = _mm256_setr_epi16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    const lanes lower = _mm256_cmpeq_epi16(lanes_and(index, lanes_of((int)half)), lanes_of(0));
    return lanes_or(scan_terms(a, half), lower);
}

static LANES_INLINE size_t lanes_first_above(lanes a, uint32_t value)
{
    const uint32_t above =
        (uint32_t)_mm256_movemask_epi8(_mm256_cmpgt_epi16(a, lanes_of((int)value)));
    return _tzcnt_u32(above | 1U << (2 * LANES - 1)) / 2;
}

#endif
