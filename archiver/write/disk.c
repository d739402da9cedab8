#include "archiver/write/disk.h"

#include "archiver/fs/long_path.h"
#include "archiver/fs/open_file.h"
#include "formats/base/volumes.h"

#include <fcntl.h>
#include <limits.h>
#include <unistd.h>

int disk_open(const pack_settings *settings, const disk_file *file, failure *why)
{
    const int fd =
        open_found_file(settings->base, file->path, settings->follows_links ? 0 : O_NOFOLLOW);
    if (fd < 0)
        failure_set_errno(why, "cannot read");
    return fd;
}

void disk_note_change(int fd, const disk_file *file, uint64_t size, failure *change)
{
    struct stat status;
    disk_file now = *file;
    if (fstat(fd, &status) == 0)
        disk_file_set_status(&now, &status);
    const uint64_t new_size = size != file->size ? size : now.size;
    if (new_size != file->size || now.mtime != file->mtime ||
        now.mtime_nanoseconds != file->mtime_nanoseconds || now.ctime != file->ctime)
        failure_set(change, FAILURE_CHANGED,
                    "the file changed%s while it was being packed; the archive has what was read",
                    new_size > file->size   ? " (it grew)"
                    : new_size < file->size ? " (it shrank)"
                                            : "");
}

bool disk_change_keeps_old(failure *outcome)
{
    if (outcome->kind != FAILURE_CHANGED)
        return false;
    failure_set(outcome, FAILURE_CHANGED,
                "the file changed while it was being packed, so its old entry was kept");
    return true;
}

/* Asking for a byte more than expected finds the end without a second call. */
static bool read_up_to(int fd, size_t expected, size_t limit, buffer *into, failure *why)
{
    volumes file = volumes_of(fd, 0, INT64_MAX);
    for (size_t wanted = expected + 1, got = 1; got > 0 && into->size < limit;) {
        wanted = into->size < wanted ? wanted : min_size(2 * wanted + PATH_MAX, limit);
        if (!buffer_reserve(into, wanted - into->size, why) ||
            !file.source.read(&file.source, into->size, into->data + into->size,
                              wanted - into->size, &got, why))
            return false;
        into->size += got;
        if (into->size == expected)
            break;
    }
    into->size = min_size(into->size, limit);
    return true;
}

bool disk_read_open(int fd, const disk_file *file, size_t limit, buffer *into, failure *change,
                    failure *why)
{
    into->size = 0;
    if (!read_up_to(fd, (size_t)file->size, limit, into, why))
        return false;
    disk_note_change(fd, file, into->size, change);
    return true;
}

bool disk_read_whole(const pack_settings *settings, const disk_file *file, size_t limit,
                     buffer *into, failure *change, failure *why)
{
    into->size = 0;
    if (!buffer_reserve(into, PATH_MAX, why))
        return false;
    if (!S_ISREG(file->mode) && !S_ISLNK(file->mode))
        return true;
    if (S_ISLNK(file->mode)) {
        const ssize_t length =
            long_readlink(settings->base, file->path, (char *)into->data, PATH_MAX);
        into->size = length > 0 ? (size_t)length : 0;
        return length > 0 || fail_errno(why, "cannot read the link");
    }
    const int fd = disk_open(settings, file, why);
    if (fd < 0)
        return false;
    const bool ok = disk_read_open(fd, file, limit, into, change, why);
    close(fd);
    return ok;
}

bool disk_read_piece(int fd, uint64_t offset, size_t size, buffer *into, failure *why)
{
    volumes file = volumes_of(fd, 0, INT64_MAX);
    into->size = 0;
    if (!buffer_reserve(into, size, why))
        return false;
    if (source_read(&file.source, offset, into->data, size, why)) {
        into->size = size;
        return true;
    }
    return why->kind == FAILURE_TRUNCATED &&
           fail(why, FAILURE_CHANGED,
                "left out: the file changed (it shrank) while it was being packed");
}

/* Walking a path again is slow, and only a device has more to tell than the survey has noted. */
static bool find_status(const pack_settings *settings, const disk_file *file, file_location place,
                        struct stat *status)
{
    if (place.path == NULL)
        return fstat(place.fd, status) == 0;
    if (S_ISCHR(file->mode) || S_ISBLK(file->mode))
        return long_stat(place.fd, place.path, status,
                         settings->follows_links ? 0 : AT_SYMLINK_NOFOLLOW) == 0;
    *status = (struct stat){.st_mode = file->mode, .st_uid = file->owner, .st_gid = file->group};
    return true;
}

bool disk_read_metadata(const pack_settings *settings, metadata_reader *reader,
                        const disk_file *file, int fd, arena *pool, metadata *to, failure *why)
{
    /* By path, the attributes would be those of a link that leads to the folder. */
    const int folder = fd < 0 && settings->follows_links && S_ISDIR(file->mode)
                           ? open_found_file(settings->base, file->path, O_DIRECTORY)
                           : -1;
    file_location place = {fd >= 0 ? fd : folder, NULL};
    if (place.fd < 0)
        place = (file_location){settings->base, file->path};
    struct stat status;
    *to = (metadata){0};
    const bool ok =
        (find_status(settings, file, place, &status) || fail_errno(why, "cannot read its owner")) &&
        metadata_read(reader, place, &status, pool, to, why);
    if (folder >= 0)
        close(folder);
    return ok;
}
