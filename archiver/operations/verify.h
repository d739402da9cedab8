/* --verify: reads a finished archive back, before it takes its name. */
#ifndef PLEAT_ARCHIVER_OPERATIONS_VERIFY_H
#define PLEAT_ARCHIVER_OPERATIONS_VERIFY_H

#include "archiver/cli/session.h"
#include "archiver/fs/archive_file.h"

/* `fd` is the new archive, which is to be called `path` and should have `entries` entries.
 * Unless `is_all_new`, only its newest version is read. */
bool verify_archive(session *work, const char *path, archive_file *file, uint64_t entries,
                    bool is_all_new, failure *why);

#endif
