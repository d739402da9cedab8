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
    bool takes_dot; /* a folder whose name comes out empty is found too, under the name "." */
} walk_rules;

typedef struct walk_result {
    ARRAY(disk_file) files;
    arena names;
} walk_result;

/* Adds to `found`. The names are made from `typed`, which is `path` or the end of it. */
bool walk_path(walk_result *found, const char *path, const char *typed, const walk_rules *rules,
               report *log, failure *why);

#endif
