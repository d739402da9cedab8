/* Sets of a block's coefficients, as 64 bits. With them a loop visits only those that matter, and
 * needs no branch for each of the others. Include this after one of the lanes headers. */
#ifndef PLEAT_JPEG_BLOCK_SETS_H
#define PLEAT_JPEG_BLOCK_SETS_H

#include "plugins/jpeg/scans/cursor.h"

static LANES_INLINE unsigned count_positions(uint64_t set)
{
    return (unsigned)__builtin_popcountll(set);
}

/* The coefficients whose magnitude is at least `least`. */
static LANES_INLINE uint64_t positions_at_least(const block *b, int least)
{
    const lanes bound = lanes_of(least - 1);
    uint64_t set = 0;
#pragma GCC unroll 2
    for (unsigned k = 0; k < BLOCK_SIZE; k += 2 * LANES) {
        const lanes low = lanes_greater(lanes_abs(lanes_load(b->at + k)), bound);
        const lanes high = lanes_greater(lanes_abs(lanes_load(b->at + k + LANES)), bound);
        set |= (uint64_t)lanes_to_bits(low, high) << k;
    }
    return set;
}

/* The coefficients whose magnitude has `bit` set. */
static LANES_INLINE uint64_t positions_with_bit(const block *b, int bit)
{
    const lanes mask = lanes_of(bit);
    uint64_t set = 0;
#pragma GCC unroll 2
    for (unsigned k = 0; k < BLOCK_SIZE; k += 2 * LANES) {
        const lanes low = lanes_and(lanes_abs(lanes_load(b->at + k)), mask);
        const lanes high = lanes_and(lanes_abs(lanes_load(b->at + k + LANES)), mask);
        set |= (uint64_t)lanes_to_bits(lanes_greater(low, lanes_of(0)),
                                       lanes_greater(high, lanes_of(0))) << k;
    }
    return set;
}

/* Moves each coefficient of the set, none of which is zero, away from zero by `amount`. */
static LANES_INLINE void grow_magnitudes(block *b, uint64_t set, int amount)
{
#pragma GCC unroll 4
    for (unsigned k = 0; k < BLOCK_SIZE; k += LANES) {
        const lanes values = lanes_load(b->at + k);
        const lanes growth = lanes_and(lanes_from_bits((uint16_t)(set >> k)), lanes_of(amount));
        lanes_store(b->at + k, lanes_add(values, lanes_times_sign(growth, values)));
    }
}

#endif
