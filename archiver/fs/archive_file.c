#include "archiver/fs/archive_file.h"

#include "archiver/fs/disk_file.h"
#include "archiver/fs/permissions.h"
#include "archiver/names/paths.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

enum { MAX_LINKS_FOLLOWED = 40 }; /* as in the kernel: see path_resolution(7) */

static bool claim_stream(archive_file *file, const char *path, write_intent intent, failure *why)
{
    if (intent == WRITE_UPDATE)
        return fail(why, FAILURE_REFUSED, "only an archive in a regular file can be updated");
    file->is_stream = true;
    file->out.fd = strcmp(path, "-") == 0 ? fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0)
                                          : open(path, O_WRONLY | O_CLOEXEC);
    if (file->out.fd < 0 || fstat(file->out.fd, &file->old) != 0)
        return fail_errno(why, "cannot open");
    file->exists = true;
    return !isatty(file->out.fd) ||
           fail(why, FAILURE_REFUSED, "will not write an archive to a terminal; redirect it");
}

/* A link to an archive stays a link, and the file that it points to is written, even if that does
 * not exist yet. */
static bool follow_links(archive_file *file, const char *path, failure *why)
{
    buffer resolved = {0};
    bool ok = buffer_append_text(&resolved, path, strlen(path), why);
    for (int links = 0; ok && links < MAX_LINKS_FOLLOWED; links++) {
        char target[PATH_MAX];
        const char *link = (const char *)resolved.data;
        const ssize_t length = readlink(link, target, sizeof target);
        if (length <= 0)
            break;
        const char *slash = target[0] != '/' ? strrchr(link, '/') : NULL;
        resolved.size = slash != NULL ? (size_t)(slash + 1 - link) : 0;
        ok = buffer_append_text(&resolved, target, (size_t)length, why);
    }
    file->path = (char *)resolved.data;
    return ok;
}

static bool open_folder(archive_file *file, failure *why)
{
    const char *folder = path_split(file->path, &file->leaf);
    file->folder = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (file->folder < 0 && errno == EACCES) /* a drop box, which can be written but not listed */
        file->folder = open(folder, O_PATH | O_DIRECTORY | O_CLOEXEC);
    return file->folder >= 0 || fail_errno(why, "cannot open the folder %s", folder);
}

bool archive_file_claim(archive_file *file, const char *path, write_intent intent, bool may_append,
                        failure *why)
{
    *file = (archive_file){.folder = -1, .lock = -1, .out = {.fd = -1}};
    struct stat status;
    const bool is_there = strcmp(path, "-") != 0 && stat(path, &status) == 0;
    if (is_there && S_ISDIR(status.st_mode))
        return fail(why, FAILURE_REFUSED, "this is a folder, where the archive's name should be");
    if (strcmp(path, "-") == 0 || (is_there && !S_ISREG(status.st_mode)))
        return claim_stream(file, path, intent, why);
    /* This also heeds the kernel's refusal to follow a stranger's link in a shared folder. */
    if (!is_there && errno != ENOENT && errno != ENOTDIR)
        return fail_errno(why, "cannot open");
    const lock_purpose purpose = intent != WRITE_UPDATE ? LOCK_TO_REPLACE
                                 : may_append           ? LOCK_TO_APPEND
                                                        : LOCK_TO_UPDATE;
    if (!follow_links(file, path, why) || !open_folder(file, why))
        return false;
    file->had_other_writer =
        intent == WRITE_UPDATE && archive_has_other_writer(file->folder, file->leaf);
    /* `create` needs no lock on an absent archive: it never renames over one that appears. */
    if (!archive_lock_take(file->folder, file->leaf, purpose, &file->lock, &file->exists,
                           &file->fallback_lock, why))
        return false;
    if (file->exists && fstat(file->lock, &file->old) != 0)
        return fail_errno(why, "cannot open");
    /* The rename would get around a mode that is there to prevent this. */
    if (file->exists && intent == WRITE_UPDATE &&
        faccessat(file->folder, file->leaf, W_OK, AT_EACCESS) != 0)
        return fail_errno(why, "cannot change it");
    return !file->exists || intent != WRITE_NEW ||
           fail_with_remedy(why, FAILURE_REFUSED, REMEDY_REPLACE_ARCHIVE, "it exists already");
}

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
    if (!staged_file_create(&file->staged, file->folder, file->exists ? 0600 : 0666, why))
        return false;
    if (file->exists && needs_mode_at_creation(file)) {
        staged_file_discard(&file->staged);
        if (!staged_file_create(&file->staged, file->folder, file->old.st_mode & 0777, why))
            return false;
    }
    file->out = (output){.fd = file->staged.fd, .seekable = true};
    return true;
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
    return (!file->exists || permissions_copy(file->lock, file->staged.fd, &file->not_kept, why)) &&
           sync_to_disk(file->staged.fd, why) &&
           (!file->exists || archive_file_check_untouched(file, why)) &&
           staged_file_place(&file->staged, file->leaf, file->exists, why) &&
           sync_to_disk(file->folder, why);
}

void archive_file_close(archive_file *file)
{
    staged_file_discard(&file->staged);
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

bool archive_file_is(const archive_file *file, const char *path)
{
    struct stat status;
    return file->exists &&
           (strcmp(path, "-") == 0 ? fstat(STDIN_FILENO, &status) : stat(path, &status)) == 0 &&
           file->old.st_ino == status.st_ino && file->old.st_dev == status.st_dev;
}
