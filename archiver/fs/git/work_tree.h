/* Decides, folder by folder, what `git ls-files --cached --others --exclude-standard` would list:
 * what the index has, and what no rule ignores. A submodule or another nested repository is judged
 * by its own index and rules. Outside any repository, only .gitignore files count. */
#ifndef PLEAT_ARCHIVER_FS_GIT_WORK_TREE_H
#define PLEAT_ARCHIVER_FS_GIT_WORK_TREE_H

#include "archiver/fs/git/repository.h"

/* Set `repositories`, and zero the rest. */
typedef struct git_walk {
    git_repositories repositories;
    buffer path; /* of the name that is being judged */
} git_walk;

typedef struct git_folder {
    git_repository *repository; /* or NULL */
    const char *path;           /* from the top, with a closing slash; "" for the top itself */
    ignore_rules rules;
    bool is_ignored; /* it or a folder above it, so only tracked files count */
    bool is_submodule;
    /* A sparse checkout keeps the names of its tracked files, or some of its rules, only among
     * git's objects, which are not read. */
    bool is_partly_known;
} git_folder;

/* Describes the folder where a walk starts, with the rules that reach it from above. */
bool git_folder_find(git_walk *walk, git_folder *folder, int base, const char *path, failure *why);
/* Turns a copy of a folder's description into that of its subfolder `path`, which is open. */
bool git_folder_enter(git_walk *walk, git_folder *folder, int fd, const char *path, failure *why);
/* After either of those, adds the rules of the folder's own .gitignore. */
bool git_folder_read_rules(git_walk *walk, git_folder *folder, int fd, failure *why);

/* Whether git lists this name in the folder, or may list something below it. */
bool git_folder_lists(git_walk *walk, const git_folder *folder, const char *leaf, mode_t type,
                      bool *is_listed, failure *why);

void git_walk_free(git_walk *walk);

#endif
