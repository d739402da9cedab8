#include "plugins/common/metadata.h"
#include "tests/unit/support.h"

#include <stdlib.h>
#include <string.h>

enum { STRETCH = 128 << 10 };

static void *dirty_workspace(int dirt)
{
    return memset(malloc(metadata_workspace_size()), dirt, metadata_workspace_size());
}

static bool encode(test_bytes raw, size_t capacity, test_bytes *coded)
{
    void *workspace = dirty_workspace((int)capacity);
    coded->data = test_sample(SAMPLE_ZEROS, capacity, 0).data;
    const bool fits =
        metadata_encode(workspace, raw.data, raw.size, coded->data, capacity, &coded->size);
    free(workspace);
    return fits;
}

/* Decodes from and into memory of the exact sizes. Returns -1 for a refusal, 1 for the bytes of
 * `raw`, and 0 for others. */
static int decode(const uint8_t *coded, size_t coded_size, test_bytes raw)
{
    void *workspace = dirty_workspace(0xA5);
    uint8_t *in = memcpy(test_sample(SAMPLE_ZEROS, coded_size, 0).data, coded, coded_size);
    uint8_t *out = test_sample(SAMPLE_RANDOM, raw.size, 0).data;
    const bool is_valid = metadata_decode(workspace, in, coded_size, out, raw.size);
    const int result = is_valid ? memcmp(out, raw.data, raw.size) == 0 : -1;
    free(out);
    free(in);
    free(workspace);
    return result;
}

/* Asserts that a sample comes back and needs exactly its coded size, which is returned. */
static size_t round_trip(sample_kind kind, size_t size)
{
    const test_bytes raw = test_sample(kind, size, size);
    test_bytes coded, again;
    ck_assert(encode(raw, size + size / STRETCH * 4, &coded));
    ck_assert_int_eq(decode(coded.data, coded.size, raw), 1);
    ck_assert(encode(raw, coded.size, &again));
    ck_assert(again.size == coded.size && memcmp(again.data, coded.data, coded.size) == 0);
    free(again.data);
    if (size > 0) {
        ck_assert(!encode(raw, coded.size - 1, &again));
        free(again.data);
    }
    free(coded.data);
    free(raw.data);
    return coded.size;
}

START_TEST(every_kind_and_size_comes_back)
{
    static const size_t sizes[] = {0,   1,    3,           4,       5,           44,
                                   300, 9000, STRETCH - 1, STRETCH, STRETCH + 1, 3 * STRETCH};
    for (size_t i = 0; i < COUNT_OF(sizes); i++)
        round_trip(_i, sizes[i]);
}
END_TEST

START_TEST(text_and_zeros_shrink_and_noise_does_not_grow)
{
    ck_assert_uint_lt(round_trip(SAMPLE_WORDS, 50000), 25000);
    ck_assert_uint_lt(round_trip(SAMPLE_ZEROS, 8 * STRETCH), 200);
    ck_assert_uint_eq(round_trip(SAMPLE_RANDOM, 40), 40);
    ck_assert_uint_eq(round_trip(SAMPLE_RANDOM, 2 * STRETCH), 2 * STRETCH + 4);
}
END_TEST

START_TEST(a_payload_of_another_length_is_refused)
{
    const test_bytes raw =
        test_sample(_i ? SAMPLE_ZEROS : SAMPLE_WORDS, _i ? STRETCH + 99 : 600, 1);
    test_bytes coded;
    ck_assert(encode(raw, raw.size, &coded));
    for (size_t size = 0; size < coded.size; size++)
        ck_assert_int_eq(decode(coded.data, size, raw), -1);
    coded.data[coded.size] = 0;
    ck_assert_int_eq(decode(coded.data, coded.size + 1, raw), -1);
    ck_assert_int_eq(decode(coded.data, 1, (test_bytes){raw.data, 0}), -1);
    free(coded.data);
    free(raw.data);
}
END_TEST

START_TEST(damage_stays_within_the_buffers)
{
    const test_bytes raw = test_sample(SAMPLE_WORDS, 400, 2);
    test_bytes coded;
    ck_assert(encode(raw, raw.size, &coded));
    size_t refused = 0;
    for (size_t bit = 0; bit < 8 * coded.size; bit++) {
        coded.data[bit / 8] ^= 1 << bit % 8;
        refused += decode(coded.data, coded.size, raw) < 0;
        coded.data[bit / 8] ^= 1 << bit % 8;
    }
    ck_assert_uint_gt(refused, coded.size);
    free(coded.data);
    free(raw.data);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("metadata");
    tcase_add_loop_test(tests, every_kind_and_size_comes_back, 0, SAMPLE_KINDS);
    tcase_add_test(tests, text_and_zeros_shrink_and_noise_does_not_grow);
    tcase_add_loop_test(tests, a_payload_of_another_length_is_refused, 0, 2);
    tcase_add_test(tests, damage_stays_within_the_buffers);
    return test_main("metadata", tests);
}
