/* Big-endian fields, which a few formats have. */
#ifndef PLEAT_FORMATS_BASE_BIG_ENDIAN_H
#define PLEAT_FORMATS_BASE_BIG_ENDIAN_H

#include <stdint.h>

static inline uint16_t get16_be(const uint8_t *from)
{
    return (uint16_t)(from[0] << 8 | from[1]);
}

static inline uint32_t get32_be(const uint8_t *from)
{
    return (uint32_t)get16_be(from) << 16 | get16_be(from + 2);
}

#endif
