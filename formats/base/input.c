#include "formats/base/input.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

enum { READ_AHEAD = 128 << 10 };

bool source_read(source *from, uint64_t offset, uint8_t *to, size_t size, failure *why)
{
    for (size_t done = 0, got = 0; done < size; done += got) {
        if (!from->read(from, offset + done, to + done, size - done, &got, why))
            return false;
        if (got == 0)
            return fail_truncated(why);
    }
    return true;
}

bool may_try_again(int fd, short poll_events)
{
    if (errno != EAGAIN)
        return errno == EINTR;
    struct pollfd wanted = {.fd = fd, .events = poll_events};
    return poll(&wanted, 1, -1) >= 0 || errno == EINTR;
}

static bool read_pipe(source *self, uint64_t offset, uint8_t *to, size_t size, size_t *got,
                      failure *why)
{
    (void)offset;
    const int fd = ((pipe_source *)self)->fd;
    ssize_t count;
    do
        count = read(fd, to, size);
    while (count < 0 && may_try_again(fd, POLLIN));
    if (count < 0)
        return fail_errno(why, "cannot read");
    *got = (size_t)count;
    return true;
}

pipe_source pipe_source_of(int fd)
{
    return (pipe_source){{read_pipe}, fd};
}

static void empty_window(input *in, uint64_t offset)
{
    in->window_offset = offset;
    in->window.size = 0;
    in->consumed = 0;
}

void input_reset(input *in, source *from)
{
    in->from = from;
    in->trade = NULL;
    empty_window(in, 0);
}

void input_seek(input *in, uint64_t offset)
{
    if (offset >= in->window_offset && offset - in->window_offset <= in->window.size)
        in->consumed = (size_t)(offset - in->window_offset);
    else
        empty_window(in, offset);
}

bool input_fill(input *in, size_t wanted, failure *why)
{
    const span kept = input_at_hand(in);
    if (kept.size >= wanted)
        return true;
    buffer *window = &in->window;
    if (kept.size > 0)
        memmove(window->data, kept.data, kept.size);
    empty_window(in, input_position(in));
    window->size = kept.size;
    if (kept.size == 0 && in->trade != NULL && !in->trade(in->from, window, why))
        return false;
    if (window->size >= wanted)
        return true;

    const size_t more = wanted - window->size > READ_AHEAD ? wanted - window->size : READ_AHEAD;
    const size_t limit = window->size + more;
    if (!buffer_reserve(window, more, why))
        return false;
    for (size_t got = 1; got > 0 && window->size < wanted; window->size += got) {
        if (!in->from->read(in->from, in->window_offset + window->size, window->data + window->size,
                            limit - window->size, &got, why))
            return false;
    }
    return true;
}

bool input_take(input *in, size_t size, span *taken, failure *why)
{
    if (!input_fill(in, size, why))
        return false;
    span at_hand = input_at_hand(in);
    if (!take_span(&at_hand, size, taken))
        return fail_truncated(why);
    input_consume(in, size);
    return true;
}

void input_free(input *in)
{
    buffer_free(&in->window);
}
