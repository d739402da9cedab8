#include "formats/base/output.h"

#include <poll.h>
#include <unistd.h>

enum { BUFFER_SIZE = 256 << 10, MAX_KERNEL_COPY = 1 << 30 };

bool write_all(int fd, const uint8_t *data, size_t size, failure *why)
{
    for (size_t done = 0; done < size;) {
        const ssize_t count = write(fd, data + done, size - done);
        if (count < 0 && !may_try_again(fd, POLLOUT))
            return fail_errno(why, "cannot write");
        done += count > 0 ? (size_t)count : 0;
    }
    return true;
}

static bool write_to_fd(sink *self, const uint8_t *data, size_t size, failure *why)
{
    return write_all(((fd_sink *)self)->fd, data, size, why);
}

fd_sink fd_sink_of(int fd)
{
    return (fd_sink){{write_to_fd}, fd};
}

static bool discard(sink *self, const uint8_t *data, size_t size, failure *why)
{
    (void)self;
    (void)data;
    (void)size;
    (void)why;
    return true;
}

sink sink_to_nowhere(void)
{
    return (sink){discard};
}

bool input_pour(input *in, sink *to, failure *why)
{
    while (input_fill(in, 1, why)) {
        const span bytes = input_at_hand(in);
        if (bytes.size == 0)
            return true;
        if (!to->write(to, bytes.data, bytes.size, why))
            break;
        input_consume(in, bytes.size);
    }
    return false;
}

/* Lets the kernel copy what it will. The caller does the rest, and meets any real error again. */
static void copy_in_kernel(output *out)
{
    while (out->seekable && out->copy_size > 0 && out->copy_from->fd >= 0) {
        off_t offset = (off_t)(out->copy_from->skipped + out->copy_offset);
        const ssize_t count = copy_file_range(out->copy_from->fd, &offset, out->fd, NULL,
                                              min_size(MAX_KERNEL_COPY, out->copy_size), 0);
        if (count <= 0)
            return;
        out->copy_offset += (uint64_t)count;
        out->copy_size -= (uint64_t)count;
    }
}

/* Pending bytes always come before a pending copy. */
bool output_flush(output *out, failure *why)
{
    if (!write_all(out->fd, out->pending.data, out->pending.size, why))
        return false;
    out->pending.size = 0;
    copy_in_kernel(out);
    while (out->copy_size > 0) {
        const size_t size = min_size(BUFFER_SIZE, out->copy_size);
        if (!buffer_reserve(&out->pending, size, why) ||
            !source_read(&out->copy_from->source, out->copy_offset, out->pending.data, size, why) ||
            !write_all(out->fd, out->pending.data, size, why))
            return false;
        out->copy_offset += size;
        out->copy_size -= size;
    }
    return true;
}

bool output_write(output *out, const uint8_t *data, size_t size, failure *why)
{
    const bool is_large = size >= BUFFER_SIZE / 2;
    if ((is_large || out->copy_size > 0 || out->pending.size + size > BUFFER_SIZE) &&
        !output_flush(out, why))
        return false;
    out->position += size;
    return is_large ? write_all(out->fd, data, size, why)
                    : buffer_append(&out->pending, data, size, why);
}

bool output_copy(output *out, volumes *from, uint64_t offset, uint64_t size, failure *why)
{
    const bool continues = from == out->copy_from && offset == out->copy_offset + out->copy_size;
    if (!continues) {
        if (out->copy_size > 0 && !output_flush(out, why))
            return false;
        out->copy_from = from;
        out->copy_offset = offset;
    }
    out->copy_size += size;
    out->position += size;
    return true;
}

static bool seek_to(const output *out, uint64_t offset, failure *why)
{
    return lseek(out->fd, (off_t)offset, SEEK_SET) >= 0 || fail_errno(why, "cannot seek");
}

bool output_patch(output *out, uint64_t offset, const uint8_t *data, size_t size, failure *why)
{
    return output_flush(out, why) && seek_to(out, offset, why) &&
           write_all(out->fd, data, size, why) && seek_to(out, out->position, why);
}

bool output_rewind(output *out, uint64_t offset, failure *why)
{
    if (!output_flush(out, why) || !seek_to(out, offset, why))
        return false;
    out->position = offset;
    return ftruncate(out->fd, (off_t)offset) == 0 || fail_errno(why, "cannot truncate");
}

bool output_copy_now(output *out, volumes *from, uint64_t offset, uint64_t size, failure *why)
{
    const bool ok = output_copy(out, from, offset, size, why) && output_flush(out, why);
    out->copy_from = NULL;
    out->copy_size = 0;
    return ok;
}

bool output_repeat(output *out, uint64_t offset, uint64_t size, failure *why)
{
    volumes self = volumes_of(out->fd, 0, out->position);
    return output_copy_now(out, &self, offset, size, why);
}

void output_free(output *out)
{
    buffer_free(&out->pending);
}
