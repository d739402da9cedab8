/* A file that is to be packed, as it was when it was found. */
#ifndef PLEAT_ARCHIVER_FS_DISK_FILE_H
#define PLEAT_ARCHIVER_FS_DISK_FILE_H

#include "formats/entry.h"

#include <sys/stat.h>

typedef struct disk_file {
    const char *path; /* from the base folder */
    const char *name;
    uint64_t size;
    int64_t mtime;
    dev_t device;
    ino_t inode;
    uid_t owner;
    gid_t group;
    uint32_t mtime_nanoseconds;
    mode_t mode;          /* 0 until it is examined */
    int error;            /* why it could not be */
    bool has_other_names; /* hard links */
} disk_file;

void disk_file_examine(disk_file *file, int base, bool follows_links);
void disk_file_set_status(disk_file *file, const struct stat *status);
entry disk_file_entry(const disk_file *file);

#endif
