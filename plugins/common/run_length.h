/* Measures runs of equal bytes, and matches, eight bytes at a time. */
#ifndef PLEAT_COMMON_RUN_LENGTH_H
#define PLEAT_COMMON_RUN_LENGTH_H

#include "plugins/common/bytes.h"
#include "plugins/common/compiler.h"

#define EVERY_BYTE UINT64_C(0x0101010101010101)

/* How many of the first `limit` bytes equal `byte`, before one that does not. */
static ALWAYS_INLINE size_t run_length(const uint8_t *bytes, size_t limit, uint8_t byte)
{
    size_t length = 0;
    for (; LIKELY(limit - length >= 8); length += 8) {
        const uint64_t difference = load_le64(bytes + length) ^ byte * EVERY_BYTE;
        if (LIKELY(difference != 0))
            return length + (size_t)__builtin_ctzll(difference) / 8;
    }
    while (length < limit && bytes[length] == byte)
        length++;
    return length;
}

/* The length of the common prefix of two strings of `limit` bytes. */
static ALWAYS_INLINE size_t common_length(const uint8_t *a, const uint8_t *b, size_t limit)
{
    size_t length = 0;
    for (; LIKELY(length + 8 <= limit); length += 8) {
        const uint64_t difference = load_le64(a + length) ^ load_le64(b + length);
        if (difference != 0)
            return length + (size_t)__builtin_ctzll(difference) / 8;
    }
    while (length < limit && a[length] == b[length])
        length++;
    return length;
}

#endif
