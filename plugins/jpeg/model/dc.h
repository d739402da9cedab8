/* The last pass over a row: the DC coefficients.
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
enum { MAX_DC_PREDICTION = 1 << (COEFFICIENT_BITS + PREDICTION_BITS) };

/* Predictions are in units of PREDICTION_BITS. */
typedef struct dc_forecast {
    lanes own; /* the predictor's inputs */
    lanes neighbour;
    int32_t sides[SIDES];
    int32_t prediction;
    group_values features[DC_FEATURES]; /* in position 0 */
} dc_forecast;

static LANES_INLINE void predict_dc(const plane *p, size_t x, dc_forecast *f)
{
    const dc_history *above = &p->dcs[x];
    const dc_history *left = &p->dcs[left_of(x)];
    const line *edges_above = p->row_above[x].lines;
    const line *edges_left = x > 0 ? p->row[x - 1].lines : edges_above;
    const lanes steps = lanes_load(p->steps.lines);
    f->own = lanes_multiply(lanes_load(p->row[x].lines), steps);
    f->neighbour = lanes_multiply(lanes_load_halves(edges_left->at, edges_above->at + BLOCK_SIDE), steps);

    const lanes terms = lanes_add(lanes_scale(f->own, lanes_load(&p->dc_weights[0])),
                                  lanes_scale(f->neighbour, lanes_load(&p->dc_weights[1])));
    lanes_sum_halves(terms, f->sides);
    int32_t doubts[SIDES];
    for (size_t side = 0; side < SIDES; side++) {
        const int32_t change = (int32_t)(((int64_t)f->sides[side] * p->reciprocals.at[0] + (1 << 14)) >> 15);
        f->sides[side] = change + (side == FROM_LEFT ? left : above)->value * (1 << PREDICTION_BITS);
        doubts[side] = left->side_errors[side] + above->side_errors[side] + T(33, 16);
    }
    doubts[FROM_LEFT] += p->edges[x].errors.at[BLOCK_SIDE + 1] * T(34, 0) / 16;
    doubts[FROM_ABOVE] += p->edges[x].errors.at[1] * T(34, 0) / 16;
    const int32_t share = doubts[FROM_LEFT] * 256 / (doubts[FROM_LEFT] + doubts[FROM_ABOVE]);
    const int32_t blend = f->sides[FROM_LEFT] + (((f->sides[FROM_ABOVE] - f->sides[FROM_LEFT]) * share + 128) >> 8);
    f->prediction = blend < -MAX_DC_PREDICTION ? -MAX_DC_PREDICTION : blend > MAX_DC_PREDICTION ? MAX_DC_PREDICTION : blend;
}

static LANES_INLINE uint32_t estimate_dc(const plane *p, size_t x, dc_forecast *f)
{
    const dc_history *above = &p->dcs[x];
    const dc_history *left = &p->dcs[left_of(x)];
    const uint16_t *edge_errors = p->edges[x].errors.at;
    const int32_t features[DC_FEATURES] = {
        CONSTANT_FEATURE,
        above->error + left->error,
        above->mean + above[1].mean + left->mean,
        guide_of(p)->dcs[guide_column(p, x)].error,
        (int32_t)magnitude_of(f->sides[FROM_LEFT] - f->sides[FROM_ABOVE], PREDICTION_BITS),
        edge_errors[1] + edge_errors[2] + edge_errors[BLOCK_SIDE + 1] + edge_errors[BLOCK_SIDE + 2],
    };
    uint32_t scale = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < DC_FEATURES; i++) {
        f->features[i].at[0] = (uint16_t)features[i];
        scale += (uint32_t)features[i] * p->dc_scale[i].at[0] >> 16;
    }
    return scale < UINT16_MAX ? scale : UINT16_MAX;
}

/* The residual's sign is turned so that it is positive on the side where the prediction lies. */
static LANES_INLINE int16_t code_dc_value(direction way, rans_coder *coder, model *m, int32_t prediction,
                                      uint32_t scale, int value)
{
    const int rounded = (prediction + (1 << (PREDICTION_BITS - 1))) >> PREDICTION_BITS;
    const int fraction = prediction - rounded * (1 << PREDICTION_BITS);
    const int sign = fraction >> 31;
    distribution *d = &m->dc_odds[(abs(fraction) + 1) / 2][level_of(scale)];
    const int residual = code_number(way, coder, d, &residual_alphabet, &m->residual_symbols,
                                     ((value - rounded) ^ sign) - sign);
    return (int16_t)(way == ENCODING ? value : rounded + (residual ^ sign) - sign);
}

static LANES_INLINE void learn_dc(plane *p, size_t x, const dc_forecast *f, int32_t value)
{
    const dc_history above = p->dcs[x];
    const dc_history left = p->dcs[left_of(x)];
    const int32_t actual = value * (1 << PREDICTION_BITS);
    const uint32_t error = magnitude_of(actual - f->prediction, PREDICTION_BITS);
    dc_history *own = &p->dcs[x];
    own->value = value;
    own->error = (uint16_t)error;
    own->mean = (uint16_t)((2 * error + 3U * (above.mean + left.mean)) / 8);

    const int step = weight_step(p, x, T(35, 32));
    lanes push = lanes_of(0);
    for (size_t side = 0; side < SIDES; side++) {
        const int32_t miss = actual - f->sides[side];
        own->side_errors[side] = (uint16_t)((2 * (16 - T(36, 4)) * magnitude_of(miss, PREDICTION_BITS) + T(36, 4) * (uint32_t)(left.side_errors[side] + above.side_errors[side])) / 32);
        const lanes half = lanes_from_bits((uint16_t)(UINT8_MAX << side * BLOCK_SIDE));
        push = lanes_add(push, lanes_and(half, lanes_of(step * ((miss > 0) - (miss < 0)))));
    }
    nudge_weights(&p->dc_weights[0], f->own, push);
    nudge_weights(&p->dc_weights[1], f->neighbour, push);

    const unsigned rate = learning_rate(&p->dc_uses);
    if (rate != 0)
        learn_scale(p->dc_scale, f->features, DC_FEATURES, 0, error, rate);
}

static LANES_INLINE void code_dcs(direction way, rans_coder *shared, model *m, plane *p,
                                  block *blocks)
{
    rans_coder coder = *shared;
    for (size_t x = 0; x < p->columns; x++) {
        dc_forecast forecast;
        predict_dc(p, x, &forecast);
        const uint32_t scale = estimate_dc(p, x, &forecast);
        blocks[x].at[0] = code_dc_value(way, &coder, m, forecast.prediction, scale, blocks[x].at[0]);
        learn_dc(p, x, &forecast, blocks[x].at[0]);
    }
    *shared = coder;
}

#endif
