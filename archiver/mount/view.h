/* An archive as a read-only file system: its tree of names, joined with its content. */
#ifndef PLEAT_ARCHIVER_MOUNT_VIEW_H
#define PLEAT_ARCHIVER_MOUNT_VIEW_H

#include "archiver/mount/file_system.h"
#include "archiver/mount/tree.h"
#include "archiver/read/indexed/random_access.h"

typedef struct view_settings {
    int64_t default_mtime; /* for what the archive gives no time */
    uint32_t umask;        /* for what it gives no mode */
    /* A file whose size is lost is listed and has no status, where it would be left out. That is
     * for a view that is opened when nobody may be there to read a report. */
    bool lists_sizeless;
} view_settings;

typedef struct archive_view {
    file_system files;
    const content_map *map;
    view_settings settings;
    name_tree tree;
    random_access *content;
    uint64_t **region_starts; /* for each sparse entry: see random_access_read() */
    arena pool;
    atomic_bool *has_failed; /* for each entry, so that it is reported once */
} archive_view;

/* Shows the entries of `map`, whose contents are read from `content`. The struct must not move.
 * Close it whatever the result; a zeroed one may be closed too. */
bool view_open(archive_view *self, const content_map *map, random_access *content,
               view_settings settings, failure *why);
void view_close(archive_view *self);

/* How a view shows an entry, with a link count of 1. NULL stands for a folder without an entry. */
file_status status_of_entry(const entry *described, view_settings settings);

#endif
