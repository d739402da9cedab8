#include "formats/base/buffer.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MIN_CAPACITY = 256 };

void *allocate_zeroed(size_t size, size_t alignment, failure *why)
{
    void *object = alignment > alignof(max_align_t) ? aligned_alloc(alignment, size) : malloc(size);
    return object != NULL || fail_memory(why) ? memset(object, 0, size) : NULL;
}

void prefer_huge_pages(void *memory, size_t size)
{
    const size_t into_page = (uintptr_t)memory % (size_t)sysconf(_SC_PAGESIZE);
    madvise((char *)memory - into_page, into_page + size, MADV_HUGEPAGE);
}

bool buffer_reserve(buffer *bytes, size_t more, failure *why)
{
    if (bytes->data != NULL && more <= bytes->capacity - bytes->size)
        return true;
    if (more > SIZE_MAX / 4 || bytes->size > SIZE_MAX / 4)
        return fail_memory(why);
    const size_t wanted = bytes->size + more;
    const size_t grown = bytes->capacity + bytes->capacity / 2 + MIN_CAPACITY;
    const size_t capacity = wanted > grown ? wanted : grown;
    uint8_t *data = realloc(bytes->data, capacity);
    if (data == NULL)
        return fail_memory(why);
    /* All of its mapping, since one that is split in two can no longer grow without a copy. */
    if (capacity >= LARGE_BUFFER)
        prefer_huge_pages(data, malloc_usable_size(data));
    bytes->data = data;
    bytes->capacity = capacity;
    return true;
}

bool buffer_append(buffer *bytes, const void *data, size_t size, failure *why)
{
    if (!buffer_reserve(bytes, size, why))
        return false;
    if (size > 0)
        memcpy(bytes->data + bytes->size, data, size);
    bytes->size += size;
    return true;
}

bool buffer_append_text(buffer *bytes, const char *text, size_t length, failure *why)
{
    if (!buffer_reserve(bytes, length + 1, why) || !buffer_append(bytes, text, length, why))
        return false;
    bytes->data[bytes->size] = '\0';
    return true;
}

void buffer_free(buffer *bytes)
{
    free(bytes->data);
    *bytes = (buffer){0};
}
