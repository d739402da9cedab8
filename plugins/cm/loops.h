/* The codec's two loops, which are built once for any processor and once for AVX2. */
#ifndef PLEAT_CM_LOOPS_H
#define PLEAT_CM_LOOPS_H

#include "plugins/cm/model.h"
#include "plugins/common/range_coder.h"

typedef struct cm_loops {
    void (*encode)(model *state, range_encoder *coder, const uint8_t *raw, size_t size);
    void (*decode)(model *state, range_decoder *coder, uint8_t *raw, size_t size);
} cm_loops;

extern const cm_loops cm_portable_loops;
#if HAVE_TUNED_TARGET
extern const cm_loops cm_avx2_loops;
#endif

#endif
