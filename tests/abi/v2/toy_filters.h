/* Two toy filters that use all that the second SDK added. Never change them to suit a newer header.
 */
#ifndef PLEAT_TESTS_TOY_FILTERS_H
#define PLEAT_TESTS_TOY_FILTERS_H

#include "pleat_codec.h"

#include <string.h>

/* Mirrors a whole block and masks it, which is its own inverse. */
static size_t toy_mirror_workspace(size_t size)
{
    return size;
}

static pleat_status toy_mirror(pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size)
{
    (void)cursor;
    const uint8_t *copy = memcpy(call->workspace, data, size);
    for (size_t at = 0; at < size; at++)
        data[at] = copy[size - 1 - at] ^ (uint8_t)call->options[0];
    return PLEAT_OK;
}

/* Swaps each pair of bytes, and masks it with the sum of the positions so far. That is its own
 * inverse too. */
static pleat_status toy_swap(pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size)
{
    (void)call;
    for (size_t at = 0; at + 1 < size; at += 2) {
        cursor->state[63] += cursor->position + at;
        const uint8_t mask = (uint8_t)(cursor->state[63] >> 32);
        const uint8_t first = data[at];
        data[at] = data[at + 1] ^ mask;
        data[at + 1] = first ^ mask;
    }
    cursor->unfinished = size % 2;
    return PLEAT_OK;
}

static const pleat_option toy_key = {
    sizeof toy_key, "key", "its low byte is the mask", INT64_MIN, INT64_MAX, -1, NULL};
static const pleat_option *const toy_mirror_options[] = {&toy_key, NULL};

#endif
