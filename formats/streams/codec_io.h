/* Input for the stream codecs of the formats that pleat only reads. No container has one of them as
 * a method, so they are not plugins, and stay out of `pleat codecs`. */
#ifndef PLEAT_FORMATS_STREAMS_CODEC_IO_H
#define PLEAT_FORMATS_STREAMS_CODEC_IO_H

#include "formats/base/buffer.h"
#include "pleat_codec.h"

/* The pleat_stream_codec that a module exports. */
#define STREAM_CODEC_SYMBOL "pleat_module_codec"

static inline size_t io_at_hand(const pleat_io *io)
{
    return (size_t)(io->end - io->next);
}

/* Brings `size` bytes, at most 64 KiB, to hand. Fewer afterwards mean that the input ends there. */
static inline pleat_status io_want(pleat_io *io, size_t size)
{
    return io_at_hand(io) >= size ? PLEAT_OK : io->refill(io);
}

/* Copies exactly `size` bytes. The host takes damage with no input left for truncation. */
static inline pleat_status io_read(pleat_io *io, uint8_t *to, size_t size)
{
    for (size_t step; size > 0; size -= step, io->next += step) {
        const pleat_status status = io_want(io, 1);
        step = min_size(size, io_at_hand(io));
        if (status != PLEAT_OK || step == 0)
            return status != PLEAT_OK ? status : PLEAT_DAMAGED;
        to = put_bytes(to, io->next, step);
    }
    return PLEAT_OK;
}

/* Rejects what io_read() has just read. The last byte goes back, or damage at the very end of the
 * input would pass for truncation. */
static inline pleat_status io_reject(pleat_call *call, pleat_io *io, const char *reason)
{
    io->next--;
    return pleat_fail(call, PLEAT_DAMAGED, reason);
}

#endif
