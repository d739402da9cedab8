/* Codes a block in several ways, and keeps the shortest payload.
 *
 * Each trial is written to a buffer of its own that is large enough for any payload, so which one
 * wins does not depend on the room that the host gave. */
#ifndef PLEAT_COMMON_TRIALS_H
#define PLEAT_COMMON_TRIALS_H

#include "pleat_codec.h"
#include "plugins/common/bit_writer.h"

#include <string.h>

/* lzw, lz78 and repair search at their top level. All levels below it code a block once, alike. */
enum { USUAL_LEVEL = 6, SEARCH_LEVEL = 9 };

typedef struct trials {
    uint8_t *buffer;
    size_t buffer_size;
    uint8_t *coded; /* holds the shortest payload so far, if that fits */
    size_t capacity;
    size_t shortest;
} trials;

/* None of these codecs spends 24 bits on a byte. A multiple of 64, so more may follow it. */
static inline size_t trials_size(size_t raw_size)
{
    return (3 * raw_size + 4096) & ~(size_t)63;
}

static inline trials trials_start(void *memory, size_t raw_size, uint8_t *coded, size_t capacity)
{
    return (trials){memory, trials_size(raw_size), coded, capacity, SIZE_MAX};
}

static inline bit_writer trial_begin(const trials *all)
{
    return bit_writer_start(all->buffer, all->buffer_size);
}

/* Pads the trial's payload, and returns whether it is the shortest so far. */
static inline bool trial_end(trials *all, bit_writer *writer)
{
    bit_writer_align(writer);
    const size_t size = (size_t)(writer->next - all->buffer);
    if (writer->overflowed || size >= all->shortest)
        return false;
    all->shortest = size;
    if (size <= all->capacity)
        memcpy(all->coded, all->buffer, size);
    return true;
}

static inline pleat_status trials_finish(const trials *all, pleat_call *call, size_t *coded_size)
{
    if (all->shortest > all->capacity)
        return pleat_fail(call, PLEAT_NO_ROOM, "the payload does not fit");
    *coded_size = all->shortest;
    return PLEAT_OK;
}

#endif
