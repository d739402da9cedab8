#include "archiver/codecs/codec.h"

#include <stdlib.h>
#include <string.h>

#if defined(__x86_64__)
#include <cpuid.h>
#elif defined(__aarch64__)
#include <sys/auxv.h>
#endif

uint32_t cpu_features(void)
{
    const char *forced = getenv("PLEAT_CPU");
    if (forced != NULL && strcmp(forced, "baseline") == 0)
        return 0;
#if defined(__x86_64__)
    /* The processors that slow their clock much for AVX-512 are those without VPCLMULQDQ. */
    const bool has_avx512 =
        __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("vpclmulqdq");
    return (has_avx512 ? PLEAT_CPU_AVX512 : 0U) |
           (__builtin_cpu_supports("sse4.2") ? PLEAT_CPU_SSE42 : 0U) |
           (__builtin_cpu_supports("pclmul") ? PLEAT_CPU_PCLMUL : 0U) |
           (__builtin_cpu_supports("avx2") ? PLEAT_CPU_AVX2 : 0U) |
           (__builtin_cpu_supports("bmi2") ? PLEAT_CPU_BMI2 : 0U);
#elif defined(__aarch64__)
    const unsigned long abilities = getauxval(AT_HWCAP);
    return (abilities & HWCAP_ASIMD ? PLEAT_CPU_NEON : 0U) |
           (abilities & HWCAP_CRC32 ? PLEAT_CPU_ARM_CRC32 : 0U);
#else
    return 0;
#endif
}

bool cpu_has_slow_vectors(void)
{
#if defined(__x86_64__)
    enum { ZEN_5_FAMILY = 0x1A };
    unsigned version;
    unsigned other[3];
    return __builtin_cpu_is("amd") && __get_cpuid(1, &version, other, other + 1, other + 2) &&
           (version >> 8 & 0xF) + (version >> 20 & 0xFF) >= ZEN_5_FAMILY;
#else
    return false;
#endif
}
