/* The paths that git tracks. The index is read here, and git is never asked, since a repository's
 * configuration can make git run any command. */
#ifndef PLEAT_ARCHIVER_FS_GIT_INDEX_H
#define PLEAT_ARCHIVER_FS_GIT_INDEX_H

#include "archiver/fs/git/config.h"
#include "archiver/fs/git/index_file.h"

/* A zeroed one tracks nothing. */
typedef struct git_index {
    const index_entry *entries; /* sorted; a path in conflict comes once for each stage */
    size_t count;
} git_index;

/* Puts all of it in `pool`. Where the configuration ignores case, the paths are in lower case. */
bool git_index_read(git_index *index, int git_dir, const git_config *config, arena *pool,
                    failure *why);

/* An entry with this path, or NULL. */
const index_entry *git_index_find(const git_index *index, const char *path);
/* Whether any path begins with `folder`, which has a closing slash. */
bool git_index_has_below(const git_index *index, const char *folder);

#endif
