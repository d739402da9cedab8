/* Decides how a block is to be coded: its type, its Huffman codes and its header. */
#ifndef PLEAT_DEFLATE_BLOCK_PLAN_H
#define PLEAT_DEFLATE_BLOCK_PLAN_H

#include "plugins/deflate/block_header.h"
#include "plugins/deflate/histogram.h"

typedef struct block_plan {
    block_type type;
    size_t bits; /* of the whole block; for a stored one, at most */
    size_t raw_size;
    uint8_t lengths[ALL_SYMBOLS];
    block_header header; /* of a dynamic block */
} block_plan;

/* Picks the smallest of the three types. */
void plan_block(const histogram *tokens, block_plan *plan);

/* Like plan_block(), but also tries codes that fit less well but take less to describe. */
void plan_block_thoroughly(const histogram *tokens, block_plan *plan);

#endif
