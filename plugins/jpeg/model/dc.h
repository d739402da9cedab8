/* The last stage: the DC coefficients.
 *
 * As in edges.h, the border with the block to the left gives a prediction, from the top rows of
 * both blocks, and the border with the block above gives another, from their left columns. Of the
 * two, the one that has lately done better counts more. Where they disagree, the scale is larger.
 *
 * Include this after one of the lanes headers. */
#ifndef PLEAT_JPEG_DC_H
#define PLEAT_JPEG_DC_H

#include "plugins/jpeg/model/steps.h"

enum { FROM_LEFT, FROM_ABOVE, SIDES };
enum { LEAST_DOUBT = 8, BLEND_BITS = 8, RECIPROCAL_BITS = 15, DC_PACE = 8 };
enum { MAX_DC_PREDICTION = 1 << (COEFFICIENT_BITS + PREDICTION_BITS) };

/* Predictions are in units of PREDICTION_BITS. */
typedef struct dc_forecast {
    lanes own; /* the predictor's inputs */
    lanes neighbour;
    int32_t sides[SIDES];
    int32_t prediction;
    uint32_t means; /* the sum of those to the left and above */
    uint32_t side_means[SIDES];
    group_values features[DC_FEATURES]; /* in position 0 */
} dc_forecast;

static LANES_INLINE int32_t rounded_shift(int64_t value, int bits)
{
    return (int32_t)((value + (1 << (bits - 1))) >> bits);
}

/* Each side counts by how badly the other has done. */
static LANES_INLINE int32_t blend_sides(const dc_forecast *f)
{
    const uint32_t left_doubt = f->side_means[FROM_LEFT] + LEAST_DOUBT;
    const uint32_t above_doubt = f->side_means[FROM_ABOVE] + LEAST_DOUBT;
    const int64_t above_share = (left_doubt << BLEND_BITS) / (left_doubt + above_doubt);
    const int32_t difference = f->sides[FROM_ABOVE] - f->sides[FROM_LEFT];
    return (int32_t)clamp(f->sides[FROM_LEFT] + rounded_shift(difference * above_share, BLEND_BITS),
                          -MAX_DC_PREDICTION, MAX_DC_PREDICTION);
}

static LANES_INLINE void predict_dc(const plane *p, size_t x, const line *edges,
                                    const line *left_edges, dc_forecast *f)
{
    const dc_history *above = &p->columns[x].dc;
    const dc_history *left = &p->columns[left_of(x)].dc;
    const lanes steps = lanes_load(p->steps.lines);
    f->own = lanes_multiply(lanes_load(edges), steps);
    f->neighbour =
        lanes_multiply(lanes_load_halves(left_edges, p->columns[x].edges.at + BLOCK_SIDE), steps);

    const lanes terms = lanes_add(lanes_scale(f->own, lanes_load(&p->dc_weights[0])),
                                  lanes_scale(f->neighbour, lanes_load(&p->dc_weights[1])));
    int32_t changes[SIDES];
    lanes_sum_halves(terms, changes);
#pragma GCC unroll 2
    for (size_t side = 0; side < SIDES; side++) {
        const int32_t base = (side == FROM_LEFT ? left : above)->value * (1 << PREDICTION_BITS);
        f->sides[side] =
            base + rounded_shift((int64_t)changes[side] * p->reciprocals.at[0], RECIPROCAL_BITS);
        f->side_means[side] = (uint32_t)left->side_means[side] + above->side_means[side];
    }
    f->prediction = blend_sides(f);
}

