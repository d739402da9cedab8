/* Reads the directories and entries of many versions in bounded memory. An index keeps each block
 * that it has read, where this lets them all go whenever they have come to take much. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_PAGE_READER_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_PAGE_READER_H

#include "archiver/containers/pleat/read/block_decoder.h"
#include "archiver/names/name_table.h"

/* Set the first two fields, and zero the rest. */
typedef struct page_reader {
    solid_index *index; /* for its block table, so of a version that is no older than those read */
    plugin_decoder *decoder;
    name_table held; /* from a block's number to an index into `blocks` */
    ARRAY(struct held_block *) blocks;
    arena pool;
    uint64_t held_size;
    buffer raw;
} page_reader;

/* A zeroed one is empty, and can be read into again and again. */
typedef struct version_directory {
    directory listed;
    buffer bytes; /* into which `listed` points */
} version_directory;

bool page_reader_directory(page_reader *self, const commit *of, version_directory *to,
                           failure *why);
/* Appends a page's entries, whose texts come from `memory`. */
bool page_reader_entries(page_reader *self, const directory *listed, size_t page,
                         solid_entry_list *entries, memory_budget *memory, failure *why);
/* Appends the entries of all pages. */
bool page_reader_all_entries(page_reader *self, const directory *listed, solid_entry_list *entries,
                             memory_budget *memory, failure *why);

void page_reader_free(page_reader *self);
void version_directory_free(version_directory *unused);

#endif
