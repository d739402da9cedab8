#include "archiver/fs/staged_file.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <sodium/randombytes.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

void temporary_name_pick(temporary_name *temporary, int folder)
{
    uint64_t random;
    randombytes_buf(&random, sizeof random);
    temporary->folder = folder;
    snprintf(temporary->name, sizeof temporary->name, ".pleat-%016" PRIx64 ".tmp", random);
}

bool staged_file_create(staged_file *file, int folder, mode_t mode, failure *why)
{
    temporary_name_pick(&file->temporary, folder);
    interrupt_hold();
    file->fd = openat(folder, file->temporary.name, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    file->exists = file->fd >= 0 || fail_errno(why, "cannot create");
    if (file->exists)
        interrupt_removes(&file->temporary);
    interrupt_release();
    return file->exists;
}

/* NFS and others cannot rename without replacing, but a new link fails if the name is taken. Where
 * there are no links either, a look just before has to do. */
bool rename_unless_taken(int folder, const char *from, const char *to)
{
    if (renameat2(folder, from, folder, to, RENAME_NOREPLACE) == 0)
        return true;
    struct stat status;
    if (errno != EINVAL && errno != ENOSYS)
        return false;
    if (linkat(folder, from, folder, to, 0) == 0) {
        unlinkat(folder, from, 0);
        return true;
    }
    if (fstatat(folder, to, &status, AT_SYMLINK_NOFOLLOW) != 0)
        return renameat(folder, from, folder, to) == 0;
    errno = EEXIST;
    return false;
}

bool staged_file_place(staged_file *file, const char *name, bool may_replace, failure *why)
{
    const temporary_name *from = &file->temporary;
    /* A network file system may report a failed write only now. */
    bool ok = close(file->fd) == 0 || fail_errno(why, "cannot write");
    file->fd = -1;
    interrupt_hold();
    ok = ok && ((may_replace ? renameat(from->folder, from->name, from->folder, name) == 0
                             : rename_unless_taken(from->folder, from->name, name)) ||
                fail_errno(why, "cannot put the finished file in place"));
    if (ok) {
        interrupt_forgets(&file->temporary);
        file->exists = false;
    }
    interrupt_release();
    staged_file_discard(file);
    return ok;
}

void staged_file_discard(staged_file *file)
{
    if (!file->exists)
        return;
    if (file->fd >= 0)
        close(file->fd);
    interrupt_hold();
    unlinkat(file->temporary.folder, file->temporary.name, 0);
    interrupt_forgets(&file->temporary);
    interrupt_release();
    file->exists = false;
}
