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
    int64_t ctime; /* in nanoseconds since 1970 */
    dev_t device;
    ino_t inode;
    uid_t owner;
    gid_t group;
    uint32_t mtime_nanoseconds;
    mode_t mode;          /* 0 until it is examined */
    int error;            /* the errno of a failed examination */
    bool has_other_names; /* hard links */
    bool is_named;        /* by the user, and not only found in a folder */
    /* It stands for content that comes through a pipe, and has no path. No writer gets it. */
    bool is_stream;
    bool is_made_up; /* a folder of a prefix, which likewise has no path */
} disk_file;

/* What all names of one file have in common. An inode number alone proves nothing: on some network
 * and FUSE file systems, different files share one. It has no padding, so it can serve as a key. */
typedef struct file_identity {
    uint64_t inode;
    uint64_t device;
    uint64_t size;
    int64_t mtime;
    int64_t ctime;
    uint32_t mtime_nanoseconds;
    uint32_t mode;
    uint32_t owner;
    uint32_t group;
} file_identity;

file_identity disk_file_identity(const disk_file *file);
/* An order in which the names of one file are neighbours. It is 0 for two such names. */
int compare_identities(const disk_file *a, const disk_file *b);

static inline bool are_hard_links(const disk_file *a, const disk_file *b)
{
    return a->has_other_names && b->has_other_names && compare_identities(a, b) == 0;
}

static inline bool is_same_inode(const struct stat *a, const struct stat *b)
{
    return a->st_ino == b->st_ino && a->st_dev == b->st_dev;
}

/* Nanoseconds since 1970. A time beyond the range of the result is clamped. */
int64_t nanoseconds_of(struct timespec time);

void disk_file_examine(disk_file *file, int base, bool follows_links);
void disk_file_set_status(disk_file *file, const struct stat *status);
entry disk_file_entry(const disk_file *file);

#endif
