/* Blocks, and the rows that describe them: see "Blocks" in docs/pleat-format.md. */
#ifndef PLEAT_FORMATS_PLEAT_BLOCK_H
#define PLEAT_FORMATS_PLEAT_BLOCK_H

#include "formats/pleat/record.h"

enum { SOLID_BLOCK_MAX = 1 << 30, SOLID_METHOD_NAME_MAX = 255 };

/* A run of a block's raw bytes. */
typedef struct extent {
    uint32_t block;
    uint32_t offset;
    uint32_t length;
} extent;

/* Compares by block and then by offset, which is the order in which extents decode. */
static inline int extent_order(extent a, extent b)
{
    return a.block != b.block ? order_of(a.block, b.block) : order_of(a.offset, b.offset);
}

/* What a block's record and its row in the block table both say. */
typedef struct block_label {
    const char *method_name; /* with any filters in front, as in "x86+bwt" */
    uint32_t raw_size;
    uint16_t method;
} block_label;

typedef struct block_row {
    record_place place;
    block_label label;
} block_row;

/* Appends what precedes the coded bytes in a block's payload. */
bool block_compose_prefix(buffer *to, const block_label *label, size_t coded_size, failure *why);
/* Finds the coded bytes in a payload, which must agree with the block's row. */
bool block_parse_payload(span payload, const block_label *label, span *coded, failure *why);

bool block_table_compose(buffer *page, const block_row *rows, size_t count, failure *why);
bool block_table_parse(span page, block_row *rows, size_t count, arena *pool, failure *why);

extent read_extent(field_reader *from);
void write_extent(field_writer *out, extent where);

#define fail_index(why, what) fail(why, FAILURE_DAMAGED, "damaged or hostile index: %s", what)

#endif
