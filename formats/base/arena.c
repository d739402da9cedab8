#include "formats/base/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { CHUNK_SIZE = 60 << 10 };

struct arena_chunk {
    struct arena_chunk *older;
    uint64_t words[];
};

void *arena_take(arena *pool, size_t size, failure *why)
{
    const size_t rounded = (size + sizeof(uint64_t) - 1) & ~(sizeof(uint64_t) - 1);
    if (pool->newest == NULL || rounded > pool->left) {
        const size_t room = rounded > CHUNK_SIZE ? rounded : CHUNK_SIZE;
        struct arena_chunk *chunk = malloc(sizeof *chunk + room);
        if (chunk == NULL) {
            (void)fail_memory(why);
            return NULL;
        }
        chunk->older = pool->newest;
        *pool = (arena){chunk, room};
    }
    pool->left -= rounded;
    return pool->newest->words + pool->left / sizeof(uint64_t);
}

void *arena_copy(arena *pool, const void *bytes, size_t size, failure *why)
{
    void *copy = arena_take(pool, size, why);
    return copy != NULL && size > 0 ? memcpy(copy, bytes, size) : copy;
}

char *arena_text(arena *pool, const char *text, size_t length, failure *why)
{
    char *copy = arena_take(pool, length + 1, why);
    if (copy != NULL) {
        memcpy(copy, text, length);
        copy[length] = '\0';
    }
    return copy;
}

void arena_free(arena *pool)
{
    while (pool->newest != NULL) {
        struct arena_chunk *older = pool->newest->older;
        free(pool->newest);
        pool->newest = older;
    }
    pool->left = 0;
}
