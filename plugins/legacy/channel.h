/* The two ends of a legacy decoder: bits in, from the lowest of each byte up, and bytes out through
 * a sliding window.
 *
 * None of these formats marks its end, so a decoder runs while channel_is_open(): until the entry's
 * size is reached or something has failed. The first failure sticks, and from then on reads give
 * zeros and writes are dropped, so the steps in between need no checks of their own. */
#ifndef PLEAT_LEGACY_CHANNEL_H
#define PLEAT_LEGACY_CHANNEL_H

#include "plugins/common/payload.h"

enum { CHANNEL_WINDOW = 8 << 10, CHANNEL_RUN = 64 << 10 };

typedef struct channel {
    pleat_call *call;
    pleat_status status;
    payload in;
    uint32_t bits;
    unsigned bit_count;
    uint64_t raw_left;
    size_t pending; /* the bytes after the window that wait to be delivered */
    uint8_t buffer[CHANNEL_WINDOW + CHANNEL_RUN];
} channel;

void channel_open(channel *ends, pleat_call *call, pleat_io *io);

/* Delivers the rest of the output, and returns the first failure, if any. */
pleat_status channel_close(channel *ends);

static inline bool channel_is_open(const channel *ends)
{
    return ends->status == PLEAT_OK && ends->raw_left > 0;
}

void channel_damaged(channel *ends, const char *reason);

/* Reads at most 16 bits. */
unsigned channel_read(channel *ends, unsigned count);

void channel_write(channel *ends, uint8_t byte);

/* Repeats output from 1 to CHANNEL_WINDOW bytes back. Before its start there are zeros. */
void channel_copy(channel *ends, unsigned distance, unsigned length);

#endif
