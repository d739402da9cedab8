/* Unaligned loads and stores in a fixed byte order. */
#ifndef PLEAT_COMMON_BYTES_H
#define PLEAT_COMMON_BYTES_H

#include <stdint.h>
#include <string.h>

#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
#define ORDER_le(bits, value) (value)
#define ORDER_be(bits, value) __builtin_bswap##bits(value)
#else
#define ORDER_le(bits, value) __builtin_bswap##bits(value)
#define ORDER_be(bits, value) (value)
#endif

/* Defines load_le16(), store_le16() and their like. */
#define DEFINE_ACCESSORS(order, bits)                                                              \
    static inline uint##bits##_t load_##order##bits(const uint8_t *from)                           \
    {                                                                                              \
        uint##bits##_t value;                                                                      \
        memcpy(&value, from, sizeof value);                                                        \
        return ORDER_##order(bits, value);                                                         \
    }                                                                                              \
    static inline void store_##order##bits(uint8_t *to, uint##bits##_t value)                      \
    {                                                                                              \
        const uint##bits##_t ordered = ORDER_##order(bits, value);                                 \
        memcpy(to, &ordered, sizeof ordered);                                                      \
    }

DEFINE_ACCESSORS(le, 16)
DEFINE_ACCESSORS(le, 32)
DEFINE_ACCESSORS(le, 64)
DEFINE_ACCESSORS(be, 16)
DEFINE_ACCESSORS(be, 32)
DEFINE_ACCESSORS(be, 64)

#undef DEFINE_ACCESSORS

#endif
