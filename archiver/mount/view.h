/* An archive as a read-only file system: its tree of names, joined with its content. */
#ifndef PLEAT_ARCHIVER_MOUNT_VIEW_H
#define PLEAT_ARCHIVER_MOUNT_VIEW_H

#include "archiver/mount/file_system.h"
#include "archiver/mount/tree.h"
#include "archiver/read/indexed/random_access.h"

typedef struct view_settings {
    uint64_t cache_size;
    int64_t default_mtime; /* for what the archive gives no time */
    uint32_t umask;        /* for what it gives no mode */
} view_settings;

typedef struct archive_view {
    file_system files;
    const content_map *map;
    view_settings settings;
    name_tree tree;
    random_access content;
    atomic_bool *has_failed; /* for each entry, so that it is reported once */
} archive_view;

/* The struct must not move. Close it whatever the result; a zeroed one may be closed too. */
bool view_open(archive_view *self, const content_map *map, view_settings settings, failure *why);
void view_close(archive_view *self);

#endif
