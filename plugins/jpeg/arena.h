/* Hands out a workspace from its start. The limits in syntax/image.h bound what is taken, and the
 * workspace is made for them, so nothing here can fail. */
#ifndef PLEAT_JPEG_ARENA_H
#define PLEAT_JPEG_ARENA_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum { ARENA_ALIGNMENT = 64 };

typedef struct arena {
    uint8_t *next;
} arena;

/* What a request for `size` bytes uses up. */
static inline size_t arena_cost(size_t size)
{
    return (size + ARENA_ALIGNMENT - 1) / ARENA_ALIGNMENT * ARENA_ALIGNMENT;
}

/* The memory is dirty. */
static inline void *arena_take(arena *memory, size_t size)
{
    void *taken = memory->next;
    memory->next += arena_cost(size);
    return taken;
}

static inline void *arena_take_zeros(arena *memory, size_t size)
{
    return memset(arena_take(memory, size), 0, size);
}

#endif
