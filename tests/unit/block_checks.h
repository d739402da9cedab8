/* What the tests of the dictionary codecs ask of each of them. */
#ifndef PLEAT_TESTS_BLOCK_CHECKS_H
#define PLEAT_TESTS_BLOCK_CHECKS_H

#include "tests/unit/support.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

static inline test_bytes copy_of(const void *data, size_t size)
{
    const test_bytes copy = test_sample(SAMPLE_ZEROS, size, 0);
    memcpy(copy.data, data, size);
    return copy;
}

static inline size_t coded_size_of(const pleat_codec *codec, const int64_t *options,
                                   sample_kind kind, size_t size)
{
    const test_bytes raw = test_sample(kind, size, size);
    const size_t coded_size = test_round_trip(codec, codec->default_level, options, raw);
    free(raw.data);
    return coded_size;
}

/* Every small size, and the sizes around the end of a section. */
static inline void check_round_trips(const pleat_codec *codec, const int64_t *options,
                                     sample_kind kind)
{
    const size_t sizes[] = {257, 4096, 65535, 65536, 65537, 131072, 200001};
    for (size_t size = 1; size <= 40; size++)
        coded_size_of(codec, options, kind, size);
    for (size_t i = 0; i < COUNT_OF(sizes); i++)
        coded_size_of(codec, options, kind, sizes[i]);
}

/* Returns by how many bytes the top level beats the default one, to which it may never lose. */
static inline size_t gain_of_search(const pleat_codec *codec, const int64_t *options,
                                    sample_kind kind, size_t size)
{
    const test_bytes raw = test_sample(kind, size, size);
    const size_t usual = test_round_trip(codec, codec->default_level, options, raw);
    const size_t searched = test_round_trip(codec, codec->max_level, options, raw);
    ck_assert_uint_le(searched, usual);
    free(raw.data);
    return usual - searched;
}

static inline void check_search(const pleat_codec *codec, const int64_t *options, sample_kind kind)
{
    const size_t sizes[] = {1, 2, 3, 4, 7, 33, 511, 512, 513, 5000, 70001};
    for (size_t i = 0; i < COUNT_OF(sizes); i++)
        gain_of_search(codec, options, kind, sizes[i]);
}

/* Decodes from a buffer of exactly `size` bytes, and returns whether the failure had this cause. */
static inline bool fails_with(const pleat_codec *codec, const void *payload, size_t size,
                              size_t raw_size, const char *cause)
{
    const test_bytes coded = copy_of(payload, size);
    uint8_t *raw = malloc(raw_size);
    pleat_call call = test_call(codec, PLEAT_DECODE, raw_size, 0, NULL);
    const pleat_status status = codec->block->decode(&call, coded.data, size, raw, raw_size);
    test_call_free(&call);
    free(raw);
    free(coded.data);
    return status != PLEAT_OK && call.message[0] != '\0' && strstr(call.message, cause) != NULL;
}

/* A payload that is cut short or goes on too long must fail. One with a flipped bit may decode to
 * other bytes, but must stay within its buffers. */
static inline void check_damage(const pleat_codec *codec, const int64_t *options)
{
    const test_bytes raw = test_sample(SAMPLE_WORDS, 1500, 1);
    const test_bytes coded = test_encode_block(codec, codec->default_level, options, raw);
    for (size_t size = 0; size < coded.size; size++)
        ck_assert(fails_with(codec, coded.data, size, raw.size, ""));

    const test_bytes longer = test_sample(SAMPLE_ZEROS, coded.size + 1, 0);
    memcpy(longer.data, coded.data, coded.size);
    ck_assert(fails_with(codec, longer.data, longer.size, raw.size, ""));

    size_t refused = 0;
    for (size_t at = 0; at < coded.size; at++) {
        coded.data[at] ^= (uint8_t)(1 << at % 8);
        refused += fails_with(codec, coded.data, coded.size, raw.size, "");
        coded.data[at] ^= (uint8_t)(1 << at % 8);
    }
    ck_assert_uint_gt(refused, 0);
    free(longer.data);
    free(coded.data);
    free(raw.data);
}

/* The payload fits a buffer of exactly its size, and no smaller one. */
static inline void check_capacity(const pleat_codec *codec, int level, const int64_t *options)
{
    const test_bytes raw = test_sample(SAMPLE_WORDS, 5000, 2);
    const size_t needed = test_round_trip(codec, level, options, raw);
    const size_t capacities[] = {1, needed / 2, needed - 1, needed};
    pleat_call call = test_call(codec, PLEAT_ENCODE, raw.size, level, options);
    for (size_t i = 0; i < COUNT_OF(capacities); i++) {
        uint8_t *coded = malloc(capacities[i]);
        size_t size = 0;
        const pleat_status status =
            codec->block->encode(&call, raw.data, raw.size, coded, capacities[i], &size);
        ck_assert_int_eq(status, capacities[i] == needed ? PLEAT_OK : PLEAT_NO_ROOM);
        free(coded);
    }
    test_call_free(&call);
    free(raw.data);
}

#endif
