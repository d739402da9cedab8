/* Little-endian fields, and unsigned LEB128 numbers ("varints"). */
#ifndef PLEAT_FORMATS_WIRE_H
#define PLEAT_FORMATS_WIRE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum { VARINT_MAX_SIZE = 10 };

static inline uint16_t get16(const uint8_t *from)
{
    return (uint16_t)(from[0] | from[1] << 8);
}

static inline uint32_t get32(const uint8_t *from)
{
    return get16(from) | (uint32_t)get16(from + 2) << 16;
}

static inline uint64_t get64(const uint8_t *from)
{
    return get32(from) | (uint64_t)get32(from + 4) << 32;
}

/* Each put function returns the address after what it wrote. */
static inline uint8_t *put8(uint8_t *to, uint8_t value)
{
    *to = value;
    return to + 1;
}

static inline uint8_t *put16(uint8_t *to, uint16_t value)
{
    return put8(put8(to, (uint8_t)value), (uint8_t)(value >> 8));
}

static inline uint8_t *put32(uint8_t *to, uint32_t value)
{
    return put16(put16(to, (uint16_t)value), (uint16_t)(value >> 16));
}

static inline uint8_t *put64(uint8_t *to, uint64_t value)
{
    return put32(put32(to, (uint32_t)value), (uint32_t)(value >> 32));
}

static inline uint8_t *put_bytes(uint8_t *to, const void *bytes, size_t size)
{
    if (size > 0)
        memcpy(to, bytes, size);
    return to + size;
}

static inline uint8_t *put_varint(uint8_t *to, uint64_t value)
{
    for (; value >= 0x80; value >>= 7)
        to = put8(to, (uint8_t)(value | 0x80));
    return put8(to, (uint8_t)value);
}

/* Bytes that belong to someone else. The take functions consume it from the front. */
typedef struct span {
    const uint8_t *data;
    size_t size;
} span;

static inline span span_of_text(const char *text)
{
    return (span){(const uint8_t *)text, strlen(text)};
}

static inline bool spans_equal(span a, span b)
{
    return a.size == b.size && (a.size == 0 || memcmp(a.data, b.data, a.size) == 0);
}

static inline bool span_is(span bytes, const char *text)
{
    return bytes.size == strlen(text) && memcmp(bytes.data, text, bytes.size) == 0;
}

/* Whether `text`, without its NUL, stands at `offset` in the bytes. */
static inline bool span_has_at(span bytes, size_t offset, const char *text)
{
    const size_t length = strlen(text);
    return bytes.size >= offset + length && memcmp(bytes.data + offset, text, length) == 0;
}

static inline bool take_span(span *from, uint64_t size, span *taken)
{
    if (size > from->size)
        return false;
    *taken = (span){from->data, (size_t)size};
    *from = (span){from->data + size, from->size - (size_t)size};
    return true;
}

static inline bool take_varint(span *from, uint64_t *value)
{
    *value = 0;
    span byte;
    for (unsigned shift = 0; shift < 63 && take_span(from, 1, &byte); shift += 7) {
        *value |= (uint64_t)(*byte.data & 0x7F) << shift;
        if (*byte.data < 0x80)
            return true;
    }
    return false;
}

#endif
