#include "archiver/fs/archive_file.h"

#include "archiver/fs/disk_file.h"
#include "archiver/fs/permissions.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

/* Without chmod, a file keeps the mode that it is created with. The old mode is safe from the start
 * if it means the same for the new file: the group is the same, and neither has an ACL. */
static bool needs_mode_at_creation(const archive_file *file)
{
    const int fd = file->staged.fd;
    struct stat staged;
    return fchmod(fd, 0600) != 0 && is_unsupported_by_file_system(errno) &&
           fstat(fd, &staged) == 0 && staged.st_gid == file->old.st_gid &&
           permissions_are_mode_only(fd) && permissions_are_mode_only(file->lock);
}

bool archive_file_begin(archive_file *file, failure *why)
{
    if (file->is_stream)
        return true;
    mode_t mode = file->exists ? 0600 : 0666;
    if (!staged_file_create(&file->staged, file->folder, mode, why))
        return false;
    if (file->exists && needs_mode_at_creation(file)) {
        staged_file_discard(&file->staged);
        mode = file->old.st_mode & 0777;
        if (!staged_file_create(&file->staged, file->folder, mode, why))
            return false;
    }
    file->out = (output){.fd = file->staged.fd, .seekable = true};
    if (file->part_size == 0)
        return true;
    staged_file_discard(&file->staged);
    file->out = output_into(&file->parts.split.storage);
    file->out.parts = &file->parts.split;
    return part_files_start(&file->parts, file->folder, file->folder_path, mode, file->part_size,
                            why);
}

/* A rewritten archive is a new file, so the file's birth is in the run that wrote it. */
int64_t archive_file_written_at(const archive_file *file)
{
    const int64_t modified = nanoseconds_of(file->old.st_mtim);
    struct statx status;
    if (statx(file->lock, "", AT_EMPTY_PATH, STATX_BTIME, &status) != 0 ||
        (status.stx_mask & STATX_BTIME) == 0)
        return modified;
    const int64_t born =
        nanoseconds_of((struct timespec){status.stx_btime.tv_sec, status.stx_btime.tv_nsec});
    return born < modified ? born : modified;
}

bool archive_file_check_untouched(const archive_file *file, failure *why)
{
    struct stat now;
    return fstatat(file->folder, file->leaf, &now, 0) != 0 ||
           (now.st_ino == file->old.st_ino && now.st_size == file->old.st_size &&
            now.st_mtim.tv_sec == file->old.st_mtim.tv_sec &&
            now.st_mtim.tv_nsec == file->old.st_mtim.tv_nsec) ||
           fail(why, FAILURE_CHANGED, "another program changed it meanwhile, so it was left alone");
}

bool archive_file_begin_append(archive_file *file, failure *why)
{
    const bool is_lock_writable = (fcntl(file->lock, F_GETFL) & O_ACCMODE) == O_RDWR;
    const int fd = is_lock_writable ? fcntl(file->lock, F_DUPFD_CLOEXEC, 0)
                                    : openat(file->folder, file->leaf, O_RDWR | O_CLOEXEC);
    file->is_appending = true;
    file->out = (output){.fd = fd, .seekable = true, .position = (uint64_t)file->old.st_size};
    return (fd >= 0 && lseek(fd, file->old.st_size, SEEK_SET) >= 0) ||
           fail_errno(why, "cannot change it");
}

/* The version is lost if the name has come to stand for another file, or for none. */
static bool is_still_named(const archive_file *file, failure *why)
{
    struct stat named;
    return (fstatat(file->folder, file->leaf, &named, 0) == 0 &&
            named.st_ino == file->old.st_ino) ||
           fail(why, FAILURE_CHANGED,
                "another program replaced or removed it meanwhile, so nothing was added");
}

/* A pipe cannot be synced, nor a folder on some file systems. */
static bool sync_to_disk(int fd, failure *why)
{
    return fsync(fd) == 0 || errno == EINVAL || errno == EBADF || errno == EROFS ||
           fail_errno(why, "cannot sync to the disk");
}

static bool finish_file(archive_file *file, int fd, failure *why)
{
    return (!file->exists || permissions_copy(file->lock, fd, &file->not_kept, why)) &&
           sync_to_disk(fd, why);
}

static bool commit_parts(archive_file *file, failure *why)
{
    for (size_t i = 0; i < file->parts.staged.count; i++) {
        const int fd = part_files_open(&file->parts, i, why);
        if (fd < 0 || !finish_file(file, fd, why))
            return false;
    }
    return part_files_close(&file->parts, why) &&
           part_set_place(&file->set, &file->parts, file->may_replace, why) &&
           sync_to_disk(file->folder, why);
}

bool archive_file_commit(archive_file *file, failure *why)
{
    if (!output_flush(&file->out, why))
        return false;
    if (file->is_appending)
        return is_still_named(file, why);
    if (file->is_stream) {
        const int fd = file->out.fd;
        if (!sync_to_disk(fd, why))
            return false;
        file->out.fd = -1;
        return close(fd) == 0 || fail_errno(why, "cannot write");
    }
    if (file->part_size > 0)
        return commit_parts(file, why);
    if (!finish_file(file, file->staged.fd, why) ||
        (file->exists && !archive_file_check_untouched(file, why)) ||
        !staged_file_place(&file->staged, file->leaf, file->exists, why) ||
        !sync_to_disk(file->folder, why))
        return false;
    part_set_remove_old(&file->set, &file->not_kept);
    return true;
}

void archive_file_close(archive_file *file)
{
    staged_file_discard(&file->staged);
    part_files_discard(&file->parts);
    part_set_free(&file->set);
    lock_file_release(&file->fallback_lock);
    output_free(&file->out);
    const int open_files[] = {file->is_stream || file->is_appending ? file->out.fd : -1, file->lock,
                              file->folder};
    for (size_t i = 0; i < COUNT_OF(open_files); i++) {
        if (open_files[i] >= 0)
            close(open_files[i]);
    }
    free(file->path);
}
