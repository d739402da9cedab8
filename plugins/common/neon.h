/* Comparing and copying with NEON, the 16-byte vectors of aarch64. Use them where HAVE_NEON. */
#ifndef PLEAT_COMMON_NEON_H
#define PLEAT_COMMON_NEON_H

#include "plugins/common/compiler.h"

#if HAVE_NEON
#include <arm_neon.h>

enum { NEON_WIDTH = 16, NEON_BITS_PER_BYTE = 4 };

/* NEON has no instruction that gathers one bit from each byte, but a narrowing shift gathers four.
 * They are set where the two strings differ, and the first byte has the lowest four. */
static ALWAYS_INLINE uint64_t neon_unequal_bytes(const uint8_t *left, const uint8_t *right)
{
    const uint8x16_t equal = vceqq_u8(vld1q_u8(left), vld1q_u8(right));
    const uint8x8_t nibbles = vshrn_n_u16(vreinterpretq_u16_u8(equal), NEON_BITS_PER_BYTE);
    return ~vget_lane_u64(vreinterpret_u64_u8(nibbles), 0);
}

/* Fills `out` up to `end` by repeating the `period` bytes before it, which are fewer than
 * NEON_WIDTH. Reads and writes up to NEON_WIDTH - 1 bytes past `end`. */
static ALWAYS_INLINE void neon_repeat(uint8_t *out, const uint8_t *end, size_t period)
{
    /* Each lane's number modulo the period, by long division. A subtraction that wraps around
     * gives the larger value, so the minimum undoes it. */
    uint8x16_t lanes = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
#pragma GCC unroll 4
    for (size_t times = NEON_WIDTH / 2; times > 0; times /= 2)
        lanes = vminq_u8(lanes, vsubq_u8(lanes, vdupq_n_u8((uint8_t)(times * period))));
    const uint8x16_t pattern = vqtbl1q_u8(vld1q_u8(out - period), lanes);
    for (const size_t stride = NEON_WIDTH - NEON_WIDTH % period; out < end; out += stride)
        vst1q_u8(out, pattern);
}
#endif

#endif
