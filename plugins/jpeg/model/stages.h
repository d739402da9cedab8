/* Takes a row of blocks through the four stages. Include this after one of the lanes headers.
 *
 * The extents of the whole row come first. Then the other stages run like a pipeline, each a block
 * behind the one before. A stage thus needs nothing that was decoded just now, and the processor
 * can pick its distributions while it is still busy with another stage's symbols. */
#ifndef PLEAT_JPEG_STAGES_H
#define PLEAT_JPEG_STAGES_H

#include "plugins/jpeg/model/dc.h"
#include "plugins/jpeg/model/edges.h"
#include "plugins/jpeg/model/extents.h"
#include "plugins/jpeg/model/interior.h"

/* One block in each of the three stages, and the one to their left. */
enum { OPEN_BLOCKS = 4, EDGES_LAG = 1, DC_LAG = 2 };

/* The edges' weights move fast in the first rows, and then ever more slowly. */
enum { LEAST_PACE = 48, EXTRA_PACE = 1 << 17, PACE_OFFSET = 256 };

static LANES_INLINE void code_row(direction way, rans_coder *shared, model *m, plane *p,
                                  block *blocks)
{
    p->edge_pace = LEAST_PACE + (int)(EXTRA_PACE / (p->blocks + p->width / 2 + PACE_OFFSET));
    p->blocks += (uint32_t)p->width;

    rans_coder coder = *shared;
    code_extents(way, &coder, &m->map, p, blocks);
    open_block open[OPEN_BLOCKS];
    open[OPEN_BLOCKS - 1] = (open_block){0};
    for (size_t x = 0; x < p->width + DC_LAG; x++) {
        /* At the start these wrap around, and so are out of range too. */
        const size_t edges = x - EDGES_LAG;
        const size_t dc = x - DC_LAG;
        if (x < p->width)
            code_interior(way, &coder, m, p, x, &blocks[x], &open[x % OPEN_BLOCKS].lines);
        if (dc < p->width)
            code_dc(way, &coder, m, p, dc, &blocks[dc], &open[dc % OPEN_BLOCKS],
                    &open[(dc - 1) % OPEN_BLOCKS]);
        if (edges < p->width)
            code_edges(way, &coder, m, p, edges, &blocks[edges], &open[edges % OPEN_BLOCKS],
                       &open[(edges - 1) % OPEN_BLOCKS]);
    }
    *shared = coder;
}

static LANES_TARGET void encode_row(rans_coder *coder, model *m, plane *p, block *blocks)
{
    code_row(ENCODING, coder, m, p, blocks);
}

static LANES_TARGET void decode_row(rans_coder *coder, model *m, plane *p, block *blocks)
{
    code_row(DECODING, coder, m, p, blocks);
}

#endif
