/* Writes the output a few phrases behind the decoder, so that each source is in the cache when it
 * is copied. Phrases are written in order, and a source ends before its destination. */
#ifndef PLEAT_REPAIR_COPY_QUEUE_H
#define PLEAT_REPAIR_COPY_QUEUE_H

#include "plugins/common/compiler.h"

#include <string.h>

enum { COPY_DELAY = 16, SHORT_COPY = 32 };

typedef struct copy {
    const uint8_t *from; /* SHORT_COPY bytes are readable here if as many are left to write */
    size_t length;
} copy;

typedef struct copy_queue {
    copy waiting[COPY_DELAY];
    unsigned oldest;
    uint8_t *next;
    uint8_t *end;
    uint8_t bytes[256 + SHORT_COPY]; /* the source for a single byte */
} copy_queue;

static inline void copy_queue_start(copy_queue *queue, uint8_t *out, size_t size)
{
    *queue = (copy_queue){.next = out, .end = out + size};
    for (unsigned byte = 0; byte <= UINT8_MAX; byte++)
        queue->bytes[byte] = (uint8_t)byte;
    for (unsigned i = 0; i < COPY_DELAY; i++)
        queue->waiting[i].from = queue->bytes;
}

/* The caller sees to it that the lengths add up to no more than the output's size. */
static ALWAYS_INLINE void copy_queue_push(copy_queue *queue, const uint8_t *from, size_t length)
{
    __builtin_prefetch(from);
    const copy due = queue->waiting[queue->oldest];
    queue->waiting[queue->oldest] = (copy){from, length};
    queue->oldest = (queue->oldest + 1) % COPY_DELAY;

    uint8_t *const to = queue->next;
    queue->next += due.length;
    if (LIKELY(due.length <= SHORT_COPY && queue->end - to >= SHORT_COPY)) {
        uint8_t bytes[SHORT_COPY]; /* the surplus may overlap the destination */
        memcpy(bytes, due.from, SHORT_COPY);
        memcpy(to, bytes, SHORT_COPY);
    } else {
        memcpy(to, due.from, due.length);
    }
}

static inline void copy_queue_finish(copy_queue *queue)
{
    for (unsigned i = 0; i < COPY_DELAY; i++)
        copy_queue_push(queue, queue->bytes, 0);
}

#endif
