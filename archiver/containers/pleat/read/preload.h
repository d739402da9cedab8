/* Decodes blocks of the index on every core, before the index asks for them one by one. It only
 * saves time: a block that fails is left for the index to read again, and to report. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_PRELOAD_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_PRELOAD_H

#include "archiver/containers/pleat/read/reader.h"

typedef struct wanted_block {
    uint32_t number;
    const block_row *row;
} wanted_block;

/* A zeroed one is empty. */
typedef struct preload_list {
    ARRAY(wanted_block) blocks;
    uint64_t raw_size;
} preload_list;

/* Notes the page's block, unless the index has it already or the list is full. */
void preload_add(preload_list *list, solid_index *index, const table_page *page);
/* Hands the blocks to the reader's index, and frees the list. */
void preload_run(preload_list *list, solid_reader *reader);

#endif
