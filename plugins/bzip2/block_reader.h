/* Reads one block, from any writer, as far as the bytes with their runs still shortened. */
#ifndef PLEAT_BZIP2_BLOCK_READER_H
#define PLEAT_BZIP2_BLOCK_READER_H

#include "plugins/bzip2/bit_source.h"

typedef struct plain_block {
    const uint8_t *bytes; /* in the workspace */
    size_t size;
    uint32_t crc; /* of the bytes with their runs restored */
} plain_block;

size_t read_block_workspace(size_t capacity);

/* Reads a block of at most `capacity` bytes, from after BLOCK_MAGIC. Returns the fault or NULL. */
const char *read_block(bit_source *source, size_t capacity, void *workspace, plain_block *block);

#endif
