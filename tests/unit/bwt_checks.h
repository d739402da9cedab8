/* What the tests of both versions of the bwt bitstream assert. */
#ifndef PLEAT_TESTS_UNIT_BWT_CHECKS_H
#define PLEAT_TESTS_UNIT_BWT_CHECKS_H

#include "tests/unit/support.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#define CODEC (pleat_plugin_v1.codecs[0])

typedef enum cpu_kind { PORTABLE, TUNED, WITH_AVX512, CPU_KINDS } cpu_kind;

/* The codec does without AVX-512 where the processor lacks it, whatever the flag says. */
static void choose_cpu(pleat_call *call, cpu_kind kind)
{
    call->cpu = kind == PORTABLE ? 0 : call->cpu | (kind == WITH_AVX512 ? PLEAT_CPU_AVX512 : 0);
}

static void expect_fault(test_bytes coded, size_t raw_size, pleat_status status, const char *words)
{
    const test_bytes raw = test_sample(SAMPLE_ZEROS, raw_size, 0);
    pleat_call call = test_call(CODEC, PLEAT_DECODE, raw_size, 0, NULL);
    ck_assert_int_eq(CODEC->block->decode(&call, coded.data, coded.size, raw.data, raw.size),
                     status);
    ck_assert_msg(strstr(call.message, words), "%s: %s", words, call.message);
    test_call_free(&call);
    free(raw.data);
}

/* Archives exist, so a change to a model needs a new version byte. Asserts that `raw` is coded to
 * the given size and hash, and decodes again. The caller frees the payload that is returned. */
static test_bytes expect_frozen(test_bytes raw, const int64_t *options, cpu_kind cpu, size_t size,
                                uint32_t hash)
{
    test_bytes coded = test_sample(SAMPLE_ZEROS, raw.size, 0);
    const test_bytes back = test_sample(SAMPLE_ZEROS, raw.size, 0);
    pleat_call call = test_call(CODEC, PLEAT_ENCODE, raw.size, CODEC->default_level, options);
    choose_cpu(&call, cpu);
    ck_assert_int_eq(
        CODEC->block->encode(&call, raw.data, raw.size, coded.data, raw.size, &coded.size),
        PLEAT_OK);
    uint32_t found = 0;
    for (size_t i = 0; i < coded.size; i++)
        found = found * 31 + coded.data[i];
    ck_assert_uint_eq(coded.size, size);
    ck_assert_uint_eq(found, hash);

    ck_assert_uint_ge(call.workspace_size,
                      CODEC->block->workspace_size(&call, PLEAT_DECODE, raw.size));
    ck_assert_int_eq(CODEC->block->decode(&call, coded.data, size, back.data, back.size), PLEAT_OK);
    ck_assert(memcmp(back.data, raw.data, raw.size) == 0);
    test_call_free(&call);
    free(back.data);
    return coded;
}

#endif
