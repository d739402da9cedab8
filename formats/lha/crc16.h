/* CRC-16/ARC, which lha has on headers and on content. It starts from zero. */
#ifndef PLEAT_FORMATS_LHA_CRC16_H
#define PLEAT_FORMATS_LHA_CRC16_H

#include "formats/base/wire.h"

/* The polynomial, x^16 + x^15 + x^2 + 1, has so few terms that a byte's row of the usual table is
 * two shifts of it, and a constant if its parity is odd. */
static inline uint16_t lha_crc16(uint16_t crc, span bytes)
{
    enum { FOR_ODD_PARITY = 0xC001 };
    for (size_t i = 0; i < bytes.size; i++) {
        const unsigned row = (crc ^ bytes.data[i]) & 0xFFU;
        const unsigned odd = (unsigned)__builtin_parity(row) * FOR_ODD_PARITY;
        crc = (uint16_t)(crc >> 8U ^ row << 6 ^ row << 7 ^ odd);
    }
    return crc;
}

#endif
