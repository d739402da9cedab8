#include "archiver/fs/open_file.h"

#include "archiver/fs/long_path.h"

#include <errno.h>
#include <fcntl.h>
#include <time.h>

/* fcntl(2), Leases: with O_NONBLOCK the open fails, but the holder is told all the same, and the
 * kernel breaks the lease after 45 seconds by default. Samba and NFS servers hold such leases. */
enum { RETRY_NANOSECONDS = 10 * 1000 * 1000, MAX_RETRIES = 120 * 100 };

int open_found_file(int base, const char *path, int flags)
{
    for (unsigned retries = 0;; retries++) {
        const int fd = long_open_to_read(base, path, O_NONBLOCK | O_NOCTTY | flags);
        if (fd >= 0 || errno != EWOULDBLOCK || retries == MAX_RETRIES)
            return fd;
        nanosleep(&(struct timespec){.tv_nsec = RETRY_NANOSECONDS}, NULL);
    }
}
