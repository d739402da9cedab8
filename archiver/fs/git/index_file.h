/* Parses one file of git's index, in version 2, 3 or 4 of gitformat-index(5). */
#ifndef PLEAT_ARCHIVER_FS_GIT_INDEX_FILE_H
#define PLEAT_ARCHIVER_FS_GIT_INDEX_FILE_H

#include "formats/base/arena.h"
#include "formats/base/array.h"

#include <nettle/nettle-meta.h>

typedef struct index_entry {
    char *path; /* from the top of the work tree; with a closing slash for a sparse folder */
    bool is_submodule;
    bool is_symlink;
    bool skips_worktree; /* a sparse checkout leaves it out */
} index_entry;

typedef struct index_file {
    ARRAY(index_entry) entries;
    span link; /* the extension of a split index, within the file's bytes; or NULL data */
} index_file;

/* `hash` is the repository's, SHA-1 or SHA-256. The paths are put in `pool`. Free the entries
 * whatever the result. */
bool index_file_parse(index_file *into, span bytes, const struct nettle_hash *hash, arena *pool,
                      failure *why);

/* Whether all bits of a hash are zero, which stands for none. */
bool is_null_hash(span hash);

#endif
