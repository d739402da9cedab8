/* A portion is a whole deflate stream, or as much of a long one as a segment takes. It is cut
 * between two blocks or, in a block that is too long, between two tokens. The byte in which a cut
 * falls belongs to the later portion. */
#ifndef PLEAT_DEFLATE_PREDICT_PORTION_H
#define PLEAT_DEFLATE_PREDICT_PORTION_H

#include "plugins/deflate/format.h"

#include <stdbool.h>

enum {
    MAX_PORTION = 4 << 20, /* of plain text, and of coded bytes */
    MAX_PORTION_BLOCKS = 1 << 15,
    /* A block's first three bits, and a dynamic header with 320 items of 7 bits; from any bit on.
     */
    MAX_HEADER_BYTES = 296
};

typedef struct portion {
    /* The plain text, after `history` bytes from before the portion. It has TEXT_SLACK. */
    uint8_t *text;
    uint32_t history;
    uint32_t size;        /* with the history */
    uint8_t lead_count;   /* how many bits of the first byte are from before the portion */
    uint8_t lead;         /* those bits */
    bool starts_in_block; /* its first block's header came before it */
    bool ends_in_block;   /* its last block goes on after it */
} portion;

/* A copy of the header of a block that spans portions. */
typedef struct saved_header {
    uint8_t first_bit;
    uint8_t bytes[MAX_HEADER_BYTES];
} saved_header;

#endif
