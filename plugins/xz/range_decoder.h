/* LZMA's binary range decoder, with adaptive probabilities.
 *
 * Most bits of compressed data cannot be predicted, and neither can the moment at which the next
 * byte is due. So a branch is taken only on the bits that choose what to decode next. All else is
 * done with conditional moves and masks, and a bit then costs one short chain of dependent steps:
 * scale the range, multiply, compare, select. On x86-64 the moves are written in assembly, because
 * compilers turn them back into branches.
 *
 * Nothing here checks for the input's end. The caller pads the input and checks per symbol. */
#ifndef PLEAT_XZ_RANGE_DECODER_H
#define PLEAT_XZ_RANGE_DECODER_H

#include "plugins/common/compiler.h"

enum {
    PROBABILITY_BITS = 11,
    PROBABILITY_ONE = 1 << PROBABILITY_BITS,
    ADAPTATION_SHIFT = 5,
    RANGE_FLOOR = 1 << 24 /* a smaller range takes in another byte */
};

typedef uint16_t probability; /* that the bit is 0 */

typedef struct range_decoder {
    uint32_t range;
    uint32_t code;
    const uint8_t *next;
} range_decoder;

/* Takes in a byte if one is due. Returns the range divided by PROBABILITY_ONE. */
static ALWAYS_INLINE uint32_t range_normalize(range_decoder *coder)
{
    uint32_t unit = coder->range >> PROBABILITY_BITS;
    const uint32_t wider_unit = coder->range >> (PROBABILITY_BITS - 8);
    const uint32_t wider_range = coder->range << 8;
    const uint32_t wider_code = coder->code << 8 | *coder->next;
#if defined(__x86_64__)
    __asm__("cmp %[floor], %[range]\n\t"
            "cmovb %[wider_unit], %[unit]\n\t"
            "cmovb %[wider_range], %[range]\n\t"
            "cmovb %[wider_code], %[code]\n\t"
            "adc $0, %[next]"
            : [unit] "+&r"(unit), [range] "+&r"(coder->range), [code] "+&r"(coder->code),
              [next] "+r"(coder->next)
            : [floor] "i"(RANGE_FLOOR), [wider_unit] "r"(wider_unit),
              [wider_range] "r"(wider_range), [wider_code] "r"(wider_code)
            : "cc");
#else
    const bool is_due = coder->range < RANGE_FLOOR;
    unit = is_due ? wider_unit : unit;
    coder->range = is_due ? wider_range : coder->range;
    coder->code = is_due ? wider_code : coder->code;
    coder->next += is_due;
#endif
    return unit;
}

/* Keeps the side of `bound` on which the code lies. Returns all ones for a 0 bit, and else zero. */
static ALWAYS_INLINE uint32_t range_split(range_decoder *coder, uint32_t bound)
{
    uint32_t zero_mask = 0;
    uint32_t upper_code = coder->code;
    coder->range -= bound;
#if defined(__x86_64__)
    __asm__("sub %[bound], %[upper_code]\n\t"
            "cmovb %[bound], %[range]\n\t"
            "cmovae %[upper_code], %[code]\n\t"
            "sbb %[mask], %[mask]"
            : [upper_code] "+&r"(upper_code), [range] "+&r"(coder->range),
              [code] "+&r"(coder->code), [mask] "+r"(zero_mask)
            : [bound] "r"(bound)
            : "cc");
#else
    zero_mask -= coder->code < bound;
    coder->range = zero_mask != 0 ? bound : coder->range;
    coder->code = zero_mask != 0 ? coder->code : upper_code - bound;
#endif
    return zero_mask;
}

static ALWAYS_INLINE uint32_t select_by_mask(uint32_t zero_mask, uint32_t if_zero, uint32_t if_one)
{
    return if_one ^ ((if_zero ^ if_one) & zero_mask);
}

/* Decodes a bit as a mask, like range_split(). `value` is *place, which the caller loaded early. */
static ALWAYS_INLINE uint32_t decode_mask(range_decoder *coder, probability *place, uint32_t value)
{
    /* A probability moves by a 32nd of its distance from 0 or from 1, rounded down. With this
     * target in the place of 1, a single signed shift rounds rightly in both directions. */
    enum { UPPER_TARGET = PROBABILITY_ONE - (1 << ADAPTATION_SHIFT) + 1 };
    const uint32_t zero_mask = range_split(coder, range_normalize(coder) * value);
    const int32_t distance = (int32_t)value - (int32_t)(zero_mask & UPPER_TARGET);
    *place = (probability)((int32_t)value - (distance >> ADAPTATION_SHIFT));
    return zero_mask;
}

/* Decodes a bit on which the caller branches anyway. */
static ALWAYS_INLINE bool decode_choice(range_decoder *coder, probability *place)
{
    const uint32_t value = *place;
    const uint32_t bound = range_normalize(coder) * value;
    if (coder->code < bound) {
        coder->range = bound;
        *place = (probability)(value + ((PROBABILITY_ONE - value) >> ADAPTATION_SHIFT));
        return false;
    }
    coder->range -= bound;
    coder->code -= bound;
    *place = (probability)(value - (value >> ADAPTATION_SHIFT));
    return true;
}

/* Decodes `count` bits, the highest first. The root is tree[1], and node n has the children 2n and
 * 2n + 1. Both are loaded before the bit is known, which takes the load out of the chain. */
static ALWAYS_INLINE uint32_t decode_tree(range_decoder *coder, probability *tree, unsigned count)
{
    uint32_t node = 1;
    uint32_t value = tree[1];
#pragma GCC unroll 8
    for (unsigned level = 1; level < count; level++) {
        const uint32_t if_zero = tree[2 * (size_t)node];
        const uint32_t if_one = tree[2 * (size_t)node + 1];
        const uint32_t zero_mask = decode_mask(coder, &tree[node], value);
        value = select_by_mask(zero_mask, if_zero, if_one);
        node = 2 * node + 1 + zero_mask;
    }
    return 2 * node + 1 + decode_mask(coder, &tree[node], value) - (1U << count);
}

/* Decodes `count` bits that have no model, the highest first. */
static ALWAYS_INLINE uint32_t decode_direct_bits(range_decoder *coder, unsigned count)
{
    uint32_t bits = 0;
    do {
        range_normalize(coder);
        const uint32_t half = coder->range >> 1;
        bits = 2 * bits + 1 + range_split(coder, half);
        coder->range = half;
    } while (--count > 0);
    return bits;
}

#endif
