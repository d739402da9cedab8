#include "archiver/fs/git/files.h"

#include "archiver/fs/open_file.h"
#include "archiver/fs/text_file.h"

#include <errno.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#define UTF8_MARK "\xEF\xBB\xBF"

bool git_file_read(int folder, const char *path, int flags, buffer *content, failure *why)
{
    const int fd = open_found_file(folder, path, flags);
    if (fd < 0)
        return errno == ENOENT || errno == ENOTDIR || errno == ELOOP ||
               fail_errno(why, "cannot read %s", path);
    struct stat status;
    const bool ok =
        (fstat(fd, &status) == 0 && !S_ISREG(status.st_mode)) || read_to_end(fd, content, why);
    close(fd);
    if (!ok)
        failure_prefix(why, path);
    return ok;
}

const char *git_file_text(const buffer *content)
{
    if (content->data == NULL)
        return "";
    return (const char *)content->data +
           (span_has_at(span_of_buffer(content), 0, UTF8_MARK) ? strlen(UTF8_MARK) : 0);
}

bool git_real_path(int folder, char real[PATH_MAX], failure *why)
{
    char link[40];
    snprintf(link, sizeof link, "/proc/self/fd/%d", folder);
    const ssize_t length = readlink(link, real, PATH_MAX - 2);
    if (length == PATH_MAX - 2)
        errno = ENAMETOOLONG;
    if (length <= 0 || length == PATH_MAX - 2)
        return fail_errno(why, "cannot find its absolute path");
    stpcpy(real + length, real[length - 1] == '/' ? "" : "/");
    return true;
}
