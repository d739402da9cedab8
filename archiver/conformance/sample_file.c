#include "archiver/conformance/sample_file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static buffer allocate(const rig *test, size_t size)
{
    buffer bytes = {0};
    failure why;
    rig_require(test, buffer_reserve(&bytes, size, &why), "%s", why.text);
    bytes.size = size;
    return bytes;
}

buffer sample_make(const rig *test, sample_kind kind, size_t size)
{
    const buffer raw = allocate(test, size);
    sample_fill(kind, raw.data, size);
    return raw;
}

static _Noreturn void complain_of_reading(const rig *test, const char *path, bool has_shrunk)
{
    const char *reason = has_shrunk ? "it has shrunk" : strerror(errno);
    rig_describe(test, "%s", path);
    sandbox_complain(test->log, "the sample cannot be read: %s", reason);
}

sample_file sample_file_open(const rig *test, const char *path)
{
    struct stat status;
    const int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0 || fstat(fd, &status) != 0)
        complain_of_reading(test, path, false);
    if (status.st_size == 0)
        complain_of_reading(test, path, true);
    return (sample_file){.name = path, .fd = fd, .disk_size = (uint64_t)status.st_size};
}

sample_file sample_file_chosen(const rig *test, const chosen_file *chosen)
{
    sample_file file = sample_file_open(test, test->files.items[chosen->index]);
    file.depth = chosen->depth;
    return file;
}

sample_file sample_file_built_in(const rig *test, sample_kind kind, size_t size)
{
    return (sample_file){
        .name = sample_name(kind), .fd = -1, .tail = sample_make(test, kind, size)};
}

void sample_file_close(sample_file *file)
{
    if (file->fd >= 0)
        close(file->fd);
    buffer_free(&file->tail);
}

buffer sample_file_read(const rig *test, const sample_file *file, uint64_t position, size_t limit)
{
    const buffer bytes = allocate(test, min_size(limit, sample_file_size(file) - position));
    size_t done = 0;
    while (done < bytes.size && position + done < file->disk_size) {
        const size_t wanted = min_size(bytes.size - done, file->disk_size - position - done);
        const ssize_t got = pread(file->fd, bytes.data + done, wanted, (off_t)(position + done));
        if (got <= 0)
            complain_of_reading(test, file->name, got == 0);
        done += (size_t)got;
    }
    if (done < bytes.size)
        memcpy(bytes.data + done, file->tail.data + (position + done - file->disk_size),
               bytes.size - done);
    if (file->altered_at >= position && file->altered_at - position < bytes.size)
        bytes.data[file->altered_at - position] ^= file->flipped_bits;
    return bytes;
}
