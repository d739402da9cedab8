/* The vector operations that the codec needs beyond those of common/signed_lanes_portable.h. This
 * file defines what each means, and lanes_avx2.h gives the same results faster. */
#ifndef PLEAT_CM_LANES_PORTABLE_H
#define PLEAT_CM_LANES_PORTABLE_H

#include "plugins/common/signed_lanes_portable.h"

#if HAVE_NEON
#include <arm_neon.h>
#endif

/* Rounds down. */
static LANES_INLINE lanes lanes_shift_right_signed(lanes a, int bits)
{
    return (lanes){(octet)((signed_octet)a.low >> bits), (octet)((signed_octet)a.high >> bits)};
}

static LANES_INLINE octet octet_look_up(const uint8_t table[LANES], octet indexes)
{
#if HAVE_NEON
    return (octet)vqtbl1q_u8(vld1q_u8(table), (uint8x16_t)(indexes | 0xFF00));
#else
    return (octet){table[indexes[0]], table[indexes[1]], table[indexes[2]], table[indexes[3]],
                   table[indexes[4]], table[indexes[5]], table[indexes[6]], table[indexes[7]]};
#endif
}

/* The table's entry for each lane, which must be from 0 to 15. */
static LANES_INLINE lanes lanes_look_up(const uint8_t table[LANES], lanes indexes)
{
    return (lanes){octet_look_up(table, indexes.low), octet_look_up(table, indexes.high)};
}

/* Gives each lane one of the four 16-bit fields of a word: the lowest to lanes 0 and 1, the next to
 * lanes 2 and 3, the third to lanes 4 to 7, and the highest to the rest. */
static LANES_INLINE lanes lanes_by_depth(uint64_t fields)
{
    const uint16_t first = (uint16_t)fields, second = (uint16_t)(fields >> 16),
                   third = (uint16_t)(fields >> 32);
    return (lanes){{first, first, second, second, third, third, third, third},
                   (octet){0} + (uint16_t)(fields >> 48)};
}

#endif
