/* The two loops that multiply 32-bit samples into 64-bit sums. AVX2 does that for the even lanes of
 * a vector only, and a compiler shuffles the odd ones into place. Here they come from a second
 * load, one sample further on, which the next lag or coefficient needs anyway. */
#include "plugins/flac/kernels.h"

#if HAVE_TUNED_TARGET
#include <immintrin.h>

enum { LANES = 8, LAGS_AT_ONCE = 7 };

TARGET_TUNED static ALWAYS_INLINE __m256i load(const int32_t *from)
{
    return _mm256_loadu_si256((const __m256i *)from);
}

TARGET_TUNED static ALWAYS_INLINE __m256i add_even_products(__m256i sums, __m256i a, __m256i b)
{
    return _mm256_add_epi64(sums, _mm256_mul_epi32(a, b));
}

TARGET_TUNED void autocorrelate_avx2(const int32_t *windowed, size_t count, unsigned max_lag,
                                     int64_t *sums)
{
    for (size_t first = 0; first <= max_lag; first += LAGS_AT_ONCE) {
        __m256i lanes[LAGS_AT_ONCE] = {0};
        for (const int32_t *at = windowed; at < windowed + count; at += LANES) {
            const __m256i even = load(at);
            const __m256i odd = load(at + 1);
#pragma GCC unroll 7
            for (size_t i = 0; i < LAGS_AT_ONCE; i++) {
                lanes[i] = add_even_products(lanes[i], even, load(at + first + i));
                lanes[i] = add_even_products(lanes[i], odd, load(at + first + i + 1));
            }
        }
        for (size_t i = 0; i < LAGS_AT_ONCE && first + i <= max_lag; i++)
            sums[first + i] = lanes[i][0] + lanes[i][1] + lanes[i][2] + lanes[i][3];
    }
}

/* Stores eight folded residuals. Only the low half of each shifted sum is needed, and a logical
 * shift gives the same one as an arithmetic shift would. */
TARGET_TUNED static ALWAYS_INLINE void store_residuals(uint32_t *folded, const int32_t *samples,
                                                       __m256i even, __m256i odd, int shift)
{
    const __m256i predictions = _mm256_blend_epi32(_mm256_srli_epi64(even, shift),
                                                   _mm256_slli_epi64(odd, 32 - shift), 0xAA);
    const __m256i residuals = _mm256_sub_epi32(load(samples), predictions);
    _mm256_storeu_si256((__m256i *)folded, _mm256_xor_si256(_mm256_slli_epi32(residuals, 1),
                                                            _mm256_srai_epi32(residuals, 31)));
}

TARGET_TUNED void predict_avx2(const predictor *model, const int32_t *samples, size_t count,
                               uint32_t *folded)
{
    enum { VECTORS = 4, STEP = VECTORS * LANES };
    const size_t order = model->order;
    const int shift = (int)model->shift;
    size_t at = order;
    for (; at + STEP <= count; at += STEP) {
        __m256i even[VECTORS] = {0};
        __m256i odd[VECTORS] = {0};
        for (size_t j = 0; j < order; j++) {
            const __m256i coefficient = _mm256_set1_epi32(model->coefficients[j]);
            const int32_t *past = samples + at - 1 - j;
#pragma GCC unroll 4
            for (size_t i = 0; i < VECTORS; i++) {
                even[i] = add_even_products(even[i], coefficient, load(past + i * LANES));
                odd[i] = add_even_products(odd[i], coefficient, load(past + i * LANES + 1));
            }
        }
#pragma GCC unroll 4
        for (size_t i = 0; i < VECTORS; i++)
            store_residuals(folded + at + i * LANES, samples + at + i * LANES, even[i], odd[i],
                            shift);
    }
    for (; at < count; at++)
        folded[at] = fold((int32_t)residual_at(model, samples, at));
}
#endif
