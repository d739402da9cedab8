/* The inner loops, which code a run of each stream in turn. They are built once for each
 * instruction set, but for AVX-512, which has a decoder of its own. */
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
typedef void round_decoder(model *scratch, stream_decoder *streams, uint32_t first, uint32_t end);
typedef struct round_coder {
    void (*encode)(model *scratch, stream_encoder *streams, uint32_t first, uint32_t end);
    round_decoder *decode;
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

/* With AVX-512. It too exists only where HAVE_TUNED_TARGET is set. */
round_decoder v2_decode_pair_rounds;

static inline round_decoder *round_decoder_for(const pleat_call *call)
{
#if HAVE_TUNED_TARGET
    /* The host's flag does not cover these two parts of AVX-512. */
    if (cpu_is_tuned(call) && (call->cpu & PLEAT_CPU_AVX512) != 0 &&
        __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512cd"))
        return v2_decode_pair_rounds;
#endif
    return round_coder_for(call)->decode;
}

#endif
