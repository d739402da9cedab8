/* The third stage: the coefficients of each block's top row and left column.
 *
 * Along the border with the block above, the samples of both blocks nearly agree. For each
 * horizontal frequency that is an equation between a column of coefficients in one block and the
 * same column in the other, and only the top coefficient is still unknown. So it is predicted as a
 * weighted sum of the other fifteen, and the residual is coded. The left column is predicted from
 * the block to the left in the same way. How far the equation can be trusted depends on the image
 * and on the place in it, so the weights learn from every block.
 *
 * Include this after one of the lanes headers. */
#ifndef PLEAT_JPEG_EDGES_H
#define PLEAT_JPEG_EDGES_H

#include "plugins/jpeg/model/steps.h"

enum {
    NEGLIGIBLE_ERROR = 1, /* in units of PREDICTION_BITS; the weights do not learn from it */
    LAST_NEAR_LINE = 4    /* the lines up to this one tell how large the edges are */
};

/* What is known of a block's edges before they are coded, by lane. */
typedef struct edge_forecast {
    lanes own[BLOCK_SIDE]; /* the predictor's inputs */
    lanes neighbour[BLOCK_SIDE];
    lanes prediction; /* in units of PREDICTION_BITS */
    group_values features[EDGE_FEATURES];
    group_values scales;
    group_values leanings;
    line rounded; /* the magnitudes of the predictions */
    line signs;   /* -1 where the prediction is negative, and otherwise 0 */
} edge_forecast;

static LANES_INLINE void gather_inputs(const plane *p, size_t x, const line *own, const line *left,
                                       edge_forecast *f)
{
    const column *above = &p->columns[x];
    const lanes guide_misses = lanes_load(&p->guide_columns[guide_index(p, x)].edge_misses);
#pragma GCC unroll 8
    for (size_t j = 0; j < BLOCK_SIDE; j++) {
        const lanes steps = lanes_load(&p->steps.lines[j]);
        const int16_t *row_above = j > 0 ? above->inner_rows[j - 1] : above->edges.at;
        f->own[j] = j > 0 ? lanes_multiply(lanes_load(&own[j]), steps) : guide_misses;
        f->neighbour[j] =
            lanes_multiply(lanes_load_halves(row_above, left[j].at + BLOCK_SIDE), steps);
    }
}

static LANES_INLINE void predict_edges(const plane *p, edge_forecast *f)
{
    const edge_predictor *weights = &p->edge_weights;
    lanes sum = lanes_of(0);
#pragma GCC unroll 8
    for (size_t j = BLOCK_SIDE; j-- > 0;) {
        sum = lanes_add(
            sum, lanes_add(lanes_scale(f->own[j], lanes_load(&weights->own[j])),
                           lanes_scale(f->neighbour[j], lanes_load(&weights->neighbour[j]))));
    }
    f->prediction = lanes_scale(sum, lanes_load(&p->reciprocals));

    const lanes half = lanes_of(1 << (PREDICTION_BITS - 1));
    const lanes size = lanes_abs(f->prediction);
    const lanes rounded = lanes_min(lanes_shift_right(lanes_add(size, half), PREDICTION_BITS),
                                    lanes_of(MAX_NUMBER / 2));
    lanes_store(&f->rounded, rounded);
    lanes_store(&f->signs, lanes_greater(lanes_of(0), f->prediction));
    lanes_store(&f->leanings, lanes_shift_right(lanes_min(size, half), PREDICTION_BITS - 2));
}

static LANES_INLINE void estimate_edges(const plane *p, size_t x, const line *own, edge_forecast *f)
{
    const column *above = &p->columns[x];
    const lanes upper = lanes_add(lanes_load(&above->edge_means), lanes_load(&above[1].edge_means));
    lanes farther = lanes_of(0);
#pragma GCC unroll 4
    for (size_t j = 2; j <= LAST_NEAR_LINE; j++)
        farther = lanes_add(farther, lanes_abs(lanes_load(&own[j])));
    lanes_store(&f->features[0], lanes_of(CONSTANT_FEATURE));
    lanes_store(&f->features[1], lanes_add(upper, lanes_load(&p->columns[left_of(x)].edge_means)));
    lanes_store(&f->features[2], magnitudes_of(lanes_load(&own[1]), 0));
    lanes_store(&f->features[3], magnitudes_of(farther, 0));
    lanes_store(&f->features[4], magnitudes_of(f->prediction, PREDICTION_BITS));
    lanes_store(&f->scales, weigh_features(p->edge_scales, f->features, EDGE_FEATURES));
}

