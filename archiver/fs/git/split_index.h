/* A split index holds only the changes to a shared one: gitformat-index(5), "Split index". */
#ifndef PLEAT_ARCHIVER_FS_GIT_SPLIT_INDEX_H
#define PLEAT_ARCHIVER_FS_GIT_SPLIT_INDEX_H

#include "archiver/fs/git/index_file.h"

/* Reads the shared index that `split` links to, and leaves `split` with the entries that result, in
 * no particular order. */
bool split_index_merge(index_file *split, int git_dir, const struct nettle_hash *hash, arena *pool,
                       failure *why);

#endif
