#include "archiver/extract/cursor.h"

#include <fcntl.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#ifdef SYS_openat2
#include <linux/openat2.h>
#endif

enum { FOLDER_FLAGS = O_PATH | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC };

/* Several components in one call, which Linux has since 5.6. */
static int open_without_links(int base, const char *path)
{
#ifdef SYS_openat2
    const struct open_how how = {.flags = FOLDER_FLAGS,
                                 .resolve = RESOLVE_NO_SYMLINKS | RESOLVE_BENEATH};
    return (int)syscall(SYS_openat2, base, path, &how, sizeof how);
#else
    (void)base;
    (void)path;
    return -1;
#endif
}

static void leave(cursor *at)
{
    if (at->path.size > 0)
        close(at->fd);
    at->path.size = 0;
}

/* Goes down to the first `end` bytes of the path. */
static bool descend(cursor *at, int root, const char *path, size_t end, failure *why)
{
    const size_t before = at->path.size;
    if (!buffer_append_text(&at->path, path + before, end - before, why))
        return false;
    const int base = before > 0 ? at->fd : root;
    const char *rest = (const char *)at->path.data + before + (before > 0);
    const int deeper = strchr(rest, '/') != NULL ? open_without_links(base, rest)
                                                 : openat(base, rest, FOLDER_FLAGS);
    if (deeper < 0) {
        failure_set_errno(why, "cannot enter %s", (const char *)at->path.data);
        at->path.size = before;
        return false;
    }
    if (before > 0)
        close(at->fd);
    at->fd = deeper;
    return true;
}

static bool is_at_or_above(const cursor *at, const char *path, size_t length)
{
    const size_t size = at->path.size;
    return size <= length && (size == length || path[size] == '/') &&
           memcmp(at->path.data, path, size) == 0;
}

int cursor_enter(cursor *at, int root, const char *path, size_t length, failure *why)
{
    if (length == 0)
        return root;
    if (at->path.size > 0 && !is_at_or_above(at, path, length))
        leave(at);
    /* A component at a time works on any kernel and at any length, and finds any obstacle. */
    failure ignored;
    if (at->path.size < length && descend(at, root, path, length, &ignored))
        return at->fd;
    while (at->path.size < length) {
        const size_t start = at->path.size + (at->path.size > 0);
        const char *slash = memchr(path + start, '/', length - start);
        if (!descend(at, root, path, slash != NULL ? (size_t)(slash - path) : length, why))
            return -1;
    }
    return at->fd;
}

int cursor_enter_parent(cursor *at, int root, const char *path, size_t length, const char **leaf,
                        failure *why)
{
    const char *slash = memrchr(path, '/', length);
    *leaf = slash != NULL ? slash + 1 : path;
    return cursor_enter(at, root, path, slash != NULL ? (size_t)(slash - path) : 0, why);
}

void cursor_free(cursor *at)
{
    leave(at);
    buffer_free(&at->path);
}
