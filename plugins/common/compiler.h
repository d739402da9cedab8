/* Hints to the compiler, and the means to build one loop for several instruction sets. */
#ifndef PLEAT_COMMON_COMPILER_H
#define PLEAT_COMMON_COMPILER_H

#include "pleat_codec.h"

#include <stdbool.h>

#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define ALWAYS_INLINE inline __attribute__((always_inline))
#define NEVER_INLINE __attribute__((noinline))

/* An ALWAYS_INLINE body that is called from a TARGET_TUNED function is compiled with AVX2 and BMI2.
 * Call that function only where cpu_is_tuned() holds. */
#if defined(__x86_64__)
#define HAVE_TUNED_TARGET 1
#define TARGET_TUNED __attribute__((target("avx2,bmi,bmi2,lzcnt,popcnt")))
#else
#define HAVE_TUNED_TARGET 0
#define TARGET_TUNED
#endif

/* On aarch64 the tuned variants are those that use neon.h, which needs no target attribute. */
#if defined(__AARCH64EL__) && defined(__ARM_NEON)
#define HAVE_NEON 1
#else
#define HAVE_NEON 0
#endif

static inline bool cpu_is_tuned(const pleat_call *call)
{
    const uint32_t needed = HAVE_NEON ? PLEAT_CPU_NEON : PLEAT_CPU_AVX2 | PLEAT_CPU_BMI2;
    return (call->cpu & needed) == needed;
}

#endif
