/* The index of one version. A page is read when one of its rows is first asked for, and all that
 * the index returns lasts until it is closed. One thread at a time may use it. */
#ifndef PLEAT_FORMATS_PLEAT_INDEX_H
#define PLEAT_FORMATS_PLEAT_INDEX_H

#include "formats/pleat/directory.h"
#include "formats/pleat/file.h"

/* The index is compressed like any content, so its reader borrows the means to decode a block. */
typedef struct block_decoder {
    /* Replaces the contents of `raw` with exactly the label's raw size. */
    bool (*decode)(struct block_decoder *self, const block_label *label, span coded, buffer *raw,
                   failure *why);
} block_decoder;

typedef struct solid_index {
    solid_file *file;
    block_decoder *decoder;
    memory_budget *memory;
    commit commit;
    directory directory;
    struct loaded_page *pages[TABLE_KINDS];
    buffer payload;
    buffer raw;
    struct solid_index *older; /* opened for rows whose page is lost */
    bool has_sought_older;
} solid_index;

/* Takes over the commit. The struct must not move. Close it whatever the result. */
bool solid_index_open(solid_index *index, solid_file *file, commit *version, block_decoder *decoder,
                      memory_budget *memory, failure *why);
void solid_index_close(solid_index *index);

const page_list *solid_index_table(const solid_index *index, table_kind kind);
/* A row of the type that table_row_size() names, or NULL. */
const void *solid_index_row(solid_index *index, table_kind kind, uint32_t row, failure *why);
/* The row of the extent's block, after a check that the block has such bytes; or NULL. */
const block_row *solid_index_block_of(solid_index *index, extent where, failure *why);

/* The bytes of a page. Its whole block stays in memory. */
bool solid_index_bytes(solid_index *index, extent where, span *bytes, failure *why);
/* For whoever decodes blocks ahead. The first gives the row of a block that the index has not tried
 * to read, or else NULL. The second takes a copy of its raw bytes, if there is memory for it. */
const block_row *solid_index_unread_block(solid_index *index, uint32_t number);
void solid_index_keep_block(solid_index *index, uint32_t number, span raw);
/* Tables only grow, so these two also read the directory and the entries of any older version.
 * Free the directory whatever the result. The entries are appended. */
bool solid_index_directory(solid_index *index, const commit *of, directory *to, failure *why);
bool solid_index_entries(solid_index *index, const directory *listed, size_t page,
                         solid_entry_list *entries, failure *why);

/* The same two, for whoever has read the bytes by other means. */
bool directory_of_version(span bytes, const commit *of, uint64_t memory_limit, directory *to,
                          failure *why);
bool entries_of_page(span bytes, const directory *listed, size_t page, solid_entry_list *entries,
                     memory_budget *memory, failure *why);

/* The index of the newest earlier version that still has one, or NULL. */
solid_index *solid_index_older(solid_index *index);

#endif
