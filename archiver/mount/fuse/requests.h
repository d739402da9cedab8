/* The answers to the kernel's requests. The session's user data is a request_context. */
#ifndef PLEAT_ARCHIVER_MOUNT_FUSE_REQUESTS_H
#define PLEAT_ARCHIVER_MOUNT_FUSE_REQUESTS_H

#define FUSE_USE_VERSION 312

#include "archiver/mount/file_system.h"

#include <fuse_lowlevel.h>

typedef struct request_context {
    file_system *files;
    uid_t user;
    gid_t group;
    unsigned kernel_abilities; /* FUSE_CAP_* bits */
} request_context;

extern const struct fuse_lowlevel_ops request_handlers;

#endif
