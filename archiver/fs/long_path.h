/* System calls on paths of any length. The kernel takes only PATH_MAX bytes at once. */
#ifndef PLEAT_ARCHIVER_LONG_PATH_H
#define PLEAT_ARCHIVER_LONG_PATH_H

#include <dirent.h>
#include <limits.h>
#include <stdbool.h>
#include <sys/stat.h>
#include <sys/types.h>

int long_open(int base, const char *path, int flags);
/* Opens for reading, with `flags` added, and leaves the time of access alone where it may. */
int long_open_to_read(int base, const char *path, int flags);
int long_stat(int base, const char *path, struct stat *status, int flags);
ssize_t long_readlink(int base, const char *path, char *target, size_t size);
DIR *long_opendir(int base, const char *path);

/* As readdir(), but without "." and "..". */
const struct dirent *next_child(DIR *listing);
/* False also for what is no folder, or cannot be listed. */
bool is_empty_folder(int base, const char *path);

/* A path that stands for `path` below `base`, for calls that have no form with a descriptor. Where
 * it must, it leads through /proc. If the path cannot be reached, the call will say why. */
typedef struct short_path {
    char text[PATH_MAX + 1];
    int base;
    int folder;
} short_path;

void short_path_open(short_path *alias, int base, const char *path);
/* Leaves errno as it is. */
void short_path_close(const short_path *alias);

#endif
