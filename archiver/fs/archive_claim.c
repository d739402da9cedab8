/* The first half of archive_file.h: finds and locks what a new archive is to replace. */
#include "archiver/fs/archive_file.h"
#include "archiver/fs/disk_file.h"
#include "archiver/names/paths.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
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
    return part_set_find_old(&file->set, 1, why);
}

/* Links are not followed, since a reader looks for the parts beside the name that it is given. */
bool archive_file_claim_parts(archive_file *file, const char *path, write_intent intent,
                              const part_plan *plan, failure *why)
{
    *file = (archive_file){.path = strdup(path),
                           .folder = -1,
                           .lock = -1,
                           .out = {.fd = -1},
                           .part_size = plan->part_size,
                           .may_replace = intent != WRITE_NEW};
    if (!(file->path != NULL || fail_memory(why)) || !open_folder(file, why))
        return false;
    file->set = (part_set){.whole = plan->mended_count == 0 ? file->leaf : "",
                           .mended_count = plan->mended_count,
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
    file->set = (part_set){.whole = "", .ends_with_whole = true};
    return find_old_parts(file, series, why);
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
    const part_set *set = &file->set;
    const bool are_own = file->has_old_set || (set->old.count == 1 && !set->ends_with_whole);
    FOR_EACH (part, &set->old) {
        if ((are_own || strcmp(part->name, set->whole) == 0) &&
            !own_files_add(own, part->name, &part->status, why))
            return false;
    }
    return file->part_size > 0 || !file->exists ||
           own_files_add(own, file->is_stream ? "" : file->leaf, &file->old, why);
}
