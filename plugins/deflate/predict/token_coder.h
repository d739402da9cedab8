/* Codes a block's tokens as the places where the predictor is wrong, and the right tokens there.
 *
 * While all goes well only the length of the run of hits is coded, so a stream from zlib costs
 * neither bits nor time. For a while after a miss, each token gets a bit of its own. */
#ifndef PLEAT_DEFLATE_PREDICT_TOKEN_CODER_H
#define PLEAT_DEFLATE_PREDICT_TOKEN_CODER_H

#include "plugins/deflate/predict/corrections.h"
#include "plugins/deflate/predict/token_predictor.h"

enum { LENGTH_CLASSES = 8, PREDICTION_CLASSES = 1 + 5 * LENGTH_CLASSES, FRONT_CLASSES = 4 };

/* Set the first three fields, and zero the rest. */
typedef struct token_coder {
    correction_coder *coder;
    token_predictor predictor;
    bool tuned;

    uint32_t misses;
    uint32_t wary; /* how many more tokens get a bit of their own */
    bool has_just_missed;
    bit_context has_no_more_misses;
    number_context hit_runs;
    bit_context hits[2][PREDICTION_CLASSES];
    bit_context is_literal[PREDICTION_CLASSES];
    /* These are first by whether a match was predicted. */
    number_context ranks[2][FRONT_CLASSES];
    number_context shortfalls[2][2];
    number_context hops[2][2];
    number_context lengths;
} token_coder;

/* Stops early once there are more than `max_misses` in all. Returns how many tokens it has coded.
 */
size_t encode_tokens(token_coder *self, const token *tokens, size_t count, uint32_t max_misses);

/* Decodes `count` tokens, or as many as the text has left, and returns their number. */
size_t decode_tokens(token_coder *self, token *tokens, size_t count);

#endif
