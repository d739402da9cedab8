/* Linear prediction by the autocorrelation method, in fixed point.
 *
 * Schur's recursion turns the autocorrelation into reflection coefficients, and gives the energy of
 * the prediction error at each order. It suits fixed point, since no value in it exceeds the
 * signal's energy. A sample costs half the logarithm of that error, so the best order follows
 * without a trial. The step-up recursion then yields the predictor of that order.
 *
 * Rounding the coefficients to steps of 2^-s adds noise in proportion to the signal. With n samples
 * and a prediction gain of G, that costs as much as another bit for each coefficient would where
 * 2^2s = nG/12. So each predictor gets the precision that it repays. */
#include "plugins/flac/lpc.h"

enum {
    ENERGY_BITS = 60,      /* the signal's energy is scaled to this length */
    REFLECTION_BITS = 62,  /* the fraction of a reflection coefficient */
    COEFFICIENT_BITS = 30, /* that of a predictor's; the whole part is below 2^30 at any order */
    LOG_BITS = 16,         /* that of a logarithm */
    TYPICAL_PRECISION = 12,
    OVERSAMPLED_LOG_GAIN = 20, /* 60 dB */
    SHIFT_OFFSET = 4           /* log2(12), rounded */
};

typedef struct reflections {
    unsigned count;
    int64_t coefficients[MAX_ORDER];
    uint32_t log_errors[MAX_ORDER + 1]; /* for each order from 0 to `count` */
} reflections;

static uint64_t magnitude(int64_t value)
{
    return value < 0 ? -(uint64_t)value : (uint64_t)value;
}

/* Multiplies a value below 2^62 by a reflection coefficient, to within a few units. */
static int64_t scale(int64_t value, int64_t reflection)
{
    const int64_t low_mask = ((int64_t)1 << REFLECTION_BITS / 2) - 1;
    const int64_t value_high = value >> REFLECTION_BITS / 2;
    const int64_t reflection_high = reflection >> REFLECTION_BITS / 2;
    const int64_t middle =
        value_high * (reflection & low_mask) + (value & low_mask) * reflection_high;
    return value_high * reflection_high + (middle >> REFLECTION_BITS / 2);
}

/* Returns numerator / denominator, which is within (-1, 1), as a reflection coefficient. */
static int64_t divide(int64_t numerator, int64_t denominator)
{
    uint64_t remainder = magnitude(numerator);
    uint64_t quotient = 0;
    for (unsigned bit = 0; bit < REFLECTION_BITS; bit++) {
        remainder *= 2;
        const bool fits = remainder >= (uint64_t)denominator;
        remainder -= fits ? (uint64_t)denominator : 0;
        quotient = 2 * quotient + fits;
    }
    return numerator < 0 ? -(int64_t)quotient : (int64_t)quotient;
}

/* The binary logarithm of a value above 0. Squaring the mantissa gives each next bit. */
static uint32_t fixed_log2(uint64_t value)
{
    uint32_t result = bit_length(value) - 1;
    uint64_t mantissa = value << (63 - result) >> 32;
    for (unsigned bit = 0; bit < LOG_BITS; bit++) {
        mantissa = mantissa * mantissa >> 31;
        const uint32_t carry = (uint32_t)(mantissa >> 32);
        mantissa >>= carry;
        result = 2 * result + carry;
    }
    return result;
}

/* Schur's recursion. It stops early where rounding has left nothing to predict. */
static void find_reflections(reflections *found, const int64_t *sums, unsigned max_order)
{
    const unsigned length = bit_length((uint64_t)sums[0]);
    int64_t forward[MAX_ORDER + 1];
    int64_t backward[MAX_ORDER + 1];
    for (unsigned lag = 0; lag <= max_order; lag++) {
        forward[lag] = backward[lag] = length > ENERGY_BITS
                                           ? sums[lag] >> (length - ENERGY_BITS)
                                           : sums[lag] * ((int64_t)1 << (ENERGY_BITS - length));
    }
    uint64_t extent = 0;
    for (found->count = 0; backward[0] > 0; found->count++) {
        const unsigned order = found->count;
        found->log_errors[order] = fixed_log2((uint64_t)backward[0]);
        if (order == max_order || bit_length(extent) > ENERGY_BITS ||
            magnitude(forward[order + 1]) >= (uint64_t)backward[0])
            return;
        const int64_t reflection = divide(forward[order + 1], backward[0]);
        found->coefficients[order] = reflection;
        for (unsigned i = 0; order + i < max_order; i++) {
            const int64_t ahead = forward[order + 1 + i];
            forward[order + 1 + i] -= scale(backward[i], reflection);
            backward[i] -= scale(ahead, reflection);
            extent |= magnitude(forward[order + 1 + i]) | magnitude(backward[i]);
        }
    }
    found->count--;
}

