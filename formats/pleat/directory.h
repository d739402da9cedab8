/* Lists the pages of one version: see "The directory" in docs/pleat-format.md. */
#ifndef PLEAT_FORMATS_PLEAT_DIRECTORY_H
#define PLEAT_FORMATS_PLEAT_DIRECTORY_H

#include "formats/pleat/entry_page.h"
#include "formats/pleat/table.h"

/* In the order in which a directory lists them. The block table is listed by the commit. */
typedef enum table_kind {
    TABLE_CONTENTS,
    TABLE_DIGESTS,
    TABLE_CHUNKS,
    TABLE_BLOCKS,
    TABLE_KINDS
} table_kind;

/* A zeroed directory lists no entries. Its spans point into memory that it does not own. */
typedef struct directory {
    page_list entries;
    ARRAY(span) first_keys; /* one for each page of entries */
    page_list tables[TABLE_BLOCKS];
    span comment;
    span preferences; /* how the user wants later updates packed; empty in most archives */
    /* How many of the first contents are from a writer that had no unwrappers. */
    uint32_t unexamined;
} directory;

/* Replaces the contents of `bytes`. */
bool directory_compose(buffer *bytes, const directory *from, failure *why);
/* Free the directory whatever the result. */
bool directory_parse(span bytes, directory *to, failure *why);
/* The keys that a page of entries may have. */
key_range directory_keys(const directory *of, size_t page);
void directory_free(directory *unused);

/* The size in memory of a row: a content_row, a digest, a chunk_row or a block_row. */
size_t table_row_size(table_kind kind);

#endif
