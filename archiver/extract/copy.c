#include "archiver/extract/copy.h"

#include "archiver/fs/disk_file.h"
#include "archiver/fs/metadata.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <unistd.h>

enum { COPY_STEP = 256 << 10 };

/* The file has its recorded mode by now, which may shut out even its owner. */
static int open_source(file_location file, mode_t mode)
{
    const int flags = O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC;
    int fd = openat(file.fd, file.path, flags);
    if (fd < 0 && errno == EACCES &&
        fchmodat(file.fd, file.path, mode | S_IRUSR, AT_SYMLINK_NOFOLLOW) == 0) {
        fd = openat(file.fd, file.path, flags);
        fchmodat(file.fd, file.path, mode, AT_SYMLINK_NOFOLLOW);
    }
    return fd;
}

static bool copy_region(source *from, data_region region, buffer *step, sink *to, failure *why)
{
    for (uint64_t done = 0; done < region.size; done += COPY_STEP) {
        const size_t size = min_size(COPY_STEP, region.size - done);
        if (!buffer_reserve(step, size, why) ||
            !source_read(from, region.offset + done, step->data, size, why) ||
            !to->write(to, step->data, size, why))
            return false;
    }
    return true;
}

static bool copy_content(const write_job *job, int fd, failure *why)
{
    const entry *copy = job->request->entry;
    const data_region whole = {0, copy->size};
    const data_region *regions = entry_is_sparse(copy) ? copy->metadata->regions : &whole;
    const size_t count = entry_is_sparse(copy) ? copy->metadata->region_count : 1;
    sink *to = write_begin(job, why);
    if (to == NULL)
        return false;
    volumes from = volumes_of(fd, 0, copy->size);
    buffer step = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++)
        ok = copy_region(&from.source, regions[i], &step, to, why);
    buffer_free(&step);
    return write_end(to, ok, why) && ok;
}

/* `fd` is the source if that is a regular file. */
static bool write_copy(const write_job *link, const entry *copy, int fd, failure *why)
{
    entry_request request = *link->request;
    request.entry = copy;
    request.omits_holes = entry_is_sparse(copy);
    write_job job = *link;
    job.request = &request;
    if (copy->type == ENTRY_FILE)
        return copy_content(&job, fd, why);
    char target[PATH_MAX];
    const ssize_t length =
        copy->type == ENTRY_SYMLINK
            ? readlinkat(link->link_source.fd, link->link_source.path, target, sizeof target)
            : 0;
    return length >= 0 ? write_whole(&job, (span){(const uint8_t *)target, (size_t)length}, why)
                       : fail_errno(why, "cannot copy %s", request.link_path);
}

bool copy_link_source(const write_job *link, const struct stat *status, failure *why)
{
    if (S_ISDIR(status->st_mode))
        return fail(why, FAILURE_CHANGED, "%s has become a folder", link->request->link_path);
    metadata meta;
    disk_file original = {.name = link->request->link_path};
    disk_file_set_status(&original, status);
    entry copy = disk_file_entry(&original);
    copy.metadata = &meta;
    const int fd = copy.type == ENTRY_FILE ? open_source(link->link_source, copy.mode) : -1;
    if (copy.type == ENTRY_FILE && fd < 0)
        return fail_errno(why, "cannot copy %s", link->request->link_path);
    const bool keeps =
        link->restore->settings->keeps_metadata || link->restore->settings->is_backup;
    metadata_reader reader = {.wanted = {.owner = keeps, .attributes = keeps, .holes = true}};
    arena pool = {0};
    const bool ok = metadata_read(&reader, fd >= 0 ? (file_location){.fd = fd} : link->link_source,
                                  status, &pool, &meta, why) &&
                    write_copy(link, &copy, fd, why);
    arena_free(&pool);
    metadata_reader_free(&reader);
    if (fd >= 0)
        close(fd);
    return ok;
}
