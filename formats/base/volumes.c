#include "formats/base/volumes.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

/* How far past a missing part to look for a later one, which shows that there is a gap. */
enum { GAP_SEARCH = 8 };
enum { SPANNED_DIGITS = 2, NUMBERED_DIGITS = 3, MAX_DIGITS = 9 };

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

static const volume *part_at(const volumes *file, uint64_t offset)
{
    const volume *parts = file->parts.items;
    return &parts[PARTITION_POINT(i, 1, file->parts.count, parts[i].start <= offset) - 1];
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

    const volume *part = part_at(file, offset);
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

bool volumes_append(volumes *file, const char *path, failure *why)
{
    struct stat status;
    if (stat(path, &status) != 0) {
        if (errno == ENOENT)
            return fail(why, FAILURE_DAMAGED, "a part of this split archive is missing: %s", path);
        return fail_errno(why, "cannot open %s", path);
    }
    if (!array_reserve(&file->parts, 1, why))
        return false;
    const volume part = {strdup(path), file->size};
    if (part.path == NULL)
        return fail_memory(why);
    file->parts.items[file->parts.count++] = part;
    file->size += (uint64_t)status.st_size;
    return true;
}

static const char *digits_of(const char *path)
{
    const char *dot = strrchr(path, '.');
    const size_t length = dot != NULL ? strlen(dot + 1) : 0;
    return length >= NUMBERED_DIGITS && length <= MAX_DIGITS &&
                   strspn(dot + 1, "0123456789") == length
               ? dot + 1
               : NULL;
}

bool volumes_name_last_part(const char *path, char last[PATH_MAX])
{
    const char *dot = strrchr(path, '.');
    if (dot == NULL || tolower((unsigned char)dot[1]) != 'z')
        return false;
    const int letters = tolower((unsigned char)dot[2]) == 'x' ? 2 : 1;
    const char *digits = dot + 1 + letters;
    return strlen(digits) >= SPANNED_DIGITS && strspn(digits, "0123456789") == strlen(digits) &&
           snprintf(last, PATH_MAX, "%.*s%s%.*s", (int)(dot - path), path,
                    dot[1] == 'z' ? ".zip" : ".ZIP", letters - 1, dot + 2) < PATH_MAX;
}

void volume_series_name(const volume_series *series, size_t number, char name[PATH_MAX])
{
    const char *dot = strrchr(series->sibling, '.');
    const size_t stem = dot != NULL && strchr(dot, '/') == NULL ? (size_t)(dot - series->sibling)
                                                                : strlen(series->sibling);
    snprintf(name, PATH_MAX, "%.*s.%s%0*zu", (int)stem, series->sibling, series->letter,
             series->digits, number);
}

static bool has_part(const volume_series *series, size_t number)
{
    char name[PATH_MAX];
    volume_series_name(series, number, name);
    return access(name, F_OK) == 0;
}

static bool has_part_from(const volume_series *series, size_t number)
{
    for (size_t ahead = 0; ahead < GAP_SEARCH; ahead++) {
        if (has_part(series, number + ahead))
            return true;
    }
    return false;
}

bool volume_series_of(const char *path, volume_series *series, size_t *number)
{
    const char *digits = digits_of(path);
    if (digits == NULL)
        return false;
    *series = (volume_series){path, "", *digits == '0' ? (int)strlen(digits) : NUMBERED_DIGITS, 0};
    series->first = has_part(series, 0) ? 0 : 1;
    *number = strtoul(digits, NULL, 10);
    for (size_t earlier = series->first; earlier < *number; earlier++) {
        if (!has_part_from(series, earlier))
            return false;
    }
    return true;
}

static volume_series spanned_series(const char *path)
{
    static const char *const letters[] = {"Z", "z", "ZX", "zx"};
    const char *dot = strrchr(path, '.');
    const bool is_zipx =
        dot != NULL && (strcasecmp(dot, ".zipx") == 0 || strncasecmp(dot, ".zx", 3) == 0);
    /* The parts of "x.zipx" are "x.zx01" and so on, or else named as those of "x.zip". */
    for (size_t i = is_zipx ? COUNT_OF(letters) : 2; i-- > 0;) {
        const volume_series series = {path, letters[i], SPANNED_DIGITS, 1};
        if (has_part_from(&series, 1))
            return series;
    }
    return (volume_series){path, is_zipx ? "zx" : "z", SPANNED_DIGITS, 1};
}

bool volumes_join(volumes *file, const volume_series *series, bool skips_missing, failure *why)
{
    volumes_free(file);
    *file = volumes_of(-1, 0, 0);
    char name[PATH_MAX];
    for (size_t number = series->first; has_part_from(series, number); number++) {
        volume_series_name(series, number, name);
        if ((!skips_missing || has_part(series, number)) && !volumes_append(file, name, why))
            return false;
    }
    return true;
}

void volumes_blame_missing_part(const volumes *file, failure *why)
{
    volume_series series;
    size_t last;
    if (file->parts.count == 0 ||
        !volume_series_of(file->parts.items[file->parts.count - 1].path, &series, &last))
        return;
    char name[PATH_MAX];
    volume_series_name(&series, last + 1, name);
    failure_set(why, FAILURE_DAMAGED,
                "this split archive is truncated, or its next part is missing: %s", name);
}

bool volumes_join_spanned(volumes *file, const char *path, uint32_t count, failure *why)
{
    volumes_free(file);
    *file = volumes_of(-1, 0, 0);
    char name[PATH_MAX];
    const volume_series series = spanned_series(path);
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
    const volume_series series = spanned_series(path);
    /* Numbered parts were joined when the file was opened, if they belong together. */
    if (digits_of(path) != NULL || (file->fd >= 0 && !has_part_from(&series, 1)))
        return true;
    return volumes_join(file, &series, true, why) &&
           (volumes_name_last_part(path, last) || volumes_append(file, path, why));
}

void volumes_free(volumes *file)
{
    for (size_t i = 0; i < file->parts.count; i++)
        free(file->parts.items[i].path);
    array_free(&file->parts);
}
