/* Lists all that lies below a path, and examines only what it has to. */
#ifndef PLEAT_ARCHIVER_FS_WALK_H
#define PLEAT_ARCHIVER_FS_WALK_H

#include "archiver/fs/own_files.h"
#include "archiver/names/selection.h"
#include "archiver/report/report.h"

typedef struct walk_rules {
    int base; /* the folder that paths start from */
    const exclusions *excluded;
    /* Only what git would list is found. As git has no empty folders, nor is a folder that is
     * *hollow*: nothing is found in it, and it is neither a path itself nor a submodule. */
    bool obeys_gitignore;
    const name_table *kept_folders; /* optional: the names of folders that never count as hollow */
    const own_files *archive;       /* optional: a survey leaves them out, so they fill no folder */
    bool follows_links;
    bool stays_shallow;
    /* A folder on another device than the path's is found, but not what is in it. */
    bool stays_on_file_system;
    /* Of what is in a folder with a valid CACHEDIR.TAG, only that file is found. */
    bool skips_caches;
    bool takes_dot; /* a folder whose name comes out empty is found too, under the name "." */
} walk_rules;

typedef enum prune_cause { PRUNED_MOUNT_POINT, PRUNED_CACHE, PRUNED_HOLLOW } prune_cause;

/* A folder whose content was left out by `stays_on_file_system` or `skips_caches`, or one that was
 * left out as hollow. */
typedef struct pruned_folder {
    const char *path;
    const char *name;
    prune_cause cause;
    struct pruned_folder *next;
} pruned_folder;

typedef struct walk_result {
    ARRAY(disk_file) files;
    pruned_folder *pruned;               /* a list, in `names` */
    struct git_repository *repositories; /* likewise */
    arena names;
} walk_result;

/* Adds to `found`. The names are made from `typed`, which is `path` or the end of it. */
bool walk_path(walk_result *found, const char *path, const char *typed, const walk_rules *rules,
               report *log, failure *why);

#endif
