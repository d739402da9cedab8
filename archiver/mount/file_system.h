/* The seam between a mounted archive and the module that speaks FUSE. The module links libfuse,
 * which pleat loads only for `mount`, and calls nothing of pleat's but what is here. */
#ifndef PLEAT_ARCHIVER_MOUNT_FILE_SYSTEM_H
#define PLEAT_ARCHIVER_MOUNT_FILE_SYSTEM_H

#include "formats/base/failure.h"

#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define FUSE_MODULE "fuse.so"
#define FUSE_SYMBOL "pleat_fuse_module"

enum { ROOT_INODE = 1, LONGEST_COMPONENT = 1024 /* of a name: the kernel's limit for FUSE */ };

/* It stands in for struct stat, whose time_t need not be as wide in the module as in pleat. */
typedef struct file_status {
    uint64_t size;
    uint64_t data_size; /* without holes */
    int64_t mtime;
    uint32_t mtime_nanoseconds;
    uint32_t mode; /* with the type */
    uint32_t link_count;
    uint32_t device_major;
    uint32_t device_minor;
} file_status;

typedef struct folder_item {
    uint64_t inode;
    uint64_t next;          /* the position after it */
    bool has_costly_status; /* so it is not to be fetched unasked */
    char name[LONGEST_COMPONENT + 1];
} folder_item;

typedef enum search_result { SEARCH_FOUND, SEARCH_ABSENT, SEARCH_FAILED } search_result;

/* Any thread may make these calls, with an inode that an earlier one has given. Each failure
 * stands for EIO. */
typedef struct file_system file_system;

struct file_system {
    bool (*status)(file_system *self, uint64_t inode, file_status *status);
    search_result (*find)(file_system *self, uint64_t folder, const char *name, uint64_t *inode);
    /* The item at a position, of which the first is 0. It is absent at the end. */
    search_result (*list)(file_system *self, uint64_t folder, uint64_t position, folder_item *item);
    /* Of a file, or of a symbolic link's target. It gives less than `size` only at the end. */
    bool (*read)(file_system *self, uint64_t inode, uint64_t offset, uint8_t *to, size_t *size);
    /* Moves `offset` as lseek() does with SEEK_DATA or SEEK_HOLE. Absent stands for ENXIO. */
    search_result (*seek)(file_system *self, uint64_t inode, bool wants_hole, uint64_t *offset);
    atomic_bool *is_stopping; /* a signal handler may set it, and long reads then give up */
    uint64_t inode_count;
    uint64_t data_size;
};

/* Every listing starts with "." and "..". */
enum { DOT_ITEMS = 2 };

static inline search_result give_item(folder_item *item, const char *name, uint64_t inode,
                                      uint64_t next)
{
    item->inode = inode;
    item->next = next;
    item->has_costly_status = false;
    memcpy(item->name, name, strlen(name) + 1);
    return SEARCH_FOUND;
}

typedef struct fuse_mount fuse_mount;

typedef struct fuse_module {
    /* Returns NULL on failure. `folder` is absolute, and `label` is what mount(8) shows. From now
     * on, a signal that asks the process to end makes serve() return. */
    fuse_mount *(*mount)(file_system *files, const char *folder, const char *label, failure *why);
    /* Answers the kernel until the folder is unmounted, or such a signal comes. */
    bool (*serve)(fuse_mount *self, unsigned threads, failure *why);
    void (*unmount)(fuse_mount *self);
} fuse_module;

#endif