/* Returns the scale as an index of model.levels. */
static LANES_INLINE uint32_t estimate_dc(const plane *p, size_t x, const uint16_t *edge_errors,
                                         dc_forecast *f)
{
    const column *above = &p->columns[x];
    f->means = (uint32_t)above->dc.mean + p->columns[left_of(x)].dc.mean;
    const uint32_t features[DC_FEATURES] = {
        CONSTANT_FEATURE,
        f->means + above[1].dc.mean,
        p->guide_columns[guide_index(p, x)].dc.error,
        magnitude_of(f->sides[FROM_LEFT] - f->sides[FROM_ABOVE], PREDICTION_BITS),
        (uint32_t)edge_errors[1] + edge_errors[2] + edge_errors[BLOCK_SIDE + 1] +
            edge_errors[BLOCK_SIDE + 2],
    };
    uint64_t sum = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < DC_FEATURES; i++) {
        f->features[i].at[0] = (uint16_t)features[i];
        sum += features[i] * p->dc_scale[i].at[0];
    }
    sum >>= 16 + SCALE_BITS - COARSE_BITS;
    return (uint32_t)(sum < COARSE_SCALES ? sum : COARSE_SCALES - 1);
}

/* The residual's sign is turned so that it is positive on the side where the prediction lies. */
static LANES_INLINE int16_t code_dc_value(direction way, rans_coder *coder, model *m,
                                          int32_t prediction, uint32_t scale, int value)
{
    const int rounded = rounded_shift(prediction, PREDICTION_BITS);
    const int fraction = prediction - rounded * (1 << PREDICTION_BITS);
    const int sign = fraction >> 31;
    distribution *d = &m->dc_odds[(abs(fraction) + 1) / 2][m->levels[scale]];
    const int residual =
        code_number(way, coder, d, &m->residuals, ((value - rounded) ^ sign) - sign);
    return (int16_t)(way == ENCODING ? value : rounded + (residual ^ sign) - sign);
}

/* A quarter of the error's magnitude, and 3/8 of each of two neighbours' means. */
static LANES_INLINE uint16_t dc_running_mean(int32_t miss, uint32_t two_means)
{
    return (uint16_t)((2 * magnitude_of(miss, PREDICTION_BITS) + 3 * two_means) / 8);
}

static LANES_INLINE void remember_dc(dc_history *history, const dc_forecast *f, int16_t value)
{
    const int32_t actual = value * (1 << PREDICTION_BITS);
    history->value = value;
    history->error = (uint16_t)magnitude_of(actual - f->prediction, PREDICTION_BITS);
    history->mean = dc_running_mean(actual - f->prediction, f->means);
#pragma GCC unroll 2
    for (size_t side = 0; side < SIDES; side++)
        history->side_means[side] = dc_running_mean(actual - f->sides[side], f->side_means[side]);
}

static LANES_INLINE void learn_dc(plane *p, const dc_forecast *f, const dc_history *outcome)
{
    const unsigned rate = learning_rate(&p->dc_learning);
    if (rate == 0)
        return;
    line push;
    for (size_t lane = 0; lane < GROUP; lane++) {
        const int32_t miss = outcome->value * (1 << PREDICTION_BITS) - f->sides[lane / BLOCK_SIDE];
        push.at[lane] = (int16_t)(DC_PACE * (int)rate * ((miss > 0) - (miss < 0)));
    }
    nudge_weights(&p->dc_weights[0], f->own, lanes_load(&push));
    nudge_weights(&p->dc_weights[1], f->neighbour, lanes_load(&push));
    learn_scale(p->dc_scale, f->features, DC_FEATURES, 0, outcome->error, rate);
}

static LANES_INLINE void code_dc(direction way, rans_coder *coder, model *m, plane *p, size_t x,
                                 block *b, const open_block *own, const open_block *left)
{
    column *c = &p->columns[x];
    dc_forecast forecast;
    predict_dc(p, x, own->lines.lines, left->lines.lines, &forecast);
    const uint32_t scale = estimate_dc(p, x, own->edge_errors.at, &forecast);
    const int16_t value = code_dc_value(way, coder, m, forecast.prediction, scale, b->at[0]);
    if (way == DECODING)
        b->at[0] = value;
    remember_dc(&c->dc, &forecast, value);
    lanes_store(&c->edges, lanes_load(own->lines.lines));
    learn_dc(p, &forecast, &c->dc);
}

#endif
