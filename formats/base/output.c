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

sink null_sink = {discard};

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
    while (out->seekable && out->backing == NULL && out->copy_size > 0 && out->copy_from->fd >= 0) {
        off_t offset = (off_t)(out->copy_from->skipped + out->copy_offset);
        const ssize_t count = copy_file_range(out->copy_from->fd, &offset, out->fd, NULL,
                                              min_size(MAX_KERNEL_COPY, out->copy_size), 0);
        if (count <= 0)
            return;
        out->copy_offset += (uint64_t)count;
        out->copy_size -= (uint64_t)count;
    }
}

/* A descriptor is at `offset` already. */
static bool put(const output *out, uint64_t offset, span bytes, failure *why)
{
    return out->backing != NULL ? out->backing->write(out->backing, offset, bytes, why)
                                : write_all(out->fd, bytes.data, bytes.size, why);
}

/* Writes the last `size` bytes before the position. Nothing else may be pending. */
static bool copy_through_buffer(output *out, source *from, uint64_t offset, uint64_t size,
                                failure *why)
{
    for (uint64_t done = 0; done < size; done += BUFFER_SIZE) {
        const size_t step = min_size(BUFFER_SIZE, size - done);
        if (!buffer_reserve(&out->pending, step, why) ||
            !source_read(from, offset + done, out->pending.data, step, why) ||
            !put(out, out->position - size + done, (span){out->pending.data, step}, why))
            return false;
    }
    return true;
}

/* Pending bytes always come before a pending copy. */
bool output_flush(output *out, failure *why)
{
    if (!put(out, out->position - out->copy_size - out->pending.size, span_of_buffer(&out->pending),
             why))
        return false;
    out->pending.size = 0;
    copy_in_kernel(out);
    const uint64_t rest = out->copy_size;
    out->copy_size = 0;
    out->copy_offset += rest;
    return rest == 0 ||
           copy_through_buffer(out, &out->copy_from->source, out->copy_offset - rest, rest, why);
}

bool output_write(output *out, const uint8_t *data, size_t size, failure *why)
{
    const bool is_large = size >= BUFFER_SIZE / 2;
    if ((is_large || out->copy_size > 0 || out->pending.size + size > BUFFER_SIZE) &&
        !output_flush(out, why))
        return false;
    out->position += size;
    return is_large ? put(out, out->position - size, (span){data, size}, why)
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
    return out->backing != NULL || lseek(out->fd, (off_t)offset, SEEK_SET) >= 0 ||
           fail_errno(why, "cannot seek");
}

bool output_patch(output *out, uint64_t offset, const uint8_t *data, size_t size, failure *why)
{
    return output_flush(out, why) && seek_to(out, offset, why) &&
           put(out, offset, (span){data, size}, why) && seek_to(out, out->position, why);
}

bool output_rewind(output *out, uint64_t offset, failure *why)
{
    if (!output_flush(out, why) || !seek_to(out, offset, why))
        return false;
    out->position = offset;
    if (out->backing != NULL)
        return out->backing->truncate(out->backing, offset, why);
    return ftruncate(out->fd, (off_t)offset) == 0 || fail_errno(why, "cannot truncate");
}

bool output_copy_now(output *out, source *from, uint64_t offset, uint64_t size, failure *why)
{
    if (!output_flush(out, why))
        return false;
    out->position += size;
    return copy_through_buffer(out, from, offset, size, why);
}

source *output_written(const output *out, volumes *room)
{
    *room = volumes_of(out->fd, 0, out->position);
    return out->backing != NULL ? &out->backing->source : &room->source;
}

bool output_repeat(output *out, uint64_t offset, uint64_t size, failure *why)
{
    volumes room;
    return output_copy_now(out, output_written(out, &room), offset, size, why);
}

void output_free(output *out)
{
    buffer_free(&out->pending);
}

static bool read_zeros(source *self, uint64_t offset, uint8_t *to, size_t size, size_t *got,
                       failure *why)
{
    (void)self, (void)offset, (void)why;
    memset(to, 0, size);
    *got = size;
    return true;
}

static bool store_nothing(storage *self, uint64_t offset, span bytes, failure *why)
{
    (void)self, (void)offset, (void)bytes, (void)why;
    return true;
}

static bool truncate_nothing(storage *self, uint64_t size, failure *why)
{
    return store_nothing(self, size, (span){0}, why);
}

storage null_storage = {{read_zeros}, store_nothing, truncate_nothing};
