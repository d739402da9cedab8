/* The operations of lanes_portable.h, which explains them, with AVX2 and BMI2. */
#ifndef PLEAT_JPEG_LANES_AVX2_H
#define PLEAT_JPEG_LANES_AVX2_H

#include "plugins/common/signed_lanes_avx2.h"

static LANES_INLINE lanes lanes_abs(lanes a)
{
    return _mm256_abs_epi16(a);
}

static LANES_INLINE lanes lanes_add_capped(lanes a, lanes b)
{
    return _mm256_adds_epu16(a, b);
}

static LANES_INLINE void lanes_sum_halves(lanes a, int32_t sums[2])
{
    a = _mm256_madd_epi16(a, lanes_of(1));
    a = _mm256_add_epi32(a, _mm256_shuffle_epi32(a, _MM_SHUFFLE(1, 0, 3, 2)));
    a = _mm256_add_epi32(a, _mm256_shuffle_epi32(a, _MM_SHUFFLE(2, 3, 0, 1)));
    sums[0] = _mm256_extract_epi32(a, 0);
    sums[1] = _mm256_extract_epi32(a, 4);
}

static LANES_INLINE uint32_t lanes_to_bits(lanes first, lanes second)
{
    const lanes bytes = _mm256_packs_epi16(first, second);
    return (uint32_t)_mm256_movemask_epi8(_mm256_permute4x64_epi64(bytes, _MM_SHUFFLE(3, 1, 2, 0)));
}

static LANES_INLINE lanes lanes_from_bits(uint16_t bits)
{
    const lanes own = _mm256_setr_epi16(1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096,
                                        8192, 16384, INT16_MIN);
    return _mm256_cmpeq_epi16(lanes_and(lanes_of(bits), own), own);
}

static LANES_INLINE size_t lanes_last_up_to(lanes a, const uint64_t *word)
{
    const lanes point = lanes_and(lanes_of((uint16_t)*word), lanes_of(INT16_MAX));
    return (size_t)_tzcnt_u32((uint32_t)_mm256_movemask_epi8(lanes_greater(a, point))) / 2 - 1;
}

static LANES_INLINE uint64_t low_bits(uint64_t word, size_t count)
{
    return _bzhi_u64(word, count);
}

static LANES_INLINE uint64_t without_lowest(uint64_t set, unsigned count)
{
    return _pdep_u64(UINT64_MAX << count, set);
}

static LANES_INLINE uint64_t deposit_bits(uint64_t bits, uint64_t set)
{
    return _pdep_u64(bits, set);
}

static LANES_INLINE uint64_t extract_bits(uint64_t bits, uint64_t set)
{
    return _pext_u64(bits, set);
}

#endif
