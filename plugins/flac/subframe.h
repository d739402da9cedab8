/* Plans and writes a subframe: one channel of a frame (RFC 9639, section 9.2). A plan knows its
 * exact size, and a trial replaces it only with a smaller one. */
#ifndef PLEAT_FLAC_SUBFRAME_H
#define PLEAT_FLAC_SUBFRAME_H

#include "plugins/flac/rice.h"

typedef struct subframe {
    const int32_t *samples; /* without their wasted bits */
    size_t count;
    unsigned depth; /* likewise */
    unsigned wasted_bits;
    uint32_t peak; /* the largest magnitude of a sample */
    subframe_type type;
    size_t bits;
    predictor model; /* for a fixed or linear subframe, as is `rice` */
    rice_plan rice;
} subframe;

typedef struct subframe_scratch {
    const flac_kernels *kernels;
    size_t taper_length; /* of the weights that `taper` holds; 0 at first */
    _Alignas(64) int32_t taper[MAX_BLOCK / TAPER_SHARE];
    _Alignas(64) uint32_t folded[MAX_BLOCK];
    _Alignas(64) int32_t windowed[MAX_BLOCK + WINDOWED_PADDING];
} subframe_scratch;

/* Starts with the best plan that has no linear predictor. It shifts the wasted bits out of the
 * samples, which must last as long as the plan. */
void subframe_plan(subframe *plan, subframe_scratch *scratch, int32_t *samples, size_t count,
                   unsigned depth);

/* Tries a linear predictor that is fitted to the samples from `start` to `end`. */
void subframe_try_linear(subframe *plan, subframe_scratch *scratch, unsigned max_order,
                         size_t start, size_t end);

void subframe_write(bit_sink *sink, const subframe *plan, subframe_scratch *scratch);

#endif
