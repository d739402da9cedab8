/* Writing and reading bytes and numbers with bounds. A failure sticks, so one check at the end
 * will do. A number takes seven bits in each byte, lowest first; the top bit says that more follow.
 */
#ifndef PLEAT_COMMON_BYTE_STREAM_H
#define PLEAT_COMMON_BYTE_STREAM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum { NUMBER_DIGIT_BITS = 7, NUMBER_CONTINUES = 1 << NUMBER_DIGIT_BITS, MAX_NUMBER_SIZE = 6 };

typedef struct byte_sink {
    uint8_t *next;
    uint8_t *end;
    bool is_full;
} byte_sink;

static inline void put_bytes(byte_sink *sink, const uint8_t *bytes, size_t size)
{
    if (size > (size_t)(sink->end - sink->next)) {
        sink->is_full = true;
        return;
    }
    memmove(sink->next, bytes, size);
    sink->next += size;
}

static inline void put_byte(byte_sink *sink, uint8_t byte)
{
    put_bytes(sink, &byte, 1);
}

static inline void put_number(byte_sink *sink, uint64_t number)
{
    for (; number >= NUMBER_CONTINUES; number >>= NUMBER_DIGIT_BITS)
        put_byte(sink, (uint8_t)(number | NUMBER_CONTINUES));
    put_byte(sink, (uint8_t)number);
}

typedef struct byte_source {
    const uint8_t *next;
    const uint8_t *end;
    bool has_failed;
} byte_source;

/* Returns the next `size` bytes as a source of their own, which is empty if there are fewer. */
static inline byte_source take_bytes(byte_source *source, uint64_t size)
{
    if (size > (size_t)(source->end - source->next)) {
        source->has_failed = true;
        size = 0;
    }
    const uint8_t *start = source->next;
    source->next += size;
    return (byte_source){start, source->next, source->has_failed};
}

static inline size_t bytes_left(const byte_source *source)
{
    return (size_t)(source->end - source->next);
}

/* Fails, and returns 0, if the number is above `max`. */
static inline uint64_t take_number(byte_source *source, uint64_t max)
{
    uint64_t number = 0;
    for (unsigned i = 0; i < MAX_NUMBER_SIZE && source->next < source->end; i++) {
        const uint8_t byte = *source->next++;
        number |= (uint64_t)(byte % NUMBER_CONTINUES) << i * NUMBER_DIGIT_BITS;
        if (number > max)
            break;
        if (byte < NUMBER_CONTINUES)
            return number;
    }
    source->has_failed = true;
    return 0;
}

static inline bool is_used_up(const byte_source *source)
{
    return !source->has_failed && source->next == source->end;
}

#endif
