/* The parts of an archive while they are written, each under a temporary name. No file ever holds
 * more than one part, as FAT32 needs, and only one is open at a time. */
#ifndef PLEAT_ARCHIVER_FS_PART_FILES_H
#define PLEAT_ARCHIVER_FS_PART_FILES_H

#include "archiver/fs/staged_file.h"
#include "formats/base/split_storage.h"

typedef struct part_files {
    split_storage split;
    int folder;
    const char *folder_path;
    mode_t mode;
    ARRAY(staged_file *) staged;
    staged_file *open; /* the one that has a descriptor; or NULL */
} part_files;

/* Creates the first part. The struct must not move, and the folder must stay open. */
bool part_files_start(part_files *self, int folder, const char *folder_path, mode_t mode,
                      uint64_t part_size, failure *why);
/* Gives a descriptor of that part, which lasts until the next call; or -1. */
int part_files_open(part_files *self, size_t number, failure *why);
/* A network file system may report a failed write only now. */
bool part_files_close(part_files *self, failure *why);
/* Removes those that still have their temporary names. It accepts a zeroed struct. */
void part_files_discard(part_files *self);

#endif
