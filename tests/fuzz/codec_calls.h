/* Calling a codec as the host would, for the targets that are linked with a plugin. */
#ifndef PLEAT_TESTS_FUZZ_CODEC_CALLS_H
#define PLEAT_TESTS_FUZZ_CODEC_CALLS_H

#include "tests/fuzz/input.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

enum { DIRTY_SIZE = 256 << 10 };

/* Each pleat_task has a workspace, and parts have one more. */
enum { FOR_PARTS = PLEAT_DECODE_STREAM + 1 };

static inline void require(bool kept, const char *promise)
{
    if (!kept) {
        fprintf(stderr, "broken promise: %s\n", promise);
        abort();
    }
}

static inline uint32_t available_cpu(void)
{
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2"))
        return PLEAT_CPU_SSE42 | PLEAT_CPU_PCLMUL | PLEAT_CPU_AVX2 | PLEAT_CPU_BMI2;
#endif
    return 0;
}

static inline uint32_t available_avx512(void)
{
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("vpclmulqdq"))
        return PLEAT_CPU_AVX512;
#endif
    return 0;
}

/* A workspace is kept until another size is asked for, since ASan is slow to make a large one. */
static inline void *dirty_workspace(size_t use, size_t size)
{
    static void *workspaces[FOR_PARTS + 1];
    static size_t sizes[FOR_PARTS + 1];
    if (workspaces[use] == NULL || sizes[use] != size) {
        free(workspaces[use]);
        sizes[use] = size;
        require(posix_memalign(&workspaces[use], 64, size) == 0, "a modest workspace");
    }
    return memset(workspaces[use], 0xA5, size < DIRTY_SIZE ? size : DIRTY_SIZE);
}

#endif
