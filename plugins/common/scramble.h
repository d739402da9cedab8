/* A quick hash of a number. */
#ifndef PLEAT_COMMON_SCRAMBLE_H
#define PLEAT_COMMON_SCRAMBLE_H

#include "plugins/common/compiler.h"

/* Fibonacci hashing: the upper bits of the result depend on all of `key`. The bitstream
 * of bwt depends on the factor. */
static ALWAYS_INLINE uint64_t scramble(uint64_t key)
{
    return key * UINT64_C(0x9E3779B97F4A7C15);
}

#endif
