/* The operations of lanes_portable.h, which explains them, with AVX2. */
#ifndef PLEAT_CM_LANES_AVX2_H
#define PLEAT_CM_LANES_AVX2_H

#include "plugins/common/signed_lanes_avx2.h"

static LANES_INLINE lanes lanes_shift_right_signed(lanes a, int bits)
{
    return _mm256_srai_epi16(a, bits);
}

static LANES_INLINE lanes lanes_look_up(const uint8_t table[LANES], lanes indexes)
{
    /* An index with its top bit set gives 0, which clears each lane's high byte. */
    return _mm256_shuffle_epi8(lanes_load_halves(table, table),
                               _mm256_or_si256(indexes, lanes_of(INT16_MIN)));
}

static LANES_INLINE lanes lanes_by_depth(uint64_t fields)
{
    const lanes bytes = _mm256_setr_epi8(0, 1, 0, 1, 2, 3, 2, 3, 4, 5, 4, 5, 4, 5, 4, 5, 6, 7, 6, 7,
                                         6, 7, 6, 7, 6, 7, 6, 7, 6, 7, 6, 7);
    return _mm256_shuffle_epi8(_mm256_set1_epi64x((long long)fields), bytes);
}

#endif
