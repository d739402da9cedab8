/* Makes the updates of one archive take turns.
 *
 * The lock is flock(2) on the archive, or on its folder while there is no archive yet. Where the
 * file system grants neither, it is a lock file beside the archive, made with O_EXCL. */
#ifndef PLEAT_ARCHIVER_ARCHIVE_LOCK_H
#define PLEAT_ARCHIVER_ARCHIVE_LOCK_H

#include "archiver/pipeline/interrupt.h"
#include "formats/base/failure.h"

typedef struct lock_file {
    temporary_name name;
    bool is_held;
} lock_file;

typedef enum lock_purpose {
    LOCK_TO_REPLACE, /* an archive that does not exist is not locked */
    LOCK_TO_UPDATE,
    LOCK_TO_APPEND /* on SMB, only the descriptor that holds the lock can write */
} lock_purpose;

/* Waits for the lock. Sets `fd` to what holds it, or to -1, whatever the result. If the archive
 * `exists`, that is the archive, open for reading, and to append also for writing if that is
 * allowed. `fallback` starts zeroed, and must not move until its release. */
bool archive_lock_take(int folder, const char *leaf, lock_purpose purpose, int *fd, bool *exists,
                       lock_file *fallback, failure *why);
/* Whether another program has the file open for writing, and has just written to it, as a download
 * or a copy has that is under way. Those take no lock. False where the system cannot tell. */
bool archive_has_other_writer(int folder, const char *leaf);

/* Does nothing to a lock file that is not held. */
void lock_file_release(lock_file *file);

#endif
