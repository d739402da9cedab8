/* The second pass over a row: the coefficients with both a horizontal and a vertical frequency.
 * Each one's scale comes from the same frequency in the blocks around, and in the guide, with
 * weights that depend on the block's extent. Include this after one of the lanes headers. */
#ifndef PLEAT_JPEG_INTERIOR_H
#define PLEAT_JPEG_INTERIOR_H

#include "plugins/jpeg/model/steps.h"

typedef group_values interior_features[INTERIOR_GROUPS][INTERIOR_FEATURES];

static LANES_INLINE void estimate_interior(const plane *p, size_t x, interior_features features,
                                           uint16_t scales[BLOCK_SIZE])
{
    const interior_history *above = &p->interiors[x];
    const interior_history *left = &p->interiors[left_of(x)];
    const interior_history *guide = &guide_of(p)->interiors[guide_column(p, x)];
    const size_t diagonal = p->extents[x].diagonal;
#pragma GCC unroll 4
    for (size_t g = 0; g < INTERIOR_GROUPS; g++) {
        const lanes upper = lanes_add(lanes_load(&above->means[g]), lanes_load(&above[1].means[g]));
        lanes_store(&features[g][0], lanes_of(CONSTANT_FEATURE));
        lanes_store(&features[g][1], lanes_add(upper, lanes_load(&left->means[g])));
        lanes_store(&features[g][2], lanes_load(&guide->means[g]));
        lanes_store(scales + g * GROUP,
                    weigh_features(p->interior_scales[diagonal][g], features[g], INTERIOR_FEATURES));
    }
}

static LANES_INLINE void code_interior_place(direction way, rans_coder *coder, model *m,
                                             distribution odds[LEVELS], const interior_place *place,
                                             const uint16_t *scales, block *b, block_lines *lines)
{
    const int16_t value = (int16_t)code_number(way, coder, &odds[level_of(scales[place->natural])],
                                      &magnitude_alphabet, &m->magnitude_symbols, b->at[place->zigzag]);
    if (way == DECODING)
        b->at[place->zigzag] = value;
    memcpy((int16_t *)lines + place->in_row, &value, sizeof value);
    memcpy((int16_t *)lines + place->in_column, &value, sizeof value);
}

/* The last coefficient is left out, since it is known not to be zero. */
static LANES_INLINE void learn_interior(const model *m, plane *p, extent e, const block *b,
                                        interior_features features)
{
    const unsigned rate = learning_rate(&p->interior_uses[e.diagonal]);
    for (size_t i = 0; rate != 0 && i + 1 < e.count; i++) {
        const interior_place place = m->map.interior[i];
        const size_t g = place.natural / GROUP;
        learn_scale(p->interior_scales[e.diagonal][g], features[g], INTERIOR_FEATURES,
                    place.natural % GROUP, magnitude_of(b->at[place.zigzag], 0), rate);
    }
}

static LANES_INLINE void remember_interior(plane *p, size_t x)
{
    const line *lines = p->row[x].lines;
    group_values *means = p->interiors[x].means;
    const group_values *left = p->interiors[left_of(x)].means;
#pragma GCC unroll 4
    for (size_t g = 0; g < INTERIOR_GROUPS; g++) {
        const lanes own = magnitudes_of(lanes_load_halves(&lines[2 * g], &lines[2 * g + 1]), 0);
        lanes_store(&means[g], running_mean(own, lanes_load(&left[g]), lanes_load(&means[g])));
    }
}

static LANES_INLINE void code_interiors(direction way, rans_coder *shared, model *m, plane *p,
                                        block *blocks)
{
    rans_coder coder = *shared;
    for (size_t x = 0; x < p->columns; x++) {
        const extent e = p->extents[x];
        block_lines *lines = &p->row[x];
#pragma GCC unroll 8
        for (size_t j = 0; j < BLOCK_SIDE; j++)
            lanes_store(&lines->lines[j], lanes_of(0));
        if (e.count > 0) {
            interior_features features;
            _Alignas(32) uint16_t scales[BLOCK_SIZE];
            estimate_interior(p, x, features, scales);
            const interior_place *last = &m->map.interior[e.count - 1];
            code_interior_place(way, &coder, m, m->interior_odds[1], last, scales, &blocks[x], lines);
            for (const interior_place *place = m->map.interior; place < last; place++)
                code_interior_place(way, &coder, m, m->interior_odds[0], place, scales, &blocks[x], lines);
            learn_interior(m, p, e, &blocks[x], features);
        }
        remember_interior(p, x);
    }
    *shared = coder;
}

#endif
