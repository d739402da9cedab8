#include "archiver/fs/cache_tag.h"

#include "archiver/fs/open_file.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char signature[] = "Signature: 8a477f597d28d172789f06886806bc55";

bool has_cache_tag(int folder, bool follows_links)
{
    /* Merely opening a device or a FIFO can have effects. */
    struct stat status;
    if (fstatat(folder, CACHE_TAG_NAME, &status, follows_links ? 0 : AT_SYMLINK_NOFOLLOW) != 0 ||
        !S_ISREG(status.st_mode))
        return false;
    const int fd = open_found_file(folder, CACHE_TAG_NAME, follows_links ? 0 : O_NOFOLLOW);
    if (fd < 0)
        return false;
    char head[sizeof signature - 1];
    const bool is_tag = pread(fd, head, sizeof head, 0) == (ssize_t)sizeof head &&
                        memcmp(head, signature, sizeof head) == 0;
    close(fd);
    return is_tag;
}
