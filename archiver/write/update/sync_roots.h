/* The paths that --sync is given, and which of the entries below them have lost their files. */
#ifndef PLEAT_ARCHIVER_WRITE_UPDATE_SYNC_ROOTS_H
#define PLEAT_ARCHIVER_WRITE_UPDATE_SYNC_ROOTS_H

#include "archiver/names/name_table.h"
#include "archiver/names/prefix.h"
#include "archiver/names/text_list.h"

typedef struct sync_rules {
    text_list paths;               /* as typed; none without --sync */
    const char *const *disk_paths; /* where each of `paths` is on the disk */
    int base;                      /* the folder that `disk_paths` start from */
    name_prefix prefix;            /* that the entries of all paths are under */
    bool follows_links;
    bool allows_empty;
} sync_rules;

typedef struct sync_roots {
    const sync_rules *rules;
    name_table by_name; /* the last root of each name; several folders can give one name */
    struct sync_root *roots;
    arena names;
    buffer path;
} sync_roots;

/* Free it whatever the result. */
bool sync_roots_start(sync_roots *self, const sync_rules *rules, failure *why);
void sync_roots_free(sync_roots *self);

/* Whether the entry is below a root, and its file really is no longer there. */
bool sync_roots_is_deleted(sync_roots *self, const entry *old);

/* Call it before an entry is dropped, or replaced by a symbolic link. Fails if one of the entry's
 * roots has lost all its files, like the mount point of a disk that is not mounted. */
bool sync_roots_check_loss(sync_roots *self, const entry *old, failure *why);

#endif
