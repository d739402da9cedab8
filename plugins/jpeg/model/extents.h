/* The first stage: where the nonzero coefficients of each block end. That takes up to three
 * symbols: the diagonal of the interior's last one, its place on that diagonal, and how far the
 * edges reach. Include this after one of the lanes headers. */
#ifndef PLEAT_JPEG_EXTENTS_H
#define PLEAT_JPEG_EXTENTS_H

#include "plugins/jpeg/model/steps.h"
#include "plugins/jpeg/scans/block_sets.h"

static LANES_INLINE extent measure_block(const block_map *map, const block *b)
{
    const uint64_t nonzero = positions_at_least(b, 1);
    extent e = map->extents[63 - __builtin_clzll((nonzero & map->interior_set) | 1)];
    e.reach = map->extents[63 - __builtin_clzll((nonzero & map->edge_set) | 1)].reach;
    return e;
}

typedef struct nearby_extents {
    extent left;
    extent above_left;
    extent above;
    extent above_right;
    extent guide;
} nearby_extents;

/* The contexts are twice the neighbours' mean diagonal, and as a hint the guide's diagonal, or else
 * how much the neighbours differ. */
static LANES_INLINE void code_diagonal(direction way, rans_coder *coder, const plane *p,
                                       const nearby_extents *n, extent *e)
{
    const int sides = n->left.diagonal + n->above.diagonal;
    const int nearby = (3 * sides + n->above_left.diagonal + n->above_right.diagonal + 2) >> 2;
    const int hint = p->has_guide ? n->guide.diagonal : abs(n->left.diagonal - n->above.diagonal);
    distribution *d = &p->extent_odds->diagonal[nearby][(hint + 1) >> 1];
    e->diagonal = (uint8_t)code_symbol(way, coder, d, e->diagonal, DIAGONALS - 1);
}

/* The first two diagonals, the empty one and that of a single coefficient, need no symbol. */
static LANES_INLINE void code_place(direction way, rans_coder *coder, const block_map *map,
                                    const plane *p, const nearby_extents *n, extent *e)
{
    const unsigned slant = (n->left.slant + n->above.slant) / 2U;
    if (e->diagonal <= 1) {
        e->count = e->diagonal;
        e->slant = (uint8_t)slant;
        return;
    }
    const unsigned start = map->diagonal_starts[e->diagonal];
    const unsigned length = map->diagonal_starts[e->diagonal + 1] - start;
    distribution *d = &p->extent_odds->place[e->diagonal][slant * SLANTS / (UINT8_MAX + 1)];
    e->count = (uint8_t)(start + code_symbol(way, coder, d, e->count - start, length - 1));
    e->slant = (uint8_t)((3 * slant + map->interior[e->count - 1].slant + 2) / 4);
}

static LANES_INLINE void code_reach(direction way, rans_coder *coder, const plane *p,
                                    const nearby_extents *n, extent *e)
{
    const unsigned hint = (n->guide.reach + 1U) / REACH_HINTS;
    distribution *d = &p->extent_odds->reach[e->diagonal][n->left.reach + n->above.reach][hint];
    e->reach = (uint8_t)code_symbol(way, coder, d, e->reach, BLOCK_SIDE - 1);
}

/* Codes those of a whole row. */
static LANES_INLINE void code_extents(direction way, rans_coder *coder, const block_map *map,
                                      const plane *p, const block *blocks)
{
    nearby_extents n = {.left = p->extents[0], .above_left = p->extents[0]};
    for (size_t x = 0; x < p->width; x++) {
        n.above = p->extents[x];
        n.above_right = p->extents[x + 1];
        n.guide = p->guide_extents[guide_index(p, x)];
        extent e = way == ENCODING ? measure_block(map, &blocks[x]) : (extent){0};
        code_diagonal(way, coder, p, &n, &e);
        code_place(way, coder, map, p, &n, &e);
        code_reach(way, coder, p, &n, &e);
        p->extents[x] = n.left = e;
        n.above_left = n.above;
    }
}

#endif
