/* The input of a stream decoder, cut off at the entry's coded size where that is known. */
#ifndef PLEAT_COMMON_PAYLOAD_H
#define PLEAT_COMMON_PAYLOAD_H

#include "pleat_codec.h"

#include <stdbool.h>

typedef struct payload {
    pleat_io *io;
    uint64_t left; /* an unknown size is so large that it never runs out */
} payload;

static inline payload payload_start(pleat_io *io)
{
    return (payload){.io = io, .left = io->coded_size};
}

/* How many of the bytes from io->next on are at hand and belong to the entry. */
static inline size_t payload_at_hand(const payload *in)
{
    const size_t size = (size_t)(in->io->end - in->io->next);
    return size < in->left ? size : (size_t)in->left;
}

/* Brings `size` bytes, at most 64 KiB, to hand. Fewer afterwards mean that the entry ends there. */
static inline pleat_status payload_want(payload *in, size_t size)
{
    const size_t at_hand = payload_at_hand(in);
    return at_hand >= size || at_hand == in->left ? PLEAT_OK : in->io->refill(in->io);
}

static inline void payload_skip(payload *in, size_t size)
{
    if (size > 0)
        in->io->next += size;
    in->left -= size;
}

/* Whether the entry is known to go on. Where its size is unknown, what follows is not its own. */
static inline bool payload_continues(const payload *in)
{
    return in->io->coded_size != PLEAT_SIZE_UNKNOWN && in->left > 0;
}

/* Whether the host decodes parts on other threads. */
static inline bool host_decodes_parts(const pleat_io *io)
{
    return io->size >= offsetof(pleat_io, fetch_part) + sizeof io->fetch_part &&
           io->fetch_part != NULL;
}

#endif
