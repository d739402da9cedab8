/* Turns a portion's blocks and tokens into corrections, and corrections back into its bits. */
#ifndef PLEAT_DEFLATE_PREDICT_PORTION_CODER_H
#define PLEAT_DEFLATE_PREDICT_PORTION_CODER_H

#include "plugins/common/byte_stream.h"
#include "plugins/deflate/predict/matcher.h"
#include "plugins/deflate/predict/token_reader.h"

/* What both directions work with. */
typedef struct prediction_task {
    const portion *part;
    const encoder_model *model;
    matcher *finder; /* it must have been cleared once */
    bool tuned;
} prediction_task;

typedef enum analysis_result {
    ANALYSIS_DONE,
    ANALYSIS_TOO_LARGE,  /* the corrections do not fit */
    ANALYSIS_MISPREDICTS /* it gave up, since another model is likely to do better */
} analysis_result;

/* With a tolerance of TOLERATE_ALL the analysis never gives up. */
enum { TOLERATE_ALL = 1024 };

typedef struct analysis {
    analysis_result result;
    size_t token_count; /* how far it came */
    uint32_t misses;
} analysis;

/* Appends the corrections, if it gets to the end. `tolerance` is how many misses it puts up with
 * in TOLERATE_ALL tokens. */
analysis analyse_portion(prediction_task task, const parsed_portion *parsed, uint32_t tolerance,
                         byte_sink *corrections);

/* Appends the portion's coded bytes. `tokens` is scratch memory, as large as a parsed_portion's.
 * False if the corrections are invalid or the bytes do not fit. */
bool rebuild_portion(prediction_task task, byte_source corrections, token *tokens,
                     byte_sink *coded);

#endif
