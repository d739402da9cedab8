#include "plugins/ppm/model.h"
#include "tests/unit/support.h"

#include <stdlib.h>

#define CODEC (pleat_plugin_v1.codecs[0])

static size_t round_trip(sample_kind kind, size_t size, int64_t order)
{
    const test_bytes raw = test_sample(kind, size, size);
    const size_t coded_size = test_round_trip(CODEC, 0, &order, raw);
    free(raw.data);
    return coded_size;
}

START_TEST(samples_survive_at_every_order)
{
    static const size_t sizes[] = {1, 2, 3, 17, 5000};
    for (int64_t order = MIN_ORDER; order <= MAX_ORDER; order++) {
        for (size_t i = 0; i < COUNT_OF(sizes); i++)
            round_trip(_i, sizes[i], order);
    }
}
END_TEST

START_TEST(longer_contexts_predict_words_better)
{
    ck_assert_uint_lt(round_trip(SAMPLE_WORDS, 100000, 4),
                      round_trip(SAMPLE_WORDS, 100000, 1) * 2 / 3);
}
END_TEST

START_TEST(extremes_cost_what_they_should)
{
    ck_assert_uint_lt(round_trip(SAMPLE_ZEROS, 1000000, 5), 100);
    ck_assert_uint_lt(round_trip(SAMPLE_RANDOM, 100000, 5), 104000);
}
END_TEST

/* Random bytes, twice: each byte of the copy builds a context of nearly every order. */
static test_bytes tree_filler(void)
{
    const test_bytes raw = test_sample(SAMPLE_RANDOM, 20000, 1);
    for (size_t at = 0; at < raw.size; at += 2000)
        memcpy(raw.data + at + 1000, raw.data + at, 1000);
    return raw;
}

START_TEST(full_tree_starts_again)
{
    const test_bytes raw = tree_filler();
    const int64_t order = MAX_ORDER;
    test_round_trip(CODEC, 0, &order, raw);

    /* Only a tree that has forgotten the block's start finds a repeat of it costly. */
    const int64_t low_order = 3;
    memcpy(raw.data + raw.size - 2000, raw.data, 2000);
    ck_assert_uint_gt(test_round_trip(CODEC, 0, &order, raw),
                      test_round_trip(CODEC, 0, &low_order, raw) + 500);
    free(raw.data);
}
END_TEST

START_TEST(memory_is_bounded)
{
    const pleat_call call = {.size = sizeof call};
    ck_assert_uint_lt(CODEC->block->workspace_size(&call, PLEAT_DECODE, 1), 128 << 10);
    ck_assert_uint_lt(CODEC->block->workspace_size(&call, PLEAT_DECODE, CODEC->max_block_size),
                      193 << 20);
}
END_TEST

START_TEST(range_coder_carries_and_keeps_rare_answers)
{
    enum { ANSWERS = 50000 };
    static uint8_t coded[4 * ANSWERS];
    static const uint32_t chances[] = {1, 255, CERTAIN / 2, CERTAIN - 1};
    range_encoder out = range_encoder_start(coded, sizeof coded);
    uint64_t seed = 1;
    for (int i = 0; i < ANSWERS; i++) {
        const uint32_t random = test_random(&seed);
        range_encode_answer(&out, chances[random % 4], random & 4);
    }
    range_encoder_finish(&out);

    range_decoder in = range_decoder_start(coded, out.size);
    unsigned wrong = 0;
    seed = 1;
    for (int i = 0; i < ANSWERS; i++) {
        const uint32_t random = test_random(&seed);
        wrong += range_decode_answer(&in, chances[random % 4]) != (bool)(random & 4);
    }
    ck_assert_uint_eq(wrong, 0);
    ck_assert(range_decoder_is_finished(&in));
}
END_TEST

START_TEST(rough_log_is_exact_at_powers_of_two)
{
    for (int power = 1; power <= 22; power++) {
        ck_assert_int_eq(rough_log(1U << power), power * LOG_ONE);
        ck_assert_int_eq(rough_log(3U << (power - 1)), power * LOG_ONE + LOG_ONE / 2);
    }
}
END_TEST

START_TEST(payload_must_be_whole_and_of_this_version)
{
    const test_bytes raw = test_sample(SAMPLE_WORDS, 400, 3);
    const test_bytes coded = test_encode_block(CODEC, 0, NULL, raw);
    for (size_t size = 0; size < coded.size; size++)
        ck_assert_int_eq(test_decode_block(CODEC, (test_bytes){coded.data, size}, raw),
                         PLEAT_DAMAGED);
    coded.data[0] += 1 << ORDER_BITS;
    ck_assert_int_eq(test_decode_block(CODEC, coded, raw), PLEAT_UNSUPPORTED);
    free(coded.data);
    free(raw.data);
}
END_TEST

static uint32_t payload_hash(test_bytes raw, int64_t order)
{
    return test_payload_hash(CODEC, &order, raw);
}

/* Any change to the model's numbers would make existing archives unreadable. */
START_TEST(format_is_frozen)
{
    ck_assert_uint_eq(payload_hash(test_sample(SAMPLE_WORDS, 50000, 1), 5), 1654820428U);
    ck_assert_uint_eq(payload_hash(test_sample(SAMPLE_RUNS, 50000, 1), 2), 3393535646U);
    ck_assert_uint_eq(payload_hash(tree_filler(), MAX_ORDER), 2544557686U);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("ppm");
    tcase_add_loop_test(tests, samples_survive_at_every_order, 0, SAMPLE_KINDS);
    tcase_add_test(tests, longer_contexts_predict_words_better);
    tcase_add_test(tests, extremes_cost_what_they_should);
    tcase_add_test(tests, full_tree_starts_again);
    tcase_add_test(tests, memory_is_bounded);
    tcase_add_test(tests, range_coder_carries_and_keeps_rare_answers);
    tcase_add_test(tests, rough_log_is_exact_at_powers_of_two);
    tcase_add_test(tests, payload_must_be_whole_and_of_this_version);
    tcase_add_test(tests, format_is_frozen);
    return test_main("ppm", tests);
}
