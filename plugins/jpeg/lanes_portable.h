/* The vector operations that the codec needs beyond those of common/signed_lanes_portable.h, and
 * some on sets of bits. This file defines what each means, and lanes_avx2.h gives the same results
 * faster. Lanes are signed unless it says otherwise. */
#ifndef PLEAT_JPEG_LANES_PORTABLE_H
#define PLEAT_JPEG_LANES_PORTABLE_H

#include "plugins/common/signed_lanes_portable.h"

static LANES_INLINE lanes lanes_abs(lanes a)
{
    const octet low = (octet)((signed_octet)a.low >> 15),
                high = (octet)((signed_octet)a.high >> 15);
    return (lanes){(a.low ^ low) - low, (a.high ^ high) - high};
}

/* The unsigned sum, but at most UINT16_MAX. */
static LANES_INLINE lanes lanes_add_capped(lanes a, lanes b)
{
    return lanes_add(a, lanes_min(b, (lanes){~a.low, ~a.high}));
}

/* The sums of the low and of the high eight lanes. */
static LANES_INLINE void lanes_sum_halves(lanes a, int32_t sums[2])
{
    sums[0] = sums[1] = 0;
    for (size_t i = 0; i < HALF_LANES; i++) {
        sums[0] += (int16_t)a.low[i];
        sums[1] += (int16_t)a.high[i];
    }
}

static LANES_INLINE lanes lane_bits(void)
{
    const octet low = {1, 2, 4, 8, 16, 32, 64, 128};
    return (lanes){low, low << HALF_LANES};
}

/* One bit for each lane of two results of lanes_greater(), with the first lane lowest. */
static LANES_INLINE uint32_t lanes_to_bits(lanes first, lanes second)
{
    first = lanes_and(first, lane_bits());
    second = lanes_and(second, lane_bits());
    return octet_small_sum(first.low | first.high) | octet_small_sum(second.low | second.high)
                                                         << LANES;
}

/* All ones in the lanes whose bits are set. */
static LANES_INLINE lanes lanes_from_bits(uint16_t bits)
{
    const lanes own = lanes_and(lanes_of(bits), lane_bits());
    return (lanes){(octet)(own.low != 0), (octet)(own.high != 0)};
}

/* The last lane that is at most the low 15 bits of a word. Lanes must rise, from 0. */
static LANES_INLINE size_t lanes_last_up_to(lanes a, const uint64_t *word)
{
    const lanes above = lanes_greater(a, lanes_of((int)(*word & INT16_MAX)));
    return LANES - 1 - octet_small_sum(-(above.low + above.high));
}

static LANES_INLINE uint64_t low_bits(uint64_t word, size_t count)
{
    return word & ((UINT64_C(1) << count) - 1);
}

/* The set without its `count` lowest members. */
static LANES_INLINE uint64_t without_lowest(uint64_t set, unsigned count)
{
    for (; count > 0; count--)
        set &= set - 1;
    return set;
}

/* Spreads the low bits of `bits` over the members of the set. */
static LANES_INLINE uint64_t deposit_bits(uint64_t bits, uint64_t set)
{
    uint64_t spread = 0;
    for (; set != 0; set &= set - 1, bits >>= 1)
        spread |= set & -set & -(bits & 1);
    return spread;
}

/* Gathers the bits at the members of the set into the low ones. */
static LANES_INLINE uint64_t extract_bits(uint64_t bits, uint64_t set)
{
    uint64_t gathered = 0;
    for (unsigned i = 0; set != 0; set &= set - 1, i++)
        gathered |= (uint64_t)((bits & set & -set) != 0) << i;
    return gathered;
}

#endif
