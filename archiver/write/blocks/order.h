/* The order in which files go into solid blocks. */
#ifndef PLEAT_ARCHIVER_WRITE_BLOCKS_ORDER_H
#define PLEAT_ARCHIVER_WRITE_BLOCKS_ORDER_H

#include "archiver/fs/disk_file.h"

typedef struct ordered_file {
    const disk_file *file;
    uint32_t position; /* set by the caller; it must increase through the array */
    uint32_t group;
} ordered_file;

/* Keeps the order of paths, since neighbours are alike, but moves each file that looks like another
 * version of an earlier one behind that one. */
bool order_for_blocks(ordered_file *files, size_t count, failure *why);

#endif
