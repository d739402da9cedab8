/* Opens the repository of a work tree, and reads what holds for all of that tree. */
#ifndef PLEAT_ARCHIVER_FS_GIT_REPOSITORY_H
#define PLEAT_ARCHIVER_FS_GIT_REPOSITORY_H

#include "archiver/fs/git/ignore_rules.h"
#include "archiver/fs/git/index.h"

typedef struct git_repository {
    const char *path; /* of the work tree's top, for messages */
    dev_t device;     /* these two tell that folder from others */
    ino_t inode;
    bool is_lost; /* the file .git leads nowhere, so there are no rules and no index */
    bool has_sparse_warning;
    ignore_rules rules; /* of .git/info/exclude, over those of the user */
    git_index index;
    struct git_repository *next;
} git_repository;

/* Many paths may lie in one repository, which is read and reported on only once. */
typedef struct git_repositories {
    git_repository **opened; /* the start of a list, in `pool` */
    arena *pool;
    report *log;
} git_repositories;

/* Sets `found` to the repository whose top is this open folder, or to NULL.
 *
 * Without its rules, private files would be packed, so to miss those is a failure. An index that
 * cannot be read is reported as a problem, and then counts as empty. */
bool git_repository_open(const git_repositories *all, int top, const char *path,
                         git_repository **found, failure *why);

#endif