/* Each order costs a coefficient, and a warm-up sample that is sent whole. */
static unsigned best_order(const reflections *found, size_t count, unsigned depth)
{
    unsigned best = 0;
    uint64_t least = UINT64_MAX;
    for (unsigned order = 1; order <= found->count; order++) {
        const uint64_t bits = (uint64_t)found->log_errors[order] * count / 2 +
                              ((uint64_t)order * (TYPICAL_PRECISION + depth / 2) << LOG_BITS);
        if (bits < least) {
            least = bits;
            best = order;
        }
    }
    return best;
}

static void step_up(const reflections *found, unsigned order, int64_t *coefficients)
{
    for (unsigned last = 0; last < order; last++) {
        const int64_t reflection = found->coefficients[last];
        for (unsigned i = 0; 2 * i < last; i++) {
            const int64_t near = coefficients[i];
            const int64_t far = coefficients[last - 1 - i];
            coefficients[i] = near - scale(far, reflection);
            coefficients[last - 1 - i] = far - scale(near, reflection);
        }
        coefficients[last] = reflection >> (REFLECTION_BITS - COEFFICIENT_BITS);
    }
}

/* Carries each rounding error into the next coefficient, which keeps the noise away from the low
 * frequencies, where sound has its energy. Oversampled sound has all of it there, and repays noise
 * shaping of the second order. */
static void quantise(predictor *model, const int64_t *coefficients, bool is_oversampled)
{
    const unsigned dropped_bits = COEFFICIENT_BITS - model->shift;
    const int64_t step = (int64_t)1 << dropped_bits;
    const int64_t limit = (1 << (MAX_PRECISION - 1)) - 1;
    int64_t error = 0;
    int64_t earlier_error = 0;
    for (unsigned i = 0; i < model->order; i++) {
        const int64_t wanted =
            coefficients[i] + (is_oversampled ? 2 * error - earlier_error : error);
        const int64_t nearest = (wanted + step / 2) >> dropped_bits;
        const int64_t kept = nearest > limit ? limit : nearest < -limit ? -limit : nearest;
        model->coefficients[i] = (int32_t)kept;
        earlier_error = error;
        error = wanted - kept * step;
    }
}

bool lpc_find(predictor *model, const int64_t *sums, unsigned max_order, size_t count,
              unsigned depth)
{
    if (sums[0] <= 0)
        return false;
    reflections found = {0};
    find_reflections(&found, sums, max_order);
    model->order = best_order(&found, count, depth);
    int64_t coefficients[MAX_ORDER];
    step_up(&found, model->order, coefficients);
    uint64_t extent = 0;
    for (unsigned i = 0; i < model->order; i++)
        extent |= magnitude(coefficients[i]);
    const int room = MAX_PRECISION - 1 + COEFFICIENT_BITS - (int)bit_length(extent);
    if (model->order == 0 || room < 0)
        return false;

    const int64_t log_gain = (int64_t)found.log_errors[0] - found.log_errors[model->order];
    int shift = ((int)((log_gain + fixed_log2(count)) >> LOG_BITS) - SHIFT_OFFSET) / 2;
    shift = shift < room ? shift : room;
    model->shift = shift < 0 ? 0 : shift > MAX_SHIFT ? MAX_SHIFT : (unsigned)shift;
    quantise(model, coefficients, log_gain >> LOG_BITS >= OVERSAMPLED_LOG_GAIN);
    return true;
}

unsigned lpc_precision(const predictor *model)
{
    uint32_t extent = 1;
    for (unsigned i = 0; i < model->order; i++)
        extent |= fold(model->coefficients[i]);
    return bit_length(extent);
}
