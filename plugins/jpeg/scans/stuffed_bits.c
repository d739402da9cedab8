#include "plugins/jpeg/scans/stuffed_bits.h"

/* How many of the bytes come before the first of 0xFF. */
static size_t count_ordinary(const uint8_t *bytes, size_t size)
{
    const uint8_t *prefix = memchr(bytes, MARKER_PREFIX, size);
    return prefix != NULL ? (size_t)(prefix - bytes) : size;
}

size_t unstuff_bytes(byte_source *stuffed, uint8_t *plain, size_t capacity)
{
    for (size_t size = 0;;) {
        const size_t left = bytes_left(stuffed), room = capacity - size;
        const size_t count = count_ordinary(stuffed->next, left < room ? left : room);
        memcpy(plain + size, stuffed->next, count);
        stuffed->next += count;
        size += count;
        if (size == capacity || left - count < MARKER_SIZE || stuffed->next[1] != STUFFED_ZERO)
            return size;
        plain[size++] = MARKER_PREFIX;
        stuffed->next += MARKER_SIZE;
    }
}

void stuff_bytes(byte_sink *stuffed, const uint8_t *plain, size_t size)
{
    for (;;) {
        const size_t count = count_ordinary(plain, size);
        put_bytes(stuffed, plain, count);
        if (count == size)
            return;
        put_byte(stuffed, MARKER_PREFIX);
        put_byte(stuffed, STUFFED_ZERO);
        plain += count + 1;
        size -= count + 1;
    }
}
