/* The frame around each block of a private method: see docs/format.md. */
#ifndef PLEAT_FORMATS_BLOCKS_H
#define PLEAT_FORMATS_BLOCKS_H

#include "formats/base/wire.h"

enum { BLOCK_HEADER_MAX = 10, BLOCK_SIZE_MIN = 4096, BLOCK_SIZE_MAX = 1 << 30 };

/* The one method ID of all chains. Their name says what they are made of: "delta+x86+bwt". */
enum { METHOD_CHAIN = 0xC3E0, CHAIN_MAX_FILTERS = 3, CHAIN_SEPARATOR = '+' };
/* CODEC_NAME_MAX holds for a filter's name too. */
enum { CODEC_NAME_MAX = 32, METHOD_NAME_MAX = (CHAIN_MAX_FILTERS + 1) * (CODEC_NAME_MAX + 1) - 1 };

typedef struct block_header {
    size_t raw_size;
    size_t coded_size; /* equal to raw_size where the block is stored, else less */
    bool is_last;
} block_header;

static inline uint8_t *put_block_header(uint8_t *to, block_header header)
{
    to = put_varint(to, (uint64_t)header.raw_size << 1 | header.is_last);
    return put_varint(to, header.coded_size);
}

static inline bool take_block_header(span *from, block_header *header)
{
    uint64_t raw;
    uint64_t coded;
    if (!take_varint(from, &raw) || !take_varint(from, &coded) || raw >> 1 > BLOCK_SIZE_MAX ||
        coded > raw >> 1 || raw == 0)
        return false;
    *header = (block_header){(size_t)(raw >> 1), (size_t)coded, raw & 1};
    return true;
}

#endif
