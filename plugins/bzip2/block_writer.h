/* Writes one block, so that it ends at a byte boundary. */
#ifndef PLEAT_BZIP2_BLOCK_WRITER_H
#define PLEAT_BZIP2_BLOCK_WRITER_H

#include "plugins/bzip2/symbols.h"
#include "plugins/bzip2/tables.h"
#include "plugins/common/bit_sink.h"

/* Padding adds up to this many selectors, so a block must leave room for them. */
enum { MAX_PADDING_SELECTORS = 7 };

typedef struct coded_block {
    uint32_t crc;
    uint32_t origin;
    byte_set used;
    const uint16_t *symbols;
    size_t symbol_count;
    table_plan plan;
} coded_block;

void write_block(bit_sink *sink, const coded_block *block);

#endif
