#include "archiver/fs/archive_file.h"

#include "archiver/fs/disk_file.h"
#include "archiver/fs/permissions.h"
#include "archiver/names/paths.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { MAX_LINKS_FOLLOWED = 40 }; /* as in the kernel: see path_resolution(7) */
enum { SPANNED_NUMBERS = 100, NUMBERED_NUMBERS = 1000 }; /* up to .z99 and to .999 */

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
    const char *folder = file->folder_path = path_split(file->path, &file->leaf);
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

static bool find_old_parts(archive_file *file, const volume_series *series, failure *why)
{
    file->set.folder = file->folder;
    file->set.series = *series;
    snprintf(file->set.series.stem, PATH_MAX, "%s", path_leaf(series->stem));
    return part_set_find_old(&file->set, why);
}

/* Links are not followed, since a reader looks for the parts beside the name that it is given. */
bool archive_file_claim_parts(archive_file *file, const char *path, write_intent intent,
                              const part_plan *plan, failure *why)
{
    *file = (archive_file){.path = strdup(path),
                           .folder = -1,
                           .lock = -1,
                           .out = {.fd = -1},
                           .part_size = plan->part_size};
    if (!(file->path != NULL || fail_memory(why)) || !open_folder(file, why))
        return false;
    file->set = (part_set){.whole = plan->is_new ? file->leaf : "",
                           .owned_numbers = !plan->is_new           ? 0
                                            : plan->ends_with_whole ? SPANNED_NUMBERS
                                                                    : NUMBERED_NUMBERS,
                           .ends_with_whole = plan->ends_with_whole};
    if (!find_old_parts(file, &plan->series, why) ||
        (intent == WRITE_NEW && !part_set_check_free(&file->set, why)))
        return false;
    /* The first of the old files stands for all: the new ones get its permissions. */
    return file->set.old.count == 0 ||
           (archive_lock_take(file->folder, file->set.old.items->name, LOCK_TO_REPLACE, &file->lock,
                              &file->exists, &file->fallback_lock, why) &&
            (!file->exists || fstat(file->lock, &file->old) == 0 ||
             fail_errno(why, "cannot open")));
}

bool archive_file_claim_leading_parts(archive_file *file, const volume_series *series, failure *why)
{
    file->set = (part_set){.whole = "", .ends_with_whole = true, .owned_numbers = SPANNED_NUMBERS};
    return find_old_parts(file, series, why);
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
           part_set_place(&file->set, &file->parts, file->set.old.count > 0, why) &&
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

static bool is_same_inode(const struct stat *a, const struct stat *b)
{
    return a->st_ino == b->st_ino && a->st_dev == b->st_dev;
}

bool archive_file_is(const archive_file *file, const char *path)
{
    struct stat status;
    return file->exists &&
           (strcmp(path, "-") == 0 ? fstat(STDIN_FILENO, &status) : stat(path, &status)) == 0 &&
           is_same_inode(&file->old, &status);
}

bool archive_file_replaces(const archive_file *file, const struct stat *status)
{
    FOR_EACH (part, &file->set.old) {
        if (is_same_inode(&part->status, status))
            return true;
    }
    return file->exists && is_same_inode(&file->old, status);
}

bool archive_file_list_old(const archive_file *file, own_files *own, failure *why)
{
    FOR_EACH (part, &file->set.old) {
        if (!own_files_add(own, part->name, &part->status, why))
            return false;
    }
    return !file->exists || own_files_add(own, file->is_stream ? "" : file->leaf, &file->old, why);
}
