/* A folder that is being filled with files of one method and kind.
 *
 * A file lies wholly in one folder, and a folder's packed bytes lie in a row. So a folder is one
 * solid block of whole files, unless a single file needs several. Its blocks are then closed one
 * after another, while the other open folders wait. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_OPEN_FOLDER_H
#define PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_OPEN_FOLDER_H

#include "archiver/codecs/coder/filter_stream.h"
#include "archiver/containers/sevenzip/folder_method.h"
#include "archiver/write/blocks/cutter.h"

/* What the header needs to know of a closed folder, beyond what folder_output records. */
typedef struct closed_folder {
    size_t file_count;
    bool has_filter;
    sevenzip_step filter;
} closed_folder;

/* What all open folders of an archive share. */
typedef struct folder_ledger {
    block_cutter cutter;
    uint64_t memory_limit;
    int tag; /* bits for every block that is closed from now on */
    ARRAY(closed_folder) closed;
    ARRAY(entry) entries; /* in the archive's order */
} folder_ledger;

typedef struct open_folder {
    sink blocks; /* takes the filtered bytes */
    folder_ledger *ledger;
    folder_method how;
    method_choice choice;
    block_stream stream;
    size_t block_limit;
    bool has_closed_block;
    uint64_t size;
    filter_stream filter; /* started with the first byte */
    ARRAY(entry) entries;
} open_folder;

/* The struct must not move. A zeroed one may be closed and freed too. */
void open_folder_start(open_folder *self, folder_ledger *ledger, const folder_method *how,
                       bool likely_incompressible);
/* These three add one file. Its content is never empty, and never longer than was announced. */
bool open_folder_begin_file(open_folder *self, uint64_t size, failure *why);
bool open_folder_write(open_folder *self, span content, failure *why);
bool open_folder_end_file(open_folder *self, const entry *described, failure *why);
/* Submits the folder for coding, if it has any files, and starts the next. */
bool open_folder_close(open_folder *self, failure *why);
void open_folder_free(open_folder *self);

#endif
