/* Many small objects that never move and are freed together. A zeroed arena is empty. */
#ifndef PLEAT_FORMATS_ARENA_H
#define PLEAT_FORMATS_ARENA_H

#include "formats/base/failure.h"

#include <stddef.h>

typedef struct arena {
    struct arena_chunk *newest;
    size_t left;
} arena;

/* These return NULL when memory runs out. */
void *arena_take(arena *pool, size_t size, failure *why);
void *arena_copy(arena *pool, const void *bytes, size_t size, failure *why);
char *arena_text(arena *pool, const char *text, size_t length, failure *why);
void arena_free(arena *pool);

#endif
