#include "archiver/fs/disk_file.h"

#include "archiver/fs/long_path.h"

#include <errno.h>
#include <fcntl.h>

int64_t nanoseconds_of(struct timespec time)
{
    const int64_t billion = 1000000000;
    const int64_t limit = INT64_MAX / billion - 1;
    const int64_t seconds = time.tv_sec;
    return (seconds > limit ? limit : seconds < -limit ? -limit : seconds) * billion + time.tv_nsec;
}

file_identity disk_file_identity(const disk_file *file)
{
    return (file_identity){file->inode, file->device, file->size,
                           file->mtime, file->ctime,  file->mtime_nanoseconds,
                           file->mode,  file->owner,  file->group};
}

int compare_identities(const disk_file *a, const disk_file *b)
{
    if (a->inode != b->inode)
        return a->inode < b->inode ? -1 : 1;
    const file_identity first = disk_file_identity(a);
    const file_identity second = disk_file_identity(b);
    return memcmp(&first, &second, sizeof first);
}

void disk_file_set_status(disk_file *file, const struct stat *status)
{
    file->size =
        S_ISREG(status->st_mode) || S_ISLNK(status->st_mode) ? (uint64_t)status->st_size : 0;
    file->mtime = status->st_mtim.tv_sec;
    file->mtime_nanoseconds = (uint32_t)status->st_mtim.tv_nsec;
    file->ctime = nanoseconds_of(status->st_ctim);
    file->device = status->st_dev;
    file->inode = status->st_ino;
    file->owner = status->st_uid;
    file->group = status->st_gid;
    file->mode = status->st_mode;
    file->has_other_names = status->st_nlink > 1 && !S_ISDIR(status->st_mode);
}

entry disk_file_entry(const disk_file *file)
{
    return (entry){.name = file->name,
                   .name_length = (uint32_t)strlen(file->name),
                   .size = file->size,
                   .mtime = file->mtime,
                   .mtime_nanoseconds = file->mtime_nanoseconds,
                   .mode = file->mode & MODE_BITS,
                   .has_mode = true,
                   .has_mtime = true,
                   .type = S_ISDIR(file->mode)   ? ENTRY_DIRECTORY
                           : S_ISLNK(file->mode) ? ENTRY_SYMLINK
                           : S_ISREG(file->mode) ? ENTRY_FILE
                                                 : ENTRY_SPECIAL};
}

void disk_file_examine(disk_file *file, int base, bool follows_links)
{
    struct stat status;
    if (long_stat(base, file->path, &status, follows_links ? 0 : AT_SYMLINK_NOFOLLOW) == 0)
        disk_file_set_status(file, &status);
    else
        file->error = errno;
}
