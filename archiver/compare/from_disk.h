/* Takes the snapshot of files on the disk, on every core. */
#ifndef PLEAT_ARCHIVER_COMPARE_FROM_DISK_H
#define PLEAT_ARCHIVER_COMPARE_FROM_DISK_H

#include "archiver/compare/snapshot.h"
#include "archiver/fs/walk.h"

typedef struct disk_scope {
    walk_rules rules;
    text_list roots; /* the paths to look at; one that is missing is no trouble */
    selection *chosen;
    const char *archive_leaf; /* the name of one of the archive's own files, without its folder */
    unsigned threads;
    report *log;
} disk_scope;

/* Only a file that has its size in `other` is read. What cannot be read goes to the report. */
bool snapshot_from_disk(snapshot *into, const disk_scope *scope, const snapshot *other,
                        failure *why);

#endif
