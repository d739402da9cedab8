#include "formats/base/volumes.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static bool read_at(volumes *file, int fd, uint64_t offset, uint8_t *to, size_t size, size_t *got,
                    failure *why)
{
    ssize_t count;
    do
        count = pread(fd, to, size, (off_t)offset);
    while (count < 0 && errno == EINTR);
    if (count < 0) {
        file->read_error = errno;
        return fail_errno(why, "cannot read");
    }
    *got = (size_t)count;
    return true;
}

size_t volumes_part_at(const volumes *file, uint64_t offset)
{
    return PARTITION_POINT(i, 1, file->parts.count, file->parts.items[i].start <= offset) - 1;
}

static bool read_volumes(source *self, uint64_t offset, uint8_t *to, size_t size, size_t *got,
                         failure *why)
{
    volumes *file = (volumes *)self;
    *got = 0;
    if (offset >= file->size)
        return true;
    size = min_size(size, file->size - offset);
    if (file->fd >= 0)
        return read_at(file, file->fd, file->skipped + offset, to, size, got, why);

    const volume *part = &file->parts.items[volumes_part_at(file, offset)];
    if (part < array_last(&file->parts))
        size = min_size(size, part[1].start - offset);
    if (offset - part->start >= part->size) {
        memset(to, 0, *got = size);
        return true;
    }
    const int fd = open(part->path, O_RDONLY | O_CLOEXEC);
    if (fd < 0) {
        file->read_error = errno;
        return fail_errno(why, "cannot open %s", part->path);
    }
    const bool ok = read_at(file, fd, offset - part->start, to, size, got, why);
    close(fd);
    return ok;
}

volumes volumes_of(int fd, uint64_t skipped, uint64_t size)
{
    return (volumes){.source = {read_volumes}, .fd = fd, .skipped = skipped, .size = size};
}

bool volumes_check_reads(const volumes *file, failure *why)
{
    if (file->read_error == 0)
        return true;
    errno = file->read_error;
    return fail_errno(why, "cannot read all of it");
}

static bool add_part(volumes *file, const char *path, failure *why)
{
    struct stat status;
    const bool is_missing =
        stat(path, &status) != 0 || faccessat(AT_FDCWD, path, R_OK, AT_EACCESS) != 0;
    if (is_missing && errno != ENOENT)
        return fail_errno(why, "cannot open %s", path);
    if (!array_reserve(&file->parts, 1, why))
        return false;
    const volume part = {strdup(path), file->size, is_missing ? 0 : (uint64_t)status.st_size,
                         .is_missing = is_missing};
    if (part.path == NULL)
        return fail_memory(why);
    file->parts.items[file->parts.count++] = part;
    file->size += part.size;
    return true;
}

static bool check_part(const volume *part, failure *why)
{
    return !part->is_missing ||
           fail(why, FAILURE_DAMAGED, "a part of this split archive is missing: %s", part->path);
}

void volumes_keep_parts(volumes *file, size_t count)
{
    while (file->parts.count > count) {
        file->size = array_last(&file->parts)->start;
        free(file->parts.items[--file->parts.count].path);
    }
}

bool volumes_append(volumes *file, const char *path, failure *why)
{
    if (!add_part(file, path, why))
        return false;
    if (check_part(array_last(&file->parts), why))
        return true;
    volumes_keep_parts(file, file->parts.count - 1);
    return false;
}

size_t volumes_first_gap(const volumes *file)
{
    size_t number = 0;
    while (number < file->parts.count && !file->parts.items[number].is_missing)
        number++;
    return number;
}

bool volumes_check_parts(const volumes *file, failure *why)
{
    const size_t gap = volumes_first_gap(file);
    return gap == file->parts.count || check_part(&file->parts.items[gap], why);
}

bool volumes_join(volumes *file, const volume_series *series, failure *why)
{
    volumes_free(file);
    *file = volumes_of(-1, 0, 0);
    char name[PATH_MAX];
    size_t number = series->first;
    for (size_t present = number; volume_series_find(series, &present); present++) {
        for (; number <= present; number++) {
            volume_series_name(series, number, name);
            if (!add_part(file, name, why))
                return false;
        }
    }
    return true;
}

void volumes_space_parts(volumes *file, uint64_t part_size)
{
    uint64_t start = 0;
    FOR_EACH (part, &file->parts) {
        part->start = start;
        file->size = start + part->size;
        start += max_u64(part->size, part_size);
    }
}

uint64_t volumes_part_size(const volumes *file)
{
    uint64_t largest = 0;
    FOR_EACH (part, &file->parts) {
        if (part < array_last(&file->parts) || largest == 0)
            largest = max_u64(largest, part->size);
    }
    return largest;
}

/* False for the parts of a ZIP file, whose last has no number. */
static bool name_next_part(const volumes *file, char name[PATH_MAX])
{
    volume_series series;
    size_t last;
    if (!volume_series_of(array_last(&file->parts)->path, &series, &last))
        return false;
    volume_series_name(&series, last + 1, name);
    return true;
}

bool volumes_expect_next(volumes *file, failure *why)
{
    char name[PATH_MAX];
    return !name_next_part(file, name) || add_part(file, name, why);
}

bool volumes_blame_part(const volumes *file, failure *why)
{
    enum { USUAL_ZIP_HEADER_MAX = 1024 }; /* by which such a part may fall short */
    if (file->parts.count == 0 || volumes_first_gap(file) < file->parts.count)
        return false;
    char next[PATH_MAX];
    const bool is_numbered = name_next_part(file, next);
    const uint64_t full = volumes_part_size(file);
    const volume *last = array_last(&file->parts);
    /* split -n gives the last part the remainder. */
    const uint64_t longest = last->size > full + file->parts.count ? last->size : full;
    for (const volume *part = file->parts.items; part < last; part++) {
        if (part->size + (is_numbered ? 0 : USUAL_ZIP_HEADER_MAX) < longest &&
            part[1].start - part->start == part->size) {
            failure_set(why, FAILURE_DAMAGED,
                        "a part of this split archive seems to be cut short: %s", part->path);
            return true;
        }
    }
    if (!is_numbered || last->size < full)
        return false;
    failure_set(why, FAILURE_DAMAGED,
                "this split archive is truncated, or its next part is missing: %s", next);
    return true;
}

bool volumes_join_spanned(volumes *file, const char *path, uint32_t count, failure *why)
{
    volumes_free(file);
    *file = volumes_of(-1, 0, 0);
    char name[PATH_MAX];
    const volume_series series = volume_series_spanned(path);
    for (size_t number = 1; number < count; number++) {
        volume_series_name(&series, number, name);
        if (!volumes_append(file, name, why))
            return false;
    }
    return volumes_append(file, path, why);
}

bool volumes_join_surviving(volumes *file, const char *path, failure *why)
{
    char last[PATH_MAX];
    volume_series series;
    size_t number;
    /* Numbered parts were joined when the file was opened, if they belong together. */
    if (volume_series_of(path, &series, &number))
        return true;
    series = volume_series_spanned(path);
    number = series.first;
    if (file->fd >= 0 && !volume_series_find(&series, &number))
        return true;
    return volumes_join(file, &series, why) &&
           (volume_series_name_last(path, last) || volumes_append(file, path, why));
}

void volumes_free(volumes *file)
{
    volumes_keep_parts(file, 0);
    array_free(&file->parts);
}
