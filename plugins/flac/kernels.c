/* Plain loops that a compiler can vectorise. The tuned variants are the same loops built for AVX2,
 * apart from the two of kernels_avx2.c. */
#include "plugins/flac/kernels.h"

/* The fraction of a window's weight. Its rounding is noise, which a coarser one would make loud
 * enough to spoil the predictors of oversampled sound. */
enum { WEIGHT_BITS = 30 };

enum { PREDICTED_AT_ONCE = 8 };

static ALWAYS_INLINE sample_survey survey(const int32_t *samples, size_t count)
{
    int32_t lowest = INT32_MAX;
    int32_t highest = INT32_MIN;
    uint32_t used_bits = 0;
    for (size_t i = 0; i < count; i++) {
        lowest = samples[i] < lowest ? samples[i] : lowest;
        highest = samples[i] > highest ? samples[i] : highest;
        used_bits |= (uint32_t)samples[i];
    }
    return (sample_survey){lowest, highest, used_bits};
}

static ALWAYS_INLINE uint32_t magnitude(uint32_t difference)
{
    return (int32_t)difference < 0 ? -difference : difference;
}

/* The fixed predictor of order n leaves the nth differences. Those of the loudest 32-bit samples
 * wrap around, which can only make the choice poorer. */
static ALWAYS_INLINE unsigned best_fixed_order(const int32_t *samples, size_t count)
{
    const uint32_t *x = (const uint32_t *)samples;
    uint64_t sums[MAX_FIXED_ORDER + 1] = {0};
    for (size_t i = MAX_FIXED_ORDER; i < count; i++) {
        const uint32_t first = x[i] - x[i - 1];
        const uint32_t first_before = x[i - 1] - x[i - 2];
        const uint32_t first_earlier = x[i - 2] - x[i - 3];
        const uint32_t second = first - first_before;
        const uint32_t second_before = first_before - first_earlier;
        const uint32_t second_earlier = first_earlier - (x[i - 3] - x[i - 4]);
        const uint32_t third = second - second_before;
        sums[0] += magnitude(x[i]);
        sums[1] += magnitude(first);
        sums[2] += magnitude(second);
        sums[3] += magnitude(third);
        sums[4] += magnitude(third - (second_before - second_earlier));
    }
    unsigned best = 0;
    for (unsigned order = 1; order <= MAX_FIXED_ORDER; order++)
        best = sums[order] < sums[best] ? order : best;
    return best;
}

void taper_fill(int32_t *weights, size_t count)
{
    const uint64_t one = 1 << WEIGHT_BITS;
    const uint64_t step = one / (count + 1);
    for (size_t i = 0; i < count; i++) {
        const uint64_t t = (i + 1) * step;
        weights[i] = (int32_t)((t * t >> WEIGHT_BITS) * (3 * one - 2 * t) >> WEIGHT_BITS);
    }
}

static ALWAYS_INLINE void window(const int32_t *samples, size_t count, uint32_t peak,
                                 const int32_t *taper, int32_t *restrict windowed)
{
    const unsigned shift = bit_length(peak) + WEIGHT_BITS - WINDOWED_BITS;
    const size_t edge = count / TAPER_SHARE;
    for (size_t i = 0; i < edge; i++) {
        const size_t mirrored = count - 1 - i;
        windowed[i] = (int32_t)((int64_t)samples[i] * taper[i] >> shift);
        windowed[mirrored] = (int32_t)((int64_t)samples[mirrored] * taper[i] >> shift);
    }
    const int32_t gain = shift < WEIGHT_BITS ? 1 << (WEIGHT_BITS - shift) : 1;
    const unsigned loss = shift > WEIGHT_BITS ? shift - WEIGHT_BITS : 0;
    for (size_t i = edge; i < count - edge; i++)
        windowed[i] = samples[i] * gain >> loss;
}

static void autocorrelate(const int32_t *windowed, size_t count, unsigned max_lag, int64_t *sums)
{
    for (size_t lag = 0; lag <= max_lag; lag++) {
        int64_t sum = 0;
        for (size_t i = 0; i < count; i++)
            sum += (int64_t)windowed[i] * windowed[i + lag];
        sums[lag] = sum;
    }
}

static void predict(const predictor *model, const int32_t *samples, size_t count,
                    uint32_t *restrict folded)
{
    size_t at = model->order;
    for (; at + PREDICTED_AT_ONCE <= count; at += PREDICTED_AT_ONCE) {
        int64_t sums[PREDICTED_AT_ONCE] = {0};
        for (size_t j = 0; j < model->order; j++) {
#pragma GCC unroll 8
            for (size_t i = 0; i < PREDICTED_AT_ONCE; i++)
                sums[i] += (int64_t)model->coefficients[j] * samples[at + i - 1 - j];
        }
#pragma GCC unroll 8
        for (size_t i = 0; i < PREDICTED_AT_ONCE; i++)
            folded[at + i] = fold((int32_t)(samples[at + i] - (sums[i] >> model->shift)));
    }
    for (; at < count; at++)
        folded[at] = fold((int32_t)residual_at(model, samples, at));
}

static ALWAYS_INLINE void sum_runs(const uint32_t *values, size_t runs, size_t length,
                                   uint64_t *sums)
{
    for (size_t run = 0; run < runs; run++, values += length) {
        uint64_t sum = 0;
        for (size_t i = 0; i < length; i++)
            sum += values[i];
        sums[run] = sum;
    }
}

static ALWAYS_INLINE uint32_t sum_shifted(const uint32_t *values, size_t count, unsigned shift)
{
    uint32_t sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[i] >> shift;
    return sum;
}

#if HAVE_TUNED_TARGET
TARGET_TUNED static sample_survey survey_tuned(const int32_t *samples, size_t count)
{
    return survey(samples, count);
}

TARGET_TUNED static unsigned best_fixed_order_tuned(const int32_t *samples, size_t count)
{
    return best_fixed_order(samples, count);
}

TARGET_TUNED static void window_tuned(const int32_t *samples, size_t count, uint32_t peak,
                                      const int32_t *taper, int32_t *restrict windowed)
{
    window(samples, count, peak, taper, windowed);
}

TARGET_TUNED static void sum_runs_tuned(const uint32_t *values, size_t runs, size_t length,
                                        uint64_t *sums)
{
    sum_runs(values, runs, length, sums);
}

TARGET_TUNED static uint32_t sum_shifted_tuned(const uint32_t *values, size_t count, unsigned shift)
{
    return sum_shifted(values, count, shift);
}
#endif

const flac_kernels *kernels_for(const pleat_call *call)
{
    static const flac_kernels portable = {
        survey, best_fixed_order, window, autocorrelate, predict, sum_runs, sum_shifted,
    };
#if HAVE_TUNED_TARGET
    static const flac_kernels tuned = {
        survey_tuned, best_fixed_order_tuned, window_tuned,      autocorrelate_avx2,
        predict_avx2, sum_runs_tuned,         sum_shifted_tuned,
    };
    return cpu_is_tuned(call) ? &tuned : &portable;
#else
    (void)call;
    return &portable;
#endif
}
