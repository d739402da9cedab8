#include "archiver/extract/content_sink.h"

#include <errno.h>
#include <unistd.h>

static bool write_plain(sink *self, const uint8_t *data, size_t size, failure *why)
{
    return write_all(((content_sink *)self)->fd, data, size, why);
}

static bool fail_mismatch(failure *why)
{
    return fail(why, FAILURE_DAMAGED, "damaged: its content does not fit its map of holes");
}

/* An offset beyond the file system's largest file is "invalid" to lseek() and ftruncate(). */
static bool fail_hole(failure *why)
{
    errno = errno == EINVAL ? EFBIG : errno;
    return fail_errno(why, "cannot write");
}

static bool enter_next_region(content_sink *to, failure *why)
{
    const metadata *map = to->sparse->metadata;
    if (to->next_region == map->region_count)
        return fail_mismatch(why);
    const data_region region = map->regions[to->next_region++];
    to->left_in_region = region.size;
    return lseek(to->fd, (off_t)region.offset, SEEK_SET) >= 0 || fail_hole(why);
}

static bool write_regions(sink *self, const uint8_t *data, size_t size, failure *why)
{
    content_sink *to = (content_sink *)self;
    while (size > 0) {
        if (to->left_in_region == 0 && !enter_next_region(to, why))
            return false;
        const size_t part = min_size(size, to->left_in_region);
        if (!write_all(to->fd, data, part, why))
            return false;
        to->left_in_region -= part;
        data += part;
        size -= part;
    }
    return true;
}

content_sink content_sink_of(int fd, const entry_request *request)
{
    return request->omits_holes
               ? (content_sink){.sink = {write_regions}, .fd = fd, .sparse = request->entry}
               : (content_sink){.sink = {write_plain}, .fd = fd};
}

bool content_sink_finish(const content_sink *to, failure *why)
{
    if (to->sparse == NULL)
        return true;
    if (to->left_in_region > 0 || to->next_region < to->sparse->metadata->region_count)
        return fail_mismatch(why);
    return ftruncate(to->fd, (off_t)to->sparse->size) == 0 || fail_hole(why);
}
