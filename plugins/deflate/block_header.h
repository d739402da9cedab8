/* The header of a dynamic block, which describes its two Huffman codes (RFC 1951, 3.2.7). */
#ifndef PLEAT_DEFLATE_BLOCK_HEADER_H
#define PLEAT_DEFLATE_BLOCK_HEADER_H

#include "plugins/common/bit_reader.h"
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

/* Reads a header that decode_tables_read() has accepted, and the lengths that it gives. */
void header_read(block_header *header, uint8_t *lengths, bit_reader *source);

static inline unsigned longest_run(unsigned symbol)
{
    return precode_ranges[symbol].base + (1U << precode_ranges[symbol].extra_bits) - 1;
}

static inline header_item run_item(unsigned symbol, unsigned run)
{
    return (header_item){(uint8_t)symbol, (uint8_t)(run - precode_ranges[symbol].base)};
}

/* How many lengths the item stands for. */
static inline unsigned item_span(header_item item)
{
    return item.symbol < PRECODE_REPEAT ? 1U : precode_ranges[item.symbol].base + item.extra;
}

/* The index among ALL_SYMBOLS of the length that the header sends at this place. */
static inline unsigned header_symbol(const block_header *header, unsigned place)
{
    return place < header->litlen_count ? place : LITLEN_SYMBOLS + place - header->litlen_count;
}

#endif
