/* The codec's inner loops, which are built once for any processor and once for AVX2. */
#ifndef PLEAT_JPEG_LOOPS_H
#define PLEAT_JPEG_LOOPS_H

#include "plugins/jpeg/model/model.h"

/* Codes the next row of a plane's blocks. When decoding, they must be zeros. */
typedef void row_coder(rans_coder *coder, model *m, plane *p, block *blocks);

typedef struct loops {
    scan_actions reading;
    scan_actions writing;
    row_coder *encode_row;
    row_coder *decode_row;
} loops;

extern const loops portable_loops;
#if HAVE_TUNED_TARGET
extern const loops avx2_loops;
#endif

static inline const loops *loops_for(const pleat_call *call)
{
#if HAVE_TUNED_TARGET
    if (cpu_is_tuned(call))
        return &avx2_loops;
#endif
    (void)call;
    return &portable_loops;
}

#endif
