/* Turns planned blocks into bits. */
#ifndef PLEAT_DEFLATE_BLOCK_WRITER_H
#define PLEAT_DEFLATE_BLOCK_WRITER_H

#include "plugins/common/bit_writer.h"
#include "plugins/deflate/block_plan.h"

/* The stream that is being written, and the input that it has covered so far. */
typedef struct block_writer {
    bit_writer bits;
    const uint8_t *raw;
    const uint8_t *stream_end; /* the block that reaches it is the last; NULL if none is */
    bool tuned;
} block_writer;

void write_block(block_writer *writer, const block_plan *plan, const token *tokens, size_t count);

/* Writes tokens in the codes of these lengths, none of which may be 0 for a symbol that is used. */
void write_symbols(bit_writer *bits, const uint8_t *lengths, const token *tokens, size_t count,
                   bool ends_block, bool tuned);

/* Stores the next `size` bytes, perhaps none, and ends at a byte boundary. */
void write_stored(block_writer *writer, size_t size);

#endif
