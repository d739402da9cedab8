/* The four passes over a row, in each direction. Include this after one of the lanes headers. */
#ifndef PLEAT_JPEG_PASSES_H
#define PLEAT_JPEG_PASSES_H

#include "plugins/jpeg/model/dc.h"
#include "plugins/jpeg/model/edges.h"
#include "plugins/jpeg/model/extents.h"
#include "plugins/jpeg/model/interior.h"

/* Defines encode_NAME() and decode_NAME(). As functions of their own they have all the registers. */
#define DEFINE_PASS(name) \
    static NEVER_INLINE LANES_TARGET void encode_##name(rans_coder *coder, model *m, plane *p, block *blocks) \
    { \
        code_##name(ENCODING, coder, m, p, blocks); \
    } \
    static NEVER_INLINE LANES_TARGET void decode_##name(rans_coder *coder, model *m, plane *p, block *blocks) \
    { \
        code_##name(DECODING, coder, m, p, blocks); \
    }

DEFINE_PASS(extents)
DEFINE_PASS(interiors)
DEFINE_PASS(edges)
DEFINE_PASS(dcs)

#undef DEFINE_PASS

static void encode_row(rans_coder *coder, model *m, plane *p, block *blocks)
{
    encode_extents(coder, m, p, blocks);
    encode_interiors(coder, m, p, blocks);
    encode_edges(coder, m, p, blocks);
    encode_dcs(coder, m, p, blocks);
    next_row(p);
}

static void decode_row(rans_coder *coder, model *m, plane *p, block *blocks)
{
    decode_extents(coder, m, p, blocks);
    decode_interiors(coder, m, p, blocks);
    decode_edges(coder, m, p, blocks);
    decode_dcs(coder, m, p, blocks);
    next_row(p);
}

#endif
