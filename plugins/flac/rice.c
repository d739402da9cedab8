/* A value costs k + 1 bits under the Rice parameter k, and one more for each 2^k in it. So the sum
 * of a partition's values gives its best parameter and nearly its cost. The sums are taken once,
 * for the smallest partitions, and added in pairs for each coarser division. */
#include "plugins/flac/rice.h"

enum {
    MIN_PARTITION = 64, /* shorter ones hardly ever repay their parameters */
    MAX_PUT_BITS = 56   /* for one put_bits() */
};

/* Returns the estimated bits of `count` values that add up to `sum`, under the best parameter. */
static uint64_t choose_parameter(uint64_t sum, size_t count, uint8_t *parameter)
{
    if (sum == 0) {
        *parameter = ALL_ZERO;
        return ESCAPE_WIDTH_BITS;
    }
    /* Shifting a value right by k drops (2^k - 1) / 2 on average. With that, k + 1 beats k as long
     * as `adjusted` is above count * 2^(k + 1). */
    const uint64_t adjusted = sum + count / 2;
    const int excess = (int)bit_length(adjusted) - (int)bit_length(count);
    unsigned k = excess > 1 ? (unsigned)excess - 1 : 0;
    k += adjusted > (uint64_t)count << (k + 1);
    k = k < MAX_PARAMETER ? k : MAX_PARAMETER;
    *parameter = (uint8_t)k;
    return count * (k + 1) + (adjusted >> k) - count / 2;
}

/* Fills in the plan for its partition order, and returns its estimated bits. */
static uint64_t choose_parameters(rice_plan *plan, const uint64_t *sums, size_t count,
                                  unsigned warm_up)
{
    const size_t partitions = (size_t)1 << plan->partition_order;
    const size_t length = count >> plan->partition_order;
    uint64_t bits = 0;
    bool is_wide = false;
    for (size_t i = 0; i < partitions; i++) {
        bits += choose_parameter(sums[i], i == 0 ? length - warm_up : length, &plan->parameters[i]);
        is_wide |= plan->parameters[i] != ALL_ZERO && plan->parameters[i] > MAX_NARROW_PARAMETER;
    }
    plan->parameter_bits = NARROW_PARAMETER_BITS + is_wide;
    return bits + partitions * plan->parameter_bits;
}

static size_t exact_bits(const rice_plan *plan, const flac_kernels *kernels, const uint32_t *folded,
                         size_t count, unsigned warm_up)
{
    const size_t length = count >> plan->partition_order;
    size_t bits = RICE_METHOD_BITS + PARTITION_ORDER_BITS;
    for (size_t i = 0; i < (size_t)1 << plan->partition_order; i++) {
        const unsigned k = plan->parameters[i];
        bits += plan->parameter_bits;
        if (k == ALL_ZERO)
            bits += ESCAPE_WIDTH_BITS;
        else
            bits += (i == 0 ? length - warm_up : length) * (k + 1) +
                    kernels->sum_shifted(folded + i * length, length, k);
    }
    return bits;
}

/* Partitions must be of one length, and longer than the warm-up. */
static unsigned finest_order(size_t count, unsigned warm_up)
{
    unsigned order = 0;
    for (; order < MAX_PARTITION_ORDER && count % 2 == 0; order++) {
        count /= 2;
        if (count < MIN_PARTITION || count <= warm_up)
            break;
    }
    return order;
}

size_t rice_choose(rice_plan *plan, const flac_kernels *kernels, const uint32_t *folded,
                   size_t count, unsigned warm_up)
{
    rice_plan trial = {.partition_order = finest_order(count, warm_up)};
    uint64_t sums[MAX_PARTITIONS];
    kernels->sum_runs(folded, (size_t)1 << trial.partition_order, count >> trial.partition_order,
                      sums);
    uint64_t least = choose_parameters(&trial, sums, count, warm_up);
    *plan = trial;
    while (trial.partition_order > 0) {
        trial.partition_order--;
        for (size_t i = 0; i < (size_t)1 << trial.partition_order; i++)
            sums[i] = sums[2 * i] + sums[2 * i + 1];
        const uint64_t bits = choose_parameters(&trial, sums, count, warm_up);
        if (bits <= least) {
            least = bits;
            *plan = trial;
        }
    }
    return exact_bits(plan, kernels, folded, count, warm_up);
}

/* A value is its high part in zeros, a one, and its low k bits. */
static void write_values(bit_sink *shared, const uint32_t *values, size_t count, unsigned k)
{
    bit_sink sink = *shared; /* a copy can stay in registers */
    const uint32_t stop_bit = 1U << k;
    for (size_t i = 0; i < count; i++) {
        uint32_t length = (values[i] >> k) + 1 + k;
        for (; UNLIKELY(length > MAX_PUT_BITS); length -= 8)
            put_bits(&sink, 0, 8);
        put_bits(&sink, stop_bit | (values[i] & (stop_bit - 1)), length);
    }
    *shared = sink;
}

void rice_write(bit_sink *sink, const rice_plan *plan, const uint32_t *folded, size_t count,
                unsigned warm_up)
{
    const size_t length = count >> plan->partition_order;
    put_bits(sink, plan->parameter_bits - NARROW_PARAMETER_BITS, RICE_METHOD_BITS);
    put_bits(sink, plan->partition_order, PARTITION_ORDER_BITS);
    for (size_t i = 0; i < (size_t)1 << plan->partition_order; i++) {
        const size_t start = i == 0 ? warm_up : i * length;
        if (plan->parameters[i] == ALL_ZERO) {
            put_bits(sink, (1U << plan->parameter_bits) - 1, plan->parameter_bits);
            put_bits(sink, 0, ESCAPE_WIDTH_BITS);
        } else {
            put_bits(sink, plan->parameters[i], plan->parameter_bits);
            write_values(sink, folded + start, (i + 1) * length - start, plan->parameters[i]);
        }
    }
}
