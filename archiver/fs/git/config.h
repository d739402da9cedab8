/* The few settings of git that decide which files it lists. They come from the system's, the user's
 * and the repository's files, and a later one overrides an earlier. */
#ifndef PLEAT_ARCHIVER_FS_GIT_CONFIG_H
#define PLEAT_ARCHIVER_FS_GIT_CONFIG_H

#include "archiver/report/report.h"

/* Open folders, as gitrepository-layout(5) has them. They differ only for a linked work tree. */
typedef struct git_dirs {
    int own;    /* has HEAD and the index */
    int common; /* has the configuration and info/exclude */
} git_dirs;

typedef struct git_config {
    const char *excludes_file; /* core.excludesFile, or its default; "" for none */
    const char *object_format; /* extensions.objectFormat */
    bool ignores_case;         /* core.ignoreCase */
    bool has_worktree_config;  /* extensions.worktreeConfig */
} git_config;

/* The texts are put in `pool`. */
bool git_config_read(git_config *config, git_dirs dirs, arena *pool, report *log, failure *why);

#endif
