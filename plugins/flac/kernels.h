/* The encoder's loops over samples. Each has a portable and a tuned variant with the same results,
 * since all their arithmetic is exact. */
#ifndef PLEAT_FLAC_KERNELS_H
#define PLEAT_FLAC_KERNELS_H

#include "plugins/common/compiler.h"
#include "plugins/flac/format.h"

enum {
    MAX_BLOCK = 16384, /* the longest that the encoder writes */
    /* Windowed samples are within 2^WINDOWED_BITS, so that MAX_BLOCK squares add up to 2^62. */
    WINDOWED_BITS = 24,
    TAPER_SHARE = 4, /* a window rises over its first quarter, and falls over its last */
    /* The zeros that autocorrelate() needs behind its input: the longest lag, and two vectors. */
    WINDOWED_PADDING = MAX_ORDER + 16
};

/* Predicts sample i as the sum of coefficients[j] * sample[i - 1 - j], shifted right. */
typedef struct predictor {
    unsigned order;
    unsigned shift;
    int32_t coefficients[MAX_ORDER];
} predictor;

typedef struct sample_survey {
    int32_t lowest;
    int32_t highest;
    uint32_t used_bits; /* all samples ORed together */
} sample_survey;

typedef struct flac_kernels {
    sample_survey (*survey)(const int32_t *samples, size_t count);
    /* Returns the order of the fixed predictor whose residual seems least. */
    unsigned (*best_fixed_order)(const int32_t *samples, size_t count);
    /* Scales samples whose magnitudes are at most `peak` to WINDOWED_BITS, and fades them in and
     * out. `taper` has count / TAPER_SHARE weights. */
    void (*window)(const int32_t *samples, size_t count, uint32_t peak, const int32_t *taper,
                   int32_t *windowed);
    /* Fills in sums[0] to sums[max_lag]. */
    void (*autocorrelate)(const int32_t *windowed, size_t count, unsigned max_lag, int64_t *sums);
    /* Writes the folded residuals from folded[order] on. They must be known to fit 32 bits. */
    void (*predict)(const predictor *model, const int32_t *samples, size_t count, uint32_t *folded);
    /* Adds up each of `runs` runs of `length` values. */
    void (*sum_runs)(const uint32_t *values, size_t runs, size_t length, uint64_t *sums);
    /* Adds up the values, each shifted right. The sum must be known to fit. */
    uint32_t (*sum_shifted)(const uint32_t *values, size_t count, unsigned shift);
} flac_kernels;

const flac_kernels *kernels_for(const pleat_call *call);

/* The rising edge of a window: 3t^2 - 2t^3, which is close to a Tukey window's raised cosine. */
void taper_fill(int32_t *weights, size_t count);

void autocorrelate_avx2(const int32_t *windowed, size_t count, unsigned max_lag, int64_t *sums);
void predict_avx2(const predictor *model, const int32_t *samples, size_t count, uint32_t *folded);

/* The residual of samples[at], which must have `order` samples before it. */
static ALWAYS_INLINE int64_t residual_at(const predictor *model, const int32_t *samples, size_t at)
{
    int64_t sum = 0;
    for (size_t j = 0; j < model->order; j++)
        sum += (int64_t)model->coefficients[j] * samples[at - 1 - j];
    return samples[at] - (sum >> model->shift);
}

/* Maps 0, -1, 1, -2 and so on to 0, 1, 2, 3 (RFC 9639, section 9.2.7.2). */
static ALWAYS_INLINE uint32_t fold(int32_t residual)
{
    return (uint32_t)residual << 1 ^ (uint32_t)(residual >> 31);
}

#endif
