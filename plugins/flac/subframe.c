#include "plugins/flac/subframe.h"

#include "plugins/flac/lpc.h"

/* RFC 9639, section 9.2.5. */
static const predictor fixed_predictors[MAX_FIXED_ORDER + 1] = {
    {0, 0, {0}}, {1, 0, {1}}, {2, 0, {2, -1}}, {3, 0, {3, -3, 1}}, {4, 0, {4, -6, 4, -1}},
};

static bool cannot_overflow(const subframe *plan, const predictor *model)
{
    uint64_t weight = 0;
    for (unsigned j = 0; j < model->order; j++)
        weight += (fold(model->coefficients[j]) + 1) / 2;
    return plan->peak + (plan->peak * weight >> model->shift) < INT32_MAX;
}

/* Fills scratch->folded. Returns false if a residual is beyond the limits of section 9.2.7.3. */
static bool find_residuals(const subframe *plan, const predictor *model, subframe_scratch *scratch)
{
    memset(scratch->folded, 0, model->order * sizeof scratch->folded[0]);
    if (cannot_overflow(plan, model)) {
        scratch->kernels->predict(model, plan->samples, plan->count, scratch->folded);
        return true;
    }
    for (size_t at = model->order; at < plan->count; at++) {
        const int64_t residual = residual_at(model, plan->samples, at);
        if (residual > INT32_MAX || residual < -INT32_MAX)
            return false;
        scratch->folded[at] = fold((int32_t)residual);
    }
    return true;
}

/* The wasted bits are counted in unary. */
static size_t header_bits(const subframe *plan)
{
    return SUBFRAME_HEADER_BITS + plan->wasted_bits;
}

static void try_predictor(subframe *plan, subframe_scratch *scratch, subframe_type type,
                          const predictor *model)
{
    if (!find_residuals(plan, model, scratch))
        return;
    rice_plan rice;
    size_t bits = header_bits(plan) + (size_t)model->order * plan->depth +
                  rice_choose(&rice, scratch->kernels, scratch->folded, plan->count, model->order);
    if (type == SUBFRAME_LINEAR)
        bits += PRECISION_BITS + SHIFT_BITS + model->order * lpc_precision(model);
    if (bits >= plan->bits)
        return;
    plan->type = type;
    plan->bits = bits;
    plan->model = *model;
    plan->rice = rice;
}

void subframe_plan(subframe *plan, subframe_scratch *scratch, int32_t *samples, size_t count,
                   unsigned depth)
{
    const sample_survey survey = scratch->kernels->survey(samples, count);
    *plan = (subframe){.samples = samples, .count = count, .depth = depth};
    if (survey.lowest == survey.highest) {
        plan->type = SUBFRAME_CONSTANT;
        plan->bits = header_bits(plan) + depth;
        return;
    }
    const int wasted_bits = __builtin_ctz(survey.used_bits);
    for (size_t i = 0; wasted_bits > 0 && i < count; i++)
        samples[i] >>= wasted_bits;
    const int64_t below = -(int64_t)survey.lowest;
    plan->peak = (uint32_t)(below > survey.highest ? below : survey.highest) >> wasted_bits;
    plan->wasted_bits = (unsigned)wasted_bits;
    plan->depth -= plan->wasted_bits;
    plan->type = SUBFRAME_VERBATIM;
    plan->bits = header_bits(plan) + count * plan->depth;
    try_predictor(plan, scratch, SUBFRAME_FIXED,
                  &fixed_predictors[scratch->kernels->best_fixed_order(samples, count)]);
}

void subframe_try_linear(subframe *plan, subframe_scratch *scratch, unsigned max_order,
                         size_t start, size_t end)
{
    const size_t count = end - start;
    if (plan->type == SUBFRAME_CONSTANT || count <= max_order)
        return;
    if (scratch->taper_length != count / TAPER_SHARE) {
        scratch->taper_length = count / TAPER_SHARE;
        taper_fill(scratch->taper, scratch->taper_length);
    }
    scratch->kernels->window(plan->samples + start, count, plan->peak, scratch->taper,
                             scratch->windowed);
    memset(scratch->windowed + count, 0, WINDOWED_PADDING * sizeof scratch->windowed[0]);
    int64_t sums[MAX_ORDER + 1];
    scratch->kernels->autocorrelate(scratch->windowed, count, max_order, sums);
    predictor model;
    if (lpc_find(&model, sums, max_order, plan->count, plan->depth))
        try_predictor(plan, scratch, SUBFRAME_LINEAR, &model);
}

/* Writes signed numbers of up to 33 bits each. */
static void write_numbers(bit_sink *sink, const int32_t *numbers, size_t count, unsigned bits)
{
    for (size_t i = 0; i < count; i++)
        put_bits(sink, (uint64_t)(int64_t)numbers[i] & (((uint64_t)1 << bits) - 1), bits);
}

static void write_header(bit_sink *sink, const subframe *plan)
{
    const unsigned order_code = plan->type == SUBFRAME_FIXED    ? plan->model.order
                                : plan->type == SUBFRAME_LINEAR ? plan->model.order - 1
                                                                : 0;
    put_bits(sink, (plan->type + order_code) << 1 | (plan->wasted_bits > 0), SUBFRAME_HEADER_BITS);
    if (plan->wasted_bits > 0)
        put_bits(sink, 1, plan->wasted_bits);
}

void subframe_write(bit_sink *sink, const subframe *plan, subframe_scratch *scratch)
{
    write_header(sink, plan);
    if (plan->type == SUBFRAME_CONSTANT || plan->type == SUBFRAME_VERBATIM) {
        write_numbers(sink, plan->samples, plan->type == SUBFRAME_CONSTANT ? 1 : plan->count,
                      plan->depth);
        return;
    }
    const predictor *model = &plan->model;
    write_numbers(sink, plan->samples, model->order, plan->depth);
    if (plan->type == SUBFRAME_LINEAR) {
        const unsigned precision = lpc_precision(model);
        put_bits(sink, precision - 1, PRECISION_BITS);
        put_bits(sink, model->shift, SHIFT_BITS);
        write_numbers(sink, model->coefficients, model->order, precision);
    }
    find_residuals(plan, model, scratch);
    rice_write(sink, &plan->rice, scratch->folded, plan->count, model->order);
}
