/* The first pass over a row: where the nonzero coefficients of each block end. That is three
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

/* From 0 at the top edge to 255 at the left one, with 128 for an empty interior. */
static LANES_INLINE unsigned slant_of(const block_map *map, unsigned count)
{
    const int natural = map->interior[count - (count > 0)].natural;
    return (unsigned)(128 + 21 * (natural / BLOCK_SIDE - natural % BLOCK_SIDE));
}

static LANES_INLINE void code_extents(direction way, rans_coder *shared, model *m, plane *p,
                                      const block *blocks)
{
    rans_coder coder = *shared;
    const block_map *map = &m->map;
    extent_distributions *odds = p->extent_odds;
    extent left = p->extents[0];
    extent above_left = left;
    for (size_t x = 0; x < p->columns; x++) {
        const extent above = p->extents[x];
        const extent guide = guide_of(p)->extents[guide_column(p, x)];
        extent e = way == ENCODING ? measure_block(map, &blocks[x]) : (extent){0};

        const unsigned nearby = (3U * (left.diagonal + above.diagonal) + above_left.diagonal +
                                 p->extents[x + 1].diagonal + 2) / 4;
        const unsigned hint =
            (unsigned)((p->guide != NULL ? guide.diagonal : abs(left.diagonal - above.diagonal)) + 1) / 2;
        e.diagonal = (uint8_t)code_symbol(way, &coder, &odds->diagonal[nearby][hint], e.diagonal,
                                          DIAGONALS - 1);

        const unsigned start = map->diagonal_starts[e.diagonal];
        const unsigned slant = (left.slant + above.slant) / 2U;
        e.count = (uint8_t)(start + code_symbol(way, &coder, &odds->place[e.diagonal][slant * SLANTS >> 8],
                                e.count - start, map->diagonal_starts[e.diagonal + 1] - start - 1));
        e.slant = (uint8_t)((slant * (16 - T(29, 8)) + T(29, 8) * slant_of(map, e.count) + 8) / 16);

        distribution *reach = &odds->reach[e.diagonal][left.reach + above.reach][(guide.reach + 1) / 3];
        e.reach = (uint8_t)code_symbol(way, &coder, reach, e.reach, BLOCK_SIDE - 1);
        p->extents[x] = left = e;
        above_left = above;
    }
    *shared = coder;
}

#endif
