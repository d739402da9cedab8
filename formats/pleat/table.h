/* The tables that only grow: blocks, contents, digests and chunks. A row keeps its number and its
 * value in every later version, and a table is stored as a list of pages. */
#ifndef PLEAT_FORMATS_PLEAT_TABLE_H
#define PLEAT_FORMATS_PLEAT_TABLE_H

#include "formats/base/array.h"
#include "formats/pleat/block.h"

enum { MAX_PAGE_ROWS = 1 << 16 };

typedef struct table_page {
    uint32_t first_row;
    uint32_t rows;
    record_place place; /* only for a page of the block table, which is a record */
    extent where;       /* for a page of any other table, which is part of a block */
} table_page;

typedef struct page_list {
    ARRAY(table_page) pages;
    uint32_t rows;
} page_list;

typedef enum page_storage { PAGES_ARE_RECORDS, PAGES_ARE_EXTENTS } page_storage;

/* Appends a page, and sets its first row. */
bool page_list_add(page_list *list, table_page page, failure *why);
/* `to` must be empty. */
bool page_list_copy(page_list *to, const page_list *from, failure *why);
/* The number of the page that has the row, which must be below `rows`. */
size_t page_list_find(const page_list *list, uint32_t row);

/* False only if memory runs out. A malformed list breaks the reader. */
bool read_page_list(field_reader *from, page_storage storage, page_list *list, failure *why);
void write_page_list(field_writer *out, page_storage storage, const page_list *list);

/* A table that a writer adds to.
 *
 * If each version added a page of its own, the thousandth would have a thousand pages to read. So
 * new rows are written together with the trailing pages that are at most twice as long as they are,
 * as in a log-structured merge tree. The pages that are not full then halve in length one after
 * the other, and a row is rewritten only a logarithmic number of times. */
typedef struct table_builder {
    page_list list;
    buffer rows; /* from `first_row` on: the rows of the trailing short pages, then new rows */
    uint32_t first_row;
    uint32_t row_size;
    uint32_t full_page; /* the number of rows in a full page */
} table_builder;

/* Goes on from `old`. The caller then adds that table's rows from `first_row` on again. */
bool table_builder_resume(table_builder *table, const page_list *old, failure *why);

/* For a row of the old table that cannot be read. Its page and all before it stay as they are, and
 * the caller goes on adding from the new `first_row`. */
void table_builder_pass_page(table_builder *table, uint32_t row);

static inline uint32_t table_builder_count(const table_builder *table)
{
    return table->first_row + (uint32_t)(table->rows.size / table->row_size);
}

/* The row must not be below `first_row`. The pointer is valid until the next addition. */
static inline void *table_builder_row(const table_builder *table, uint32_t row)
{
    return table->rows.data + (size_t)(row - table->first_row) * table->row_size;
}

bool table_builder_add(table_builder *table, const void *row, failure *why);
/* Takes the pages off the list that are to be merged with the new rows. They have no more
 * than `most_rows` together. */
void table_builder_reopen(table_builder *table, uint64_t most_rows);
/* The page that follows those on the list. It has no rows if the list is complete. */
table_page table_builder_next_page(const table_builder *table);
void table_builder_free(table_builder *table);

#endif
