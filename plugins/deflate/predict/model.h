/* The encoder that a stream is predicted to come from: hash chains, with greedy or lazy matching.
 *
 * With the right settings this is zlib, gzip or Info-ZIP, token for token. Any other encoder is
 * only resembled, and the corrections make up the difference. The idea is that of Dirk Steinke's
 * preflate. docs/bitstreams/unwrap.md defines every step, and none may change. */
#ifndef PLEAT_DEFLATE_PREDICT_MODEL_H
#define PLEAT_DEFLATE_PREDICT_MODEL_H

#include "plugins/deflate/format.h"

#include <stdbool.h>

enum {
    MIN_HASH_BITS = 8,
    MAX_HASH_BITS = 16,
    QUAD_HASH = 0, /* in place of a number of bits: a hash of four bytes, not three */
    MAX_CHAIN = 4096,
    MIN_NICE = 8,
    MAX_MIN_LENGTH = 8
};

typedef struct encoder_model {
    uint16_t hash_bits;
    uint16_t chain;      /* how many candidates a search looks at */
    uint16_t nice;       /* a match of this length ends the search */
    uint16_t lazy;       /* after a shorter match the next byte is tried too; 0 if it is greedy */
    uint16_t good;       /* after a match of this length that try gets a quarter of the chain */
    uint16_t max_insert; /* if it is greedy, no later match may begin inside a longer one */
    uint16_t min_length;
    uint16_t max_distance;
    uint16_t far; /* a match of three bytes from further back than this is dropped */
} encoder_model;

static inline unsigned key_size(const encoder_model *model)
{
    return model->hash_bits == QUAD_HASH ? 4 : MIN_MATCH;
}

static inline bool model_inserts_all(const encoder_model *model)
{
    return model->lazy > 0 || model->max_insert >= MAX_MATCH;
}

static inline bool model_is_valid(const encoder_model *model)
{
    return (model->hash_bits == QUAD_HASH ||
            (model->hash_bits >= MIN_HASH_BITS && model->hash_bits <= MAX_HASH_BITS)) &&
           model->chain >= 1 && model->chain <= MAX_CHAIN && model->nice >= MIN_NICE &&
           model->min_length >= key_size(model) && model->min_length <= MAX_MIN_LENGTH &&
           model->max_distance <= WINDOW_SIZE;
}

#endif
