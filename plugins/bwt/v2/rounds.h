/* The inner loops, which code a run of each stream in turn. They are built once for each
 * instruction set. */
#ifndef PLEAT_BWT_V2_ROUNDS_H
#define PLEAT_BWT_V2_ROUNDS_H

#include "plugins/bwt/v2/model.h"

/* A stream's part of the column. `next` advances as it is coded. */
typedef struct stream_encoder {
    range_encoder coder;
    const uint8_t *next;
    const uint8_t *end;
} stream_encoder;

typedef struct stream_decoder {
    range_decoder coder;
    uint8_t *next;
    uint8_t *end;
    bool has_overrun; /* a run did not fit */
} stream_decoder;

/* Each function codes the rounds from `first` to before `end`, for STREAMS streams. */
typedef struct round_coder {
    void (*encode)(model *scratch, stream_encoder *streams, uint32_t first, uint32_t end);
    void (*decode)(model *scratch, stream_decoder *streams, uint32_t first, uint32_t end);
} round_coder;

/* The two give the same bytes. The second exists only where HAVE_TUNED_TARGET is set. */
extern const round_coder portable_round_coder;
extern const round_coder avx2_round_coder;

static inline const round_coder *round_coder_for(const pleat_call *call)
{
#if HAVE_TUNED_TARGET
    if (cpu_is_tuned(call))
        return &avx2_round_coder;
#endif
    (void)call;
    return &portable_round_coder;
}

#endif
