/* The second stage: the coefficients with both a horizontal and a vertical frequency.
 * Each one's scale comes from the same frequency in the blocks around, and in the guide, with
 * weights that depend on the block's extent. Include this after one of the lanes headers. */
#ifndef PLEAT_JPEG_INTERIOR_H
#define PLEAT_JPEG_INTERIOR_H

#include "plugins/jpeg/model/steps.h"

typedef group_values interior_features[INTERIOR_GROUPS][INTERIOR_FEATURES];

static LANES_INLINE void estimate_interior(const plane *p, size_t x, size_t diagonal,
                                           interior_features features, uint16_t scales[BLOCK_SIZE])
{
    const group_values *above = p->columns[x].interior_means;
    const group_values *above_right = p->columns[x + 1].interior_means;
    const group_values *left = p->columns[left_of(x)].interior_means;
    const group_values *guide = p->guide_columns[guide_index(p, x)].interior_means;
#pragma GCC unroll 4
    for (size_t g = 0; g < INTERIOR_GROUPS; g++) {
        const lanes upper = lanes_add(lanes_load(&above[g]), lanes_load(&above_right[g]));
        lanes_store(&features[g][0], lanes_of(CONSTANT_FEATURE));
        lanes_store(&features[g][1], lanes_add(upper, lanes_load(&left[g])));
        lanes_store(&features[g][2], lanes_load(&guide[g]));
        lanes_store(scales + g * GROUP, weigh_features(p->interior_scales[diagonal][g], features[g],
                                                       INTERIOR_FEATURES));
    }
}

static LANES_INLINE void code_interior_place(direction way, rans_coder *coder, model *m,
                                             bool is_last, const interior_place *place,
                                             const uint16_t *scales, block *b, block_lines *lines)
{
    const size_t k = place->zigzag;
    distribution *d = &m->interior_odds[is_last][m->levels[scales[k]]];
    const int16_t value = (int16_t)code_number(way, coder, d, &m->magnitudes, b->at[k]);
    if (way == DECODING)
        b->at[k] = value;
    ((int16_t *)lines)[place->in_row] = value;
    ((int16_t *)lines)[place->in_column] = value;
}

/* The last coefficient is left out, since it is known not to be zero. */
static LANES_INLINE void learn_interior(const model *m, plane *p, extent e, const block *b,
                                        interior_features features)
{
    const unsigned rate = learning_rate(&p->interior_learning[e.diagonal]);
    for (size_t i = 0; rate != 0 && i + 1 < e.count; i++) {
        const size_t k = m->map.interior[i].zigzag;
        learn_scale(p->interior_scales[e.diagonal][k / GROUP], features[k / GROUP],
                    INTERIOR_FEATURES, k % GROUP, magnitude_of(b->at[k], 0), rate);
    }
}

/* The means at the edges' positions differ between the directions, and are never used. */
static LANES_INLINE void remember_interior(plane *p, size_t x, const block *b)
{
    group_values *means = p->columns[x].interior_means;
    const group_values *left = p->columns[left_of(x)].interior_means;
#pragma GCC unroll 4
    for (size_t g = 0; g < INTERIOR_GROUPS; g++) {
        const lanes own = magnitudes_of(lanes_load(b->at + g * GROUP), 0);
        lanes_store(&means[g], running_mean(own, lanes_load(&left[g]), lanes_load(&means[g])));
    }
}

/* Also sets all of `lines`, with zeros for the edges. */
static LANES_INLINE void code_interior(direction way, rans_coder *coder, model *m, plane *p,
                                       size_t x, block *b, block_lines *lines)
{
    const extent e = p->extents[x];
#pragma GCC unroll 8
    for (size_t j = 0; j < BLOCK_SIDE; j++)
        lanes_store(&lines->lines[j], lanes_of(0));
    if (e.count > 0) {
        interior_features features;
        _Alignas(32) uint16_t scales[BLOCK_SIZE];
        estimate_interior(p, x, e.diagonal, features, scales);
        const interior_place *last = &m->map.interior[e.count - 1];
        code_interior_place(way, coder, m, true, last, scales, b, lines);
        for (const interior_place *place = m->map.interior; place < last; place++)
            code_interior_place(way, coder, m, false, place, scales, b, lines);
        learn_interior(m, p, e, b, features);
    }
    remember_interior(p, x, b);
}

#endif
