/* How far two strings agree. */
#ifndef PLEAT_DEFLATE_COMPARE_H
#define PLEAT_DEFLATE_COMPARE_H

#include "plugins/common/bytes.h"
#include "plugins/common/compiler.h"
#include "plugins/common/neon.h"

#if HAVE_TUNED_TARGET
#include <immintrin.h>
#endif

enum { COMPARE_WIDTH = 32 };

#if HAVE_TUNED_TARGET
TARGET_TUNED static inline uint32_t unequal_bytes(const uint8_t *left, const uint8_t *right)
{
    return ~(uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(
        _mm256_loadu_si256((const void *)left), _mm256_loadu_si256((const void *)right)));
}
#endif

/* Counts the equal bytes at the start of two strings of COMPARE_WIDTH bytes. A loop takes one of
 * the two below as a constant argument, which the compiler then inlines. */
typedef size_t compare_function(const uint8_t *left, const uint8_t *right);

static inline size_t compare_portable(const uint8_t *left, const uint8_t *right)
{
    for (size_t equal = 0; equal < COMPARE_WIDTH; equal += sizeof(uint64_t)) {
        const uint64_t difference = load_le64(left + equal) ^ load_le64(right + equal);
        if (difference != 0)
            return equal + (unsigned)__builtin_ctzll(difference) / 8;
    }
    return COMPARE_WIDTH;
}

TARGET_TUNED static inline size_t compare_tuned(const uint8_t *left, const uint8_t *right)
{
#if HAVE_TUNED_TARGET
    return _tzcnt_u32(unequal_bytes(left, right));
#elif HAVE_NEON
    for (size_t equal = 0; equal < COMPARE_WIDTH; equal += NEON_WIDTH) {
        const uint64_t unequal = neon_unequal_bytes(left + equal, right + equal);
        if (unequal != 0)
            return equal + (unsigned)__builtin_ctzll(unequal) / NEON_BITS_PER_BYTE;
    }
    return COMPARE_WIDTH;
#else
    return compare_portable(left, right);
#endif
}

/* Counts the equal bytes among the COMPARE_WIDTH before two addresses, from the last one back. */
static inline size_t compare_back_portable(const uint8_t *left, const uint8_t *right)
{
    for (size_t equal = 0; equal < COMPARE_WIDTH; equal += sizeof(uint64_t)) {
        const uint64_t difference = load_le64(left - equal - 8) ^ load_le64(right - equal - 8);
        if (difference != 0)
            return equal + (unsigned)__builtin_clzll(difference) / 8;
    }
    return COMPARE_WIDTH;
}

TARGET_TUNED static inline size_t compare_back_tuned(const uint8_t *left, const uint8_t *right)
{
#if HAVE_TUNED_TARGET
    return _lzcnt_u32(unequal_bytes(left - COMPARE_WIDTH, right - COMPARE_WIDTH));
#elif HAVE_NEON
    for (size_t equal = 0; equal < COMPARE_WIDTH; equal += NEON_WIDTH) {
        const size_t back = equal + NEON_WIDTH;
        const uint64_t unequal = neon_unequal_bytes(left - back, right - back);
        if (unequal != 0)
            return equal + (unsigned)__builtin_clzll(unequal) / NEON_BITS_PER_BYTE;
    }
    return COMPARE_WIDTH;
#else
    return compare_back_portable(left, right);
#endif
}

typedef struct comparers {
    compare_function *forward;
    compare_function *back;
} comparers;

#define PORTABLE_COMPARERS ((comparers){compare_portable, compare_back_portable})
#define TUNED_COMPARERS ((comparers){compare_tuned, compare_back_tuned})

/* The whole length of a match of which `length` bytes are known, up to `limit`. */
static ALWAYS_INLINE size_t extend_match(compare_function *compare, const uint8_t *here,
                                         const uint8_t *there, size_t length, size_t limit)
{
    for (size_t more = COMPARE_WIDTH; more == COMPARE_WIDTH && length < limit; length += more)
        more = compare(here + length, there + length);
    return length < limit ? length : limit;
}

#endif
