#include "archiver/fs/long_path.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* Leaves room for "/proc/self/fd/N/" in front. */
enum { MAX_STEP = PATH_MAX - 32 };

static void leave(int folder, int base)
{
    const int code = errno;
    if (folder != base && folder >= 0)
        close(folder);
    errno = code;
}

/* Goes down until the rest of the path is short enough. If it can't, the rest stays too long. */
static int approach(int base, const char **path)
{
    int folder = base;
    while (strnlen(*path, MAX_STEP) == MAX_STEP) {
        char head[PATH_MAX] = "";
        const char *slash = memrchr(*path, '/', MAX_STEP - 1);
        if (slash != NULL)
            memcpy(head, *path, (size_t)(slash - *path));
        const int deeper = openat(folder, head, O_PATH | O_DIRECTORY | O_CLOEXEC);
        if (slash == NULL || deeper < 0)
            break;
        leave(folder, base);
        folder = deeper;
        *path = slash + 1;
    }
    return folder;
}

int long_open(int base, const char *path, int flags)
{
    const int folder = approach(base, &path);
    const int fd = openat(folder, path, flags | O_CLOEXEC);
    leave(folder, base);
    return fd;
}

/* open(2): O_NOATIME is only for the file's owner, and for root. */
int long_open_to_read(int base, const char *path, int flags)
{
    const int fd = long_open(base, path, O_RDONLY | O_NOATIME | flags);
    return fd >= 0 || errno != EPERM ? fd : long_open(base, path, O_RDONLY | flags);
}

int long_stat(int base, const char *path, struct stat *status, int flags)
{
    const int folder = approach(base, &path);
    const int result = fstatat(folder, path, status, flags);
    leave(folder, base);
    return result;
}

ssize_t long_readlink(int base, const char *path, char *target, size_t size)
{
    const int folder = approach(base, &path);
    const ssize_t length = readlinkat(folder, path, target, size);
    leave(folder, base);
    return length;
}

DIR *long_opendir(int base, const char *path)
{
    const int fd = long_open_to_read(base, path, O_DIRECTORY);
    DIR *listing = fd >= 0 ? fdopendir(fd) : NULL;
    if (listing == NULL)
        leave(fd, base);
    return listing;
}

const struct dirent *next_child(DIR *listing)
{
    const struct dirent *child;
    do
        child = readdir(listing);
    while (child != NULL && (strcmp(child->d_name, ".") == 0 || strcmp(child->d_name, "..") == 0));
    return child;
}

bool is_empty_folder(int base, const char *path)
{
    DIR *listing = long_opendir(base, path);
    if (listing == NULL)
        return false;
    errno = 0;
    const bool is_empty = next_child(listing) == NULL && errno == 0;
    closedir(listing);
    return is_empty;
}

void short_path_open(short_path *alias, int base, const char *path)
{
    alias->base = base;
    alias->folder = approach(base, &path);
    /* What is cut off here still fills the text, which is one byte more than the kernel takes. */
    if (alias->folder == AT_FDCWD || path[0] == '/')
        snprintf(alias->text, sizeof alias->text, "%s", path);
    else
        snprintf(alias->text, sizeof alias->text, "/proc/self/fd/%d/%s", alias->folder, path);
}

void short_path_close(const short_path *alias)
{
    leave(alias->folder, alias->base);
}
