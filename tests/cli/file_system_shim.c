/* Preloaded into pleat to make the disk act like another file system. FS_TRAITS holds words:
 *
 *   nfs-locks   an exclusive flock() needs a descriptor that is open for writing
 *   no-locks    flock() always fails
 *   slow-rename renames take a while, and cannot refuse to replace
 *   no-chmod, no-attributes
 *   windows     names cannot have "*:<>?\| or a control character, nor end in a dot or a space
 *   ascii       names must be ASCII
 *   caseless    the case of ASCII letters in a name does not count, and is not kept
 *   short       names have at most 143 bytes, as in eCryptfs
 *   one-inode   all files of under 100 bytes have the same inode number
 *   seconds     times are whole seconds
 *
 * With FS_LINK_ERROR, linkat() fails with that errno. With FS_ROOT, fopen() looks below that folder
 * for the files that describe control groups. With FS_BAD_FROM and FS_BAD_UNTIL, those bytes of any
 * file cannot be read. */
#include <ctype.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SHORT_NAME = 143, RENAME_MICROSECONDS = 10000, TINY_FILE = 100 };

static bool has(const char *trait)
{
    const char *traits = getenv("FS_TRAITS");
    return traits != NULL && strstr(traits, trait) != NULL;
}

/* The result lasts until the thread's next call. */
static const char *stored(const char *name)
{
    static _Thread_local char lower[PATH_MAX];
    if (!has("caseless") || name[0] == '/' || name[0] == '.' || strlen(name) >= sizeof lower)
        return name;
    for (size_t i = 0; i <= strlen(name); i++)
        lower[i] = (char)tolower((unsigned char)name[i]);
    return lower;
}

/* These return the errno with which a call is to fail, or 0. */

static int lock_error(int fd)
{
    if (has("nfs-locks") && (fcntl(fd, F_GETFL) & O_ACCMODE) == O_RDONLY)
        return EBADF;
    return has("no-locks") ? ENOLCK : 0;
}

static int name_error(const char *name)
{
    const size_t length = strlen(name);
    if (length == 0 || strchr(name, '/') != NULL || strcmp(name, ".") == 0)
        return 0;
    for (const unsigned char *at = (const unsigned char *)name; *at != '\0'; at++) {
        if (has("windows") && (*at < ' ' || strchr("\"*:<>?\\|", *at) != NULL))
            return EINVAL;
        if (has("ascii") && *at >= 0x80)
            return EILSEQ;
    }
    if (has("windows") && strchr(". ", name[length - 1]) != NULL)
        return EINVAL;
    return has("short") && length > SHORT_NAME ? ENAMETOOLONG : 0;
}

static int rename_error(const char *to, unsigned flags)
{
    if (!has("slow-rename"))
        return name_error(to);
    usleep(RENAME_MICROSECONDS);
    return flags != 0 ? EINVAL : 0;
}

static int link_error(const char *to)
{
    const char *code = getenv("FS_LINK_ERROR");
    return code != NULL ? (int)strtol(code, NULL, 10) : name_error(to);
}

/* Each stands in under its C library name without clashing with the headers' declarations. */
#define WRAP(name, parameters, arguments, error)                                                   \
    int wrap_##name parameters __asm__(#name);                                                     \
    int wrap_##name parameters                                                                     \
    {                                                                                              \
        const int code = (error);                                                                  \
        __typeof__(wrap_##name) *real = (__typeof__(wrap_##name) *)dlsym(RTLD_NEXT, #name);        \
        if (code == 0)                                                                             \
            return real arguments; /* NOLINT(bugprone-macro-parentheses) */                        \
        errno = code;                                                                              \
        return -1;                                                                                 \
    }

WRAP(flock, (int fd, int how), (fd, how), lock_error(fd))
WRAP(fchmod, (int fd, mode_t mode), (fd, mode), has("no-chmod") ? ENOSYS : 0)
WRAP(fsetxattr, (int fd, const char *name, const void *value, size_t size, int flags),
     (fd, name, value, size, flags), has("no-attributes") ? ENOTSUP : 0)
WRAP(openat64, (int in, const char *name, int flags, mode_t mode), (in, stored(name), flags, mode),
     (flags & O_CREAT) != 0 ? name_error(name) : 0)
WRAP(mkdirat, (int in, const char *name, mode_t mode), (in, stored(name), mode), name_error(name))

WRAP(symlinkat, (const char *target, int in, const char *name), (target, in, name),
     name_error(name))
WRAP(linkat, (int in, const char *from, int out, const char *to, int flags),
     (in, from, out, to, flags), link_error(to))
WRAP(renameat, (int in, const char *from, int out, const char *to), (in, from, out, stored(to)),
     rename_error(to, 0))
WRAP(renameat2, (int in, const char *from, int out, const char *to, unsigned flags),
     (in, from, out, to, flags), rename_error(to, flags))

static int adjust(int result, struct stat *status)
{
    if (result == 0 && has("one-inode") && S_ISREG(status->st_mode) && status->st_size < TINY_FILE)
        status->st_ino = 1;
    if (result == 0 && has("seconds"))
        status->st_mtim.tv_nsec = status->st_ctim.tv_nsec = 0;
    return result;
}

int wrap_fstatat(int in, const char *name, struct stat *status, int flags) __asm__("fstatat64");
int wrap_fstatat(int in, const char *name, struct stat *status, int flags)
{
    return adjust(((__typeof__(wrap_fstatat) *)dlsym(RTLD_NEXT, "fstatat64"))(in, stored(name),
                                                                              status, flags),
                  status);
}

int wrap_fstat(int fd, struct stat *status) __asm__("fstat64");
int wrap_fstat(int fd, struct stat *status)
{
    return adjust(((__typeof__(wrap_fstat) *)dlsym(RTLD_NEXT, "fstat64"))(fd, status), status);
}

ssize_t wrap_pread(int fd, void *to, size_t size, off_t offset) __asm__("pread64");
ssize_t wrap_pread(int fd, void *to, size_t size, off_t offset)
{
    const char *from = getenv("FS_BAD_FROM");
    const char *until = getenv("FS_BAD_UNTIL");
    if (from == NULL || until == NULL || offset >= strtol(until, NULL, 10) ||
        offset + (off_t)size <= strtol(from, NULL, 10))
        return ((__typeof__(wrap_pread) *)dlsym(RTLD_NEXT, "pread64"))(fd, to, size, offset);
    errno = EIO;
    return -1;
}

FILE *wrap_fopen(const char *path, const char *mode) __asm__("fopen64");
FILE *wrap_fopen(const char *path, const char *mode)
{
    const char *root = getenv("FS_ROOT");
    char moved[PATH_MAX];
    if (root != NULL && strstr(path, "/cgroup") != NULL) {
        snprintf(moved, sizeof moved, "%s%s", root, path);
        path = moved;
    }
    return ((__typeof__(wrap_fopen) *)dlsym(RTLD_NEXT, "fopen64"))(path, mode);
}
