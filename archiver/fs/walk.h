/* Lists all that lies below a path, and examines only what it has to. */
#ifndef PLEAT_ARCHIVER_FS_WALK_H
#define PLEAT_ARCHIVER_FS_WALK_H

#include "archiver/fs/disk_file.h"
#include "archiver/names/selection.h"
#include "archiver/report/report.h"

typedef struct walk_rules {
    int base; /* the folder that paths start from */
    const exclusions *excluded;
    bool obeys_gitignore;
    bool follows_links;
    bool stays_shallow;
    /* A folder on another device than the path's is found, but not what is in it. */
    bool stays_on_file_system;
    /* Of what is in a folder with a valid CACHEDIR.TAG, only that file is found. */
    bool skips_caches;
    bool takes_dot; /* a folder whose name comes out empty is found too, under the name "." */
} walk_rules;

typedef enum prune_cause { PRUNED_MOUNT_POINT, PRUNED_CACHE } prune_cause;

/* A folder whose content was left out by `stays_on_file_system` or `skips_caches`. */
typedef struct pruned_folder {
    const char *path;
    const char *name;
    prune_cause cause;
    const struct pruned_folder *next;
} pruned_folder;

typedef struct walk_result {
    ARRAY(disk_file) files;
    const pruned_folder *pruned; /* a list, in `names` */
    arena names;
} walk_result;

/* Adds to `found`. The names are made from `typed`, which is `path` or the end of it. */
bool walk_path(walk_result *found, const char *path, const char *typed, const walk_rules *rules,
               report *log, failure *why);

#endif
