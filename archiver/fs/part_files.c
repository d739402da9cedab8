#include "archiver/fs/part_files.h"

#include "formats/base/output.h"

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

/* ZIP numbers its parts in 16 bits. In any format, more come from a size that lacks its unit. */
enum { MAX_PARTS = 0xFFFF };

bool part_files_close(part_files *self, failure *why)
{
    if (self->open == NULL)
        return true;
    const bool ok = close(self->open->fd) == 0 || fail_errno(why, "cannot write");
    self->open->fd = -1;
    self->open = NULL;
    return ok;
}

int part_files_open(part_files *self, size_t number, failure *why)
{
    staged_file *part = self->staged.items[number];
    if (part->fd >= 0)
        return part->fd;
    if (!part_files_close(self, why))
        return -1;
    part->fd = openat(self->folder, part->temporary.name, O_RDWR | O_NOFOLLOW | O_CLOEXEC);
    if (part->fd >= 0 || fail_errno(why, "cannot write"))
        self->open = part;
    return part->fd;
}

static bool start_part(split_storage *base, failure *why)
{
    part_files *self = (part_files *)base;
    if (self->staged.count == MAX_PARTS)
        return fail(why, FAILURE_REFUSED, "it would have more than %d parts; make them larger",
                    MAX_PARTS);
    if (!part_files_close(self, why) || !array_reserve(&self->staged, 1, why))
        return false;
    staged_file *part = NEW(staged_file, why);
    if (part == NULL)
        return false;
    self->staged.items[self->staged.count++] = part;
    if (!staged_file_create(part, self->folder, self->mode, why))
        return false;
    self->open = part;
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", self->folder_path, part->temporary.name);
    return volumes_append(&base->written, path, why);
}

static void drop_last_part(part_files *self)
{
    staged_file *part = self->staged.items[--self->staged.count];
    if (self->open == part)
        self->open = NULL;
    staged_file_discard(part);
    free(part);
}

static void set_size(volumes *written, uint64_t size)
{
    written->size = size;
    array_last(&written->parts)->size = size - array_last(&written->parts)->start;
}

/* Grows or shrinks the last part, so that all parts together have this size. */
static bool resize_last_part(part_files *self, uint64_t size, failure *why)
{
    volumes *written = &self->split.written;
    if (size == written->size)
        return true;
    set_size(written, size);
    const int fd = part_files_open(self, written->parts.count - 1, why);
    return fd >= 0 && (ftruncate(fd, (off_t)array_last(&written->parts)->size) == 0 ||
                       fail_errno(why, "cannot write"));
}

/* Where the part must end. */
static uint64_t limit_of(const split_storage *split, size_t number)
{
    const volume *part = &split->written.parts.items[number];
    return part < array_last(&split->written.parts) ? part[1].start
                                                    : part->start + split->part_size;
}

static bool write_parts(storage *base, uint64_t offset, span bytes, failure *why)
{
    part_files *self = (part_files *)base;
    volumes *written = &self->split.written;
    while (bytes.size > 0) {
        const size_t number = volumes_part_at(written, offset);
        const uint64_t limit = limit_of(&self->split, number);
        if (offset >= limit) {
            if (!resize_last_part(self, limit, why) || !start_part(&self->split, why))
                return false;
            continue;
        }
        span piece;
        take_span(&bytes, min_size(bytes.size, limit - offset), &piece);
        const int fd = part_files_open(self, number, why);
        if (fd < 0 ||
            !(lseek(fd, (off_t)(offset - written->parts.items[number].start), SEEK_SET) >= 0 ||
              fail_errno(why, "cannot seek")) ||
            !write_all(fd, piece.data, piece.size, why))
            return false;
        offset += piece.size;
        set_size(written, max_u64(written->size, offset));
    }
    return true;
}

static bool truncate_parts(storage *base, uint64_t size, failure *why)
{
    part_files *self = (part_files *)base;
    volumes *written = &self->split.written;
    while (written->parts.count > 1 && array_last(&written->parts)->start >= size) {
        volumes_keep_parts(written, written->parts.count - 1);
        drop_last_part(self);
    }
    return resize_last_part(self, size, why);
}

static bool read_parts(source *base, uint64_t offset, uint8_t *to, size_t size, size_t *got,
                       failure *why)
{
    source *written = &((part_files *)base)->split.written.source;
    return written->read(written, offset, to, size, got, why);
}

bool part_files_start(part_files *self, int folder, const char *folder_path, mode_t mode,
                      uint64_t part_size, failure *why)
{
    *self = (part_files){.split = {.storage = {{read_parts}, write_parts, truncate_parts},
                                   .part_size = part_size,
                                   .written = volumes_of(-1, 0, 0),
                                   .cut = start_part},
                         .folder = folder,
                         .folder_path = folder_path,
                         .mode = mode};
    return start_part(&self->split, why);
}

void part_files_discard(part_files *self)
{
    while (self->staged.count > 0)
        drop_last_part(self);
    array_free(&self->staged);
    volumes_free(&self->split.written);
}