/* The residual's sign is turned so that it is positive away from zero. */
static LANES_INLINE int code_edge_lane(direction way, rans_coder *coder, model *m, edge_kind kind,
                                       const edge_forecast *f, size_t lane, block *b, line *edges)
{
    distribution *d = &m->edge_odds[kind][f->leanings.at[lane]][m->levels[f->scales.at[lane]]];
    int16_t *coefficient = &b->at[m->map.edge_zigzags[lane]];
    const int sign = f->signs.at[lane];
    const int rounded = f->rounded.at[lane];
    const int residual =
        code_number(way, coder, d, &m->residuals, (*coefficient ^ sign) - sign - rounded);
    if (way == DECODING)
        *coefficient = (int16_t)(((rounded + residual) ^ sign) - sign);
    return edges->at[lane] = *coefficient;
}

/* One of the two outermost coefficients is not zero. */
static LANES_INLINE void code_edge_lanes(direction way, rans_coder *coder, model *m, size_t reach,
                                         const edge_forecast *f, block *b, line *edges)
{
    const int top = code_edge_lane(way, coder, m, EDGE_OUTERMOST, f, reach, b, edges);
    for (size_t i = 1; i < reach; i++) {
        code_edge_lane(way, coder, m, EDGE_INNER, f, i, b, edges);
        code_edge_lane(way, coder, m, EDGE_INNER, f, BLOCK_SIDE + i, b, edges);
    }
    code_edge_lane(way, coder, m, top != 0 ? EDGE_INNER : EDGE_NONZERO, f, BLOCK_SIDE + reach, b,
                   edges);
}

/* Returns the errors of the predictions, with zeros in the lanes that were not coded. */
static LANES_INLINE lanes learn_edges(plane *p, size_t reach, const line *edges,
                                      const edge_forecast *f)
{
    const unsigned one_edge = (2U << reach) - 2;
    const lanes coded = lanes_from_bits((uint16_t)(one_edge << BLOCK_SIDE | one_edge));
    const lanes actual = lanes_shift_left(lanes_load(edges), PREDICTION_BITS);
    const lanes errors = lanes_and(lanes_subtract(actual, f->prediction), coded);

    lanes push = lanes_times_sign(lanes_of(p->edge_pace), errors);
    push = lanes_and(push, lanes_greater(lanes_abs(errors), lanes_of(NEGLIGIBLE_ERROR)));
#pragma GCC unroll 8
    for (size_t j = 0; j < BLOCK_SIDE; j++) {
        nudge_weights(&p->edge_weights.own[j], f->own[j], push);
        nudge_weights(&p->edge_weights.neighbour[j], f->neighbour[j], push);
    }

    const unsigned rate = learning_rate(&p->edge_learning);
    if (rate != 0) {
        group_values magnitudes;
        lanes_store(&magnitudes, magnitudes_of(errors, PREDICTION_BITS));
        for (size_t i = 1; i <= reach; i++) {
            for (size_t lane = i; lane < GROUP; lane += BLOCK_SIDE)
                learn_scale(p->edge_scales, f->features, EDGE_FEATURES, lane, magnitudes.at[lane],
                            rate);
        }
    }
    return errors;
}

/* The edges themselves are left to dc.h, which still needs those of the block above. */
static LANES_INLINE void remember_edges(plane *p, size_t x, const line *own, lanes errors)
{
    column *c = &p->columns[x];
    const lanes left = lanes_load(&p->columns[left_of(x)].edge_means);
    const lanes steps = lanes_shift_right(lanes_load(p->steps.lines), PREDICTION_BITS);
    lanes_store(&c->edge_means, running_mean(magnitudes_of(errors, PREDICTION_BITS), left,
                                             lanes_load(&c->edge_means)));
    lanes_store(&c->edge_misses, lanes_multiply(errors, steps));
#pragma GCC unroll 8
    for (size_t j = 1; j < BLOCK_SIDE; j++)
        memcpy(c->inner_rows[j - 1], own[j].at, sizeof *c->inner_rows);
}

/* Sets line 0 of `own`, and its `edge_errors`. */
static LANES_INLINE void code_edges(direction way, rans_coder *coder, model *m, plane *p, size_t x,
                                    block *b, open_block *own, const open_block *left)
{
    const size_t reach = p->extents[x].reach;
    line *lines = own->lines.lines;
    lanes errors = lanes_of(0);
    if (reach > 0) {
        edge_forecast forecast;
        gather_inputs(p, x, lines, left->lines.lines, &forecast);
        predict_edges(p, &forecast);
        estimate_edges(p, x, lines, &forecast);
        code_edge_lanes(way, coder, m, reach, &forecast, b, lines);
        errors = learn_edges(p, reach, lines, &forecast);
    }
    lanes_store(&own->edge_errors, magnitudes_of(errors, PREDICTION_BITS));
    remember_edges(p, x, lines, errors);
}

#endif
