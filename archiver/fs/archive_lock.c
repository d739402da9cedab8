#include "archiver/fs/archive_lock.h"

#include "formats/base/crc32.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

/* A lock file outlives a process that was killed, so the wait for one holder has an end. */
enum { POLLS_PER_SECOND = 50, PATIENCE_SECONDS = 30 };

static bool try_lock_file(lock_file *file)
{
    interrupt_hold();
    const int fd =
        openat(file->name.folder, file->name.name, O_RDONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0444);
    const int code = errno;
    file->is_held = fd >= 0;
    if (file->is_held) {
        interrupt_removes(&file->name);
        close(fd);
    }
    interrupt_release();
    errno = code;
    return file->is_held;
}

static bool lock_file_take(lock_file *file, int folder, const char *leaf, failure *why)
{
    file->name.folder = folder;
    snprintf(file->name.name, sizeof file->name.name, ".pleat-%08" PRIx32 ".lock",
             crc32_update(0, (const uint8_t *)leaf, strlen(leaf)));
    struct timespec held_since = {0};
    for (int polls = 0; !try_lock_file(file); polls++) {
        if (errno != EEXIST)
            return fail_errno(why, "cannot lock it");
        struct stat holder;
        if (fstatat(folder, file->name.name, &holder, AT_SYMLINK_NOFOLLOW) == 0 &&
            (holder.st_mtim.tv_sec != held_since.tv_sec ||
             holder.st_mtim.tv_nsec != held_since.tv_nsec)) {
            held_since = holder.st_mtim;
            polls = 0;
        }
        if (polls == PATIENCE_SECONDS * POLLS_PER_SECOND)
            return fail(why, FAILURE_REFUSED,
                        "it is locked; if no other pleat is changing it, remove %s beside it",
                        file->name.name);
        usleep(1000000 / POLLS_PER_SECOND);
    }
    return true;
}

void lock_file_release(lock_file *file)
{
    if (!file->is_held)
        return;
    interrupt_hold();
    unlinkat(file->name.folder, file->name.name, 0);
    interrupt_forgets(&file->name);
    interrupt_release();
    file->is_held = false;
}

static bool lock_descriptor(int fd)
{
    while (flock(fd, LOCK_EX) != 0) {
        if (errno != EINTR)
            return false;
    }
    return true;
}

/* NFS locks only a descriptor that is open for writing: see flock(2). That is not tried first,
 * because programs that watch the archive would take it for a change. */
static bool lock_existing(int folder, const char *leaf, int *fd)
{
    if (lock_descriptor(*fd))
        return true;
    const int writable = errno == EBADF ? openat(folder, leaf, O_RDWR | O_CLOEXEC) : -1;
    if (writable < 0)
        return false;
    close(*fd);
    *fd = writable;
    return lock_descriptor(writable);
}

/* Whether the name still stands for the file that was opened, or still for none. */
static bool is_current(int folder, const char *leaf, int fd, bool existed)
{
    struct stat named, opened;
    if (fstatat(folder, leaf, &named, 0) != 0)
        return !existed || (errno != ENOENT && errno != ESTALE);
    return existed && fstat(fd, &opened) == 0 && named.st_ino == opened.st_ino;
}

/* The kernel grants a read lease only on a file that nobody has open for writing: see fcntl(2). NFS
 * and SMB may refuse one for other reasons, so a refusal counts only while the file is fresh. */
bool archive_has_other_writer(int folder, const char *leaf)
{
    enum { FRESH_SECONDS = 60 };
    struct stat status;
    if (fstatat(folder, leaf, &status, 0) != 0 ||
        llabs(time(NULL) - status.st_ctime) > FRESH_SECONDS)
        return false;
    const int fd = openat(folder, leaf, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (fd < 0)
        return false;
    /* Whoever opens it during the lease sends a signal, and SIGURG is ignored. */
    const bool is_refused =
        fcntl(fd, F_SETSIG, SIGURG) == 0 && fcntl(fd, F_SETLEASE, F_RDLCK) != 0 && errno == EAGAIN;
    close(fd);
    return is_refused;
}

/* Whoever held the lock before may have renamed a new archive into place, hence the loop. */
bool archive_lock_take(int folder, const char *leaf, lock_purpose purpose, int *fd, bool *exists,
                       lock_file *fallback, failure *why)
{
    for (;;) {
        *fd = purpose == LOCK_TO_APPEND ? openat(folder, leaf, O_RDWR | O_CLOEXEC) : -1;
        if (*fd < 0)
            *fd = openat(folder, leaf, O_RDONLY | O_CLOEXEC);
        *exists = *fd >= 0;
        if (!*exists && errno != ENOENT)
            return fail_errno(why, "cannot open");
        if (!*exists && purpose == LOCK_TO_REPLACE)
            return true;
        if (!*exists)
            *fd = openat(folder, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
        const bool is_locked =
            *exists ? lock_existing(folder, leaf, fd) : *fd >= 0 && lock_descriptor(*fd);
        if (!is_locked && !lock_file_take(fallback, folder, leaf, why))
            return false;
        if (is_current(folder, leaf, *fd, *exists))
            return true;
        lock_file_release(fallback);
        if (*fd >= 0)
            close(*fd);
    }
}
