/* Preloaded into pleat to measure how much of one file it reads. For each pread() of the file
 * READ_LOG_OF, a line with the number of bytes is appended to the file READ_LOG. */
#include <dlfcn.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static ssize_t (*real_pread)(int fd, void *to, size_t size, off_t offset);
static struct stat watched;
static int log_fd;

__attribute__((constructor)) static void open_log(void)
{
    const char *watched_path = getenv("READ_LOG_OF");
    const char *log_path = getenv("READ_LOG");
    if (watched_path == NULL || log_path == NULL || stat(watched_path, &watched) != 0)
        abort();
    log_fd = open(log_path, O_WRONLY | O_CREAT | O_TRUNC | O_APPEND | O_CLOEXEC, 0666);
    real_pread = (__typeof__(real_pread))dlsym(RTLD_NEXT, "pread64");
    unsetenv("LD_PRELOAD");
}

/* Stands in under the C library's name without clashing with the header's declaration. */
ssize_t logged_pread(int fd, void *to, size_t size, off_t offset) __asm__("pread64");
ssize_t logged_pread(int fd, void *to, size_t size, off_t offset)
{
    ssize_t count = real_pread(fd, to, size, offset);
    struct stat file;
    if (count > 0 && fstat(fd, &file) == 0 && file.st_dev == watched.st_dev &&
        file.st_ino == watched.st_ino)
        dprintf(log_fd, "%zd\n", count);
    return count;
}
