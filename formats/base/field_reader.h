/* Reads the fields of a structure in memory, one after another. The reader remembers its first
 * error, and from then on every read gives zero or an empty span. So a whole structure is checked
 * once, after its last field. Each format adds its own numbers of variable length. */
#ifndef PLEAT_FORMATS_BASE_FIELD_READER_H
#define PLEAT_FORMATS_BASE_FIELD_READER_H

#include "formats/base/wire.h"

typedef struct field_reader {
    span rest;
    bool is_broken;
} field_reader;

static inline field_reader fields_of(span bytes)
{
    return (field_reader){.rest = bytes};
}

/* Breaks the reader unless the condition holds. Returns whether the reader is still sound. */
static inline bool fields_require(field_reader *from, bool condition)
{
    if (!condition) {
        from->is_broken = true;
        from->rest.size = 0;
    }
    return !from->is_broken;
}

/* The span's data is never NULL. */
static inline span read_bytes(field_reader *from, uint64_t size)
{
    span taken = {(const uint8_t *)"", 0};
    fields_require(from, size == 0 || take_span(&from->rest, size, &taken));
    return taken;
}

static inline void read_into(field_reader *from, uint8_t *to, size_t size)
{
    const span bytes = read_bytes(from, size);
    memset(to, 0, size);
    put_bytes(to, bytes.data, bytes.size);
}

/* A little-endian number of at most 8 bytes. */
static inline uint64_t read_fixed(field_reader *from, unsigned size)
{
    const span bytes = read_bytes(from, size);
    uint64_t value = 0;
    for (size_t i = bytes.size; i-- > 0;)
        value = value << 8 | bytes.data[i];
    return value;
}

#define read_u8(from) ((uint8_t)read_fixed(from, 1))
#define read_u32(from) ((uint32_t)read_fixed(from, 4))
#define read_u64(from) read_fixed(from, 8)

#endif
