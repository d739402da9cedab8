/* The header of a dynamic block, which describes its two Huffman codes (RFC 1951, 3.2.7). */
#ifndef PLEAT_DEFLATE_BLOCK_HEADER_H
#define PLEAT_DEFLATE_BLOCK_HEADER_H

#include "plugins/common/bit_writer.h"
#include "plugins/deflate/format.h"

/* One precode symbol with the value of its extra bits. */
typedef struct header_item {
    uint8_t symbol;
    uint8_t extra;
} header_item;

typedef struct block_header {
    size_t bits;
    unsigned litlen_count;
    unsigned distance_count;
    unsigned precode_count;
    unsigned item_count;
    uint8_t precode_lengths[PRECODE_SYMBOLS];
    header_item items[ALL_SYMBOLS];
} block_header;

/* Code lengths for one alphabet. The code is always complete, as some decoders insist. */
void make_complete_code(const uint32_t *counts, unsigned symbols, unsigned max_length,
                        uint8_t *lengths);

/* Plans the header for both alphabets' lengths. A thorough one is slower and a little shorter. */
void header_plan(block_header *header, const uint8_t *lengths, bool thorough);

void header_write(const block_header *header, bit_writer *target);

#endif
