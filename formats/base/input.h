/* Where bytes come from, and a window that slides over them. */
#ifndef PLEAT_FORMATS_INPUT_H
#define PLEAT_FORMATS_INPUT_H

#include "formats/base/buffer.h"
#include "formats/base/wire.h"

typedef struct source {
    /* Reads some bytes; none means the end. A source that cannot seek ignores `offset`. */
    bool (*read)(struct source *self, uint64_t offset, uint8_t *to, size_t size, size_t *got,
                 failure *why);
} source;

/* Reads exactly `size` bytes. An early end is FAILURE_TRUNCATED. */
bool source_read(source *from, uint64_t offset, uint8_t *to, size_t size, failure *why);

/* For a read or write that just failed: whether a signal interrupted it, or the descriptor is
 * non-blocking and was not ready. In the second case this waits until it is. */
bool may_try_again(int fd, short poll_events);

/* A pipe, or any descriptor that is read in sequence. */
typedef struct pipe_source {
    source source;
    int fd;
} pipe_source;

pipe_source pipe_source_of(int fd);

typedef struct input {
    source *from;
    /* Optional, for a source that has its next bytes in a buffer: it may trade that for the empty
     * window, which saves a copy. input_reset() takes it away. */
    bool (*trade)(source *from, buffer *window, failure *why);
    buffer window;
    uint64_t window_offset;
    size_t consumed;
} input;

/* Points the input at a source, keeping its memory. */
void input_reset(input *in, source *from);
void input_seek(input *in, uint64_t offset);
/* Reads until `wanted` bytes are at hand or the source ends, and often further. */
bool input_fill(input *in, size_t wanted, failure *why);
/* Consumes exactly `size` bytes, which stay valid until the next fill. */
bool input_take(input *in, size_t size, span *taken, failure *why);
void input_free(input *in);

static inline span input_at_hand(const input *in)
{
    if (in->window.data == NULL)
        return (span){(const uint8_t *)"", 0};
    return (span){in->window.data + in->consumed, in->window.size - in->consumed};
}

static inline void input_consume(input *in, size_t size)
{
    in->consumed += size;
}

static inline uint64_t input_position(const input *in)
{
    return in->window_offset + in->consumed;
}

#endif
