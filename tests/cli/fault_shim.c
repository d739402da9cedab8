/* Preloaded into pleat to make one call fail. FAULT_KIND names the calls that count, and FAULT_AT
 * which of them fails. With FAULT_SIGNAL, that call raises the signal instead, and with FAULT_RUN
 * it first runs a shell command; then it goes ahead. The file FAULT_MARK shows that it happened. */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *wanted_kind;
static long wanted_call;
static atomic_long calls;

__attribute__((constructor)) static void arm(void)
{
    const char *at = getenv("FAULT_AT");
    wanted_call = at != NULL ? strtol(at, NULL, 10) : 0;
    wanted_kind = getenv("FAULT_KIND");
    unsetenv("LD_PRELOAD");
}

static bool strikes(const char *kind, int code)
{
    if (wanted_kind == NULL || strstr(wanted_kind, kind) == NULL || ++calls != wanted_call)
        return false;
    const char *mark = getenv("FAULT_MARK");
    const char *number = getenv("FAULT_SIGNAL");
    const char *script = getenv("FAULT_RUN");
    if (mark != NULL)
        mkdir(mark, 0777);
    if (number != NULL)
        kill(getpid(), (int)strtol(number, NULL, 10));
    if (script != NULL && system(script) != 0)
        abort();
    errno = code;
    return number == NULL && script == NULL;
}

static bool is_open_for_writing(int fd)
{
    return fd > STDERR_FILENO && (fcntl(fd, F_GETFL) & O_ACCMODE) != O_RDONLY;
}

/* Each stands in under its C library name without clashing with the headers' declarations. */
#define WRAP(type, name, parameters, arguments, condition, failure)                                \
    type wrap_##name parameters __asm__(#name);                                                    \
    type wrap_##name parameters                                                                    \
    {                                                                                              \
        static __typeof__(wrap_##name) *_Atomic real;                                              \
        if (real == NULL)                                                                          \
            real = (__typeof__(wrap_##name) *)dlsym(RTLD_NEXT, #name);                             \
        return (condition) ? (failure) : real arguments; /* NOLINT(bugprone-macro-parentheses) */  \
    }

#ifndef WITHOUT_ALLOCATION
WRAP(void *, malloc, (size_t size), (size), strikes("alloc", ENOMEM), NULL)
WRAP(void *, calloc, (size_t count, size_t size), (count, size), strikes("alloc", ENOMEM), NULL)
WRAP(void *, realloc, (void *old, size_t size), (old, size), strikes("alloc", ENOMEM), NULL)
WRAP(void *, aligned_alloc, (size_t to, size_t size), (to, size), strikes("alloc", ENOMEM), NULL)
WRAP(intptr_t, mmap64, (void *at, size_t size, int access, int flags, int fd, off_t offset),
     (at, size, access, flags, fd, offset), strikes("alloc", ENOMEM), -1)
#endif
WRAP(int, openat64, (int folder, const char *path, int flags, mode_t mode),
     (folder, path, flags, mode),
     strikes("open", EACCES) || (strchr(path, '/') != NULL && strikes(path, EACCES)), -1)
WRAP(ssize_t, pread64, (int fd, void *to, size_t size, off_t offset), (fd, to, size, offset),
     strikes("read", EIO), -1)
WRAP(ssize_t, write, (int fd, const void *from, size_t size), (fd, from, size),
     is_open_for_writing(fd) && strikes("write", ENOSPC), -1)
WRAP(ssize_t, copy_file_range,
     (int in, off_t *from, int out, off_t *to, size_t size, unsigned flags),
     (in, from, out, to, size, flags), strikes("copy", EXDEV), -1)
WRAP(int, fsync, (int fd), (fd), strikes("sync", EIO), -1)
WRAP(int, close, (int fd), (fd), is_open_for_writing(fd) && strikes("close", EIO), -1)
WRAP(int, renameat, (int in, const char *from, int out, const char *to), (in, from, out, to),
     strikes("rename", EIO), -1)
WRAP(int, renameat2, (int in, const char *from, int out, const char *to, unsigned flags),
     (in, from, out, to, flags), strikes("rename", EIO), -1)

/* With FAULT_SLOW_TRUNCATE, the other threads get time to act on a file that was just cut. */
int wrap_ftruncate64(int fd, off_t size) __asm__("ftruncate64");
int wrap_ftruncate64(int fd, off_t size)
{
    const int result = ((int (*)(int, off_t))dlsym(RTLD_NEXT, "ftruncate64"))(fd, size);
    if (getenv("FAULT_SLOW_TRUNCATE") != NULL)
        usleep(300000);
    return result;
}
