/* Bytes that grow. A zeroed buffer is empty. array.h has the same for other types. */
#ifndef PLEAT_FORMATS_BUFFER_H
#define PLEAT_FORMATS_BUFFER_H

#include "formats/base/failure.h"
#include "formats/base/wire.h"

#include <stdalign.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

typedef struct buffer {
    uint8_t *data;
    size_t size;
    size_t capacity;
} buffer;

/* Makes room for `more` bytes beyond the size. Afterwards `data` is never NULL. */
bool buffer_reserve(buffer *bytes, size_t more, failure *why);
bool buffer_append(buffer *bytes, const void *data, size_t size, failure *why);
/* Appends, and keeps a NUL after the last byte. */
bool buffer_append_text(buffer *bytes, const char *text, size_t length, failure *why);
void buffer_free(buffer *bytes);

static inline span span_of_buffer(const buffer *bytes)
{
    return (span){bytes->data, bytes->size};
}

/* A zeroed object from the heap, or NULL. free() takes it. */
#define NEW(type, why) ((type *)allocate_zeroed(sizeof(type), alignof(type), why))
void *allocate_zeroed(size_t size, size_t alignment, failure *why);

enum { HUGE_PAGE = 2 << 20, LARGE_BUFFER = 2 * HUGE_PAGE };

/* Only a hint, which saves page faults. It covers each page that the bytes touch. */
void prefer_huge_pages(void *memory, size_t size);

/* For the comparisons of qsort(). */
static inline int order_of(uint64_t a, uint64_t b)
{
    return (a > b) - (a < b);
}

static inline uint64_t min_u64(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static inline uint64_t max_u64(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

static inline size_t min_size(size_t a, uint64_t b)
{
    return a < b ? a : (size_t)b;
}

#endif
