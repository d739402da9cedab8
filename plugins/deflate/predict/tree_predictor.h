/* Predicts a dynamic block's header from the counts of its symbols, and codes what differs. */
#ifndef PLEAT_DEFLATE_PREDICT_TREE_PREDICTOR_H
#define PLEAT_DEFLATE_PREDICT_TREE_PREDICTOR_H

#include "plugins/deflate/block_header.h"
#include "plugins/deflate/predict/corrections.h"

/* A dynamic block's two codes, and the way in which its header sends them. */
typedef struct block_codes {
    uint8_t lengths[ALL_SYMBOLS];
    block_header header;
} block_codes;

typedef struct tree_contexts {
    bit_context is_as_predicted;
    bit_context is_usual_item[2]; /* by whether the predicted item is a run */
    number_context counts;
    number_context lengths[2]; /* by whether a code is predicted */
    number_context item_symbols;
    number_context precode_lengths;
} tree_contexts;

/* `counts` has ALL_SYMBOLS numbers, with 1 for the end of the block. An encoder gives `codes`, and
 * a decoder gets them. */
void code_block_codes(correction_coder *coder, tree_contexts *contexts, const uint32_t *counts,
                      block_codes *codes);

#endif
