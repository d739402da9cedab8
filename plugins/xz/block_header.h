/* The header of a block of an xz stream (.xz format, 3.1), as liblzma parses it. */
#ifndef PLEAT_XZ_BLOCK_HEADER_H
#define PLEAT_XZ_BLOCK_HEADER_H

#include <lzma.h>
#include <stdbool.h>
#include <stdlib.h>

/* Where a block would begin, this byte begins the index instead. */
enum { XZ_INDEX_INDICATOR = 0 };

typedef struct xz_block_header {
    lzma_block block;
    lzma_filter filters[LZMA_FILTERS_MAX + 1];
} xz_block_header;

static inline uint32_t xz_block_header_size(uint8_t first_byte)
{
    return lzma_block_header_size_decode(first_byte);
}

/* The struct must not move. Free it whatever the result. */
static inline lzma_ret xz_block_header_read(xz_block_header *header, lzma_check check,
                                            const uint8_t *bytes)
{
    *header = (xz_block_header){.block = {.header_size = xz_block_header_size(bytes[0]),
                                          .check = check,
                                          .filters = header->filters}};
    return lzma_block_header_decode(&header->block, NULL, bytes);
}

static inline void xz_block_header_free(xz_block_header *header)
{
    for (size_t i = 0; i < LZMA_FILTERS_MAX; i++)
        free(header->filters[i].options);
}

/* Writers that use several threads record them, and others seldom do. */
static inline bool xz_block_has_sizes(const lzma_block *block)
{
    return block->compressed_size != LZMA_VLI_UNKNOWN &&
           block->uncompressed_size != LZMA_VLI_UNKNOWN;
}

#endif
