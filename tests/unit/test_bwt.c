/* Version 1 of the bitstream, which small blocks get. */
#include "plugins/bwt/v1/column.h"
#include "tests/unit/bwt_checks.h"

/* Words, noise and runs, which between them reach every kind of question. */
static test_bytes mixed_sample(size_t size)
{
    static const sample_kind kinds[] = {SAMPLE_WORDS, SAMPLE_RANDOM, SAMPLE_RUNS};
    const test_bytes all = test_sample(SAMPLE_ZEROS, size, 0);
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        const test_bytes part = test_sample(kinds[i], size / 4, i);
        memcpy(all.data + i * part.size, part.data, part.size);
        free(part.data);
    }
    return all;
}

/* Mostly the unlikely answer at extreme chances, which makes for long carries. */
START_TEST(the_coder_takes_any_chance)
{
    enum { BITS = 50000 };
    static const uint32_t chances[] = {1, 2, 700, PLAIN_CHANCE, CERTAIN - 2, CERTAIN - 1};
    static uint8_t coded[2 * BITS + 8];
    bit_encoder encoder = bit_encoder_start(coded, sizeof coded);
    uint64_t seed = 1;
    for (size_t i = 0; i < BITS; i++) {
        const uint32_t random = test_random(&seed);
        encode_bit(&encoder, chances[random / 16 % COUNT_OF(chances)], random % 16 == 0);
    }
    bit_encoder_finish(&encoder);

    bit_decoder decoder = bit_decoder_start(coded, encoder.size);
    seed = 1;
    for (size_t i = 0; i < BITS; i++) {
        const uint32_t random = test_random(&seed);
        const uint32_t chance = chances[random / 16 % COUNT_OF(chances)];
        const bool bit = i % 2 == 0 ? decode_bit(&decoder, chance) : peek_bit(&decoder, chance);
        if (bit != (random % 16 == 0))
            ck_abort_msg("bit %zu came back changed", i);
        if (i % 2 != 0)
            take_bit(&decoder, chance, bit);
    }
    ck_assert_uint_eq(decoder.code, 0);
    ck_assert_uint_eq(decoder.read, encoder.size);
}
END_TEST

START_TEST(a_carry_passes_through_full_words)
{
    uint8_t coded[16] = {0, 0, 0, 7, 255, 255, 255, 255, 255, 255, 255, 255};
    bit_encoder encoder = {.carry = 1, .out = coded, .size = 12, .capacity = sizeof coded};
    bit_encoder_shift(&encoder);
    const uint8_t expected[16] = {0, 0, 0, 8};
    ck_assert_mem_eq(coded, expected, sizeof coded);
}
END_TEST

START_TEST(the_curve_is_logistic)
{
    static model scratch;
    model_start(&scratch, 0);
    const uint16_t *const middle = scratch.curve.chances + CURVE_REACH;
    ck_assert_uint_eq(middle[0], CERTAIN / 2);
    ck_assert_uint_eq(middle[32], 47911); /* e / (1 + e) */
    ck_assert_uint_eq(middle[-CURVE_REACH], 1);
    ck_assert_uint_eq(middle[CURVE_REACH - 1], CERTAIN - 1);
}
END_TEST

START_TEST(samples_survive)
{
    static const size_t sizes[] = {1, 2, 3, 15, 16, 17, 255, 256, 5000, 200000};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        const test_bytes raw = test_sample(_i, sizes[i], i);
        const size_t coded_size = test_round_trip(CODEC, CODEC->default_level, NULL, raw);
        ck_assert_uint_le(coded_size,
                          100 + (_i == SAMPLE_RANDOM ? raw.size * 11 / 10 : raw.size * 2 / 3));
        free(raw.data);
    }
}
END_TEST

START_TEST(the_bitstream_is_frozen_and_the_same_on_every_cpu)
{
    const test_bytes raw = mixed_sample(200000);
    free(expect_frozen(raw, NULL, _i, 73421, 742551925).data);
    free(raw.data);
}
END_TEST

START_TEST(memory_follows_the_block_size)
{
    const pleat_call call = {.size = sizeof call, .level = 1};
    for (pleat_task task = PLEAT_ENCODE; task <= PLEAT_DECODE; task++) {
        ck_assert_uint_le(CODEC->block->workspace_size(&call, task, 1000), 4 << 20);
        for (int level = 0; level < CODEC->max_level; level++) {
            const size_t size = CODEC->level_block_sizes[level];
            ck_assert_uint_le(CODEC->block->workspace_size(&call, task, size), 6 * size);
        }
    }
}
END_TEST

START_TEST(only_enough_room_will_do)
{
    const test_bytes raw = mixed_sample(400);
    test_needs_exact_room(CODEC, 1, NULL, raw);
    free(raw.data);
}
END_TEST

START_TEST(faults_are_named)
{
    enum { SIZE = 1100 };
    const test_bytes raw = test_sample(SAMPLE_ZEROS, SIZE, 0);
    const test_bytes coded = test_encode_block(CODEC, 1, NULL, raw);
    expect_fault(coded, SIZE - 1, PLEAT_DAMAGED, "passes the end");
    for (size_t size = 0; size < coded.size; size++)
        expect_fault((test_bytes){coded.data, size}, SIZE, PLEAT_DAMAGED, "ends early");
    uint8_t changed[64] = {0};
    memcpy(changed, coded.data, coded.size);
    expect_fault((test_bytes){changed, coded.size + 1}, SIZE, PLEAT_DAMAGED, "does not end with");
    changed[1] = 0;
    expect_fault((test_bytes){changed, coded.size}, SIZE, PLEAT_DAMAGED, "origin");
    changed[0] = 3;
    expect_fault((test_bytes){changed, coded.size}, SIZE, PLEAT_UNSUPPORTED, "version");
    free(coded.data);
    free(raw.data);
}
END_TEST

START_TEST(every_flipped_bit_is_noticed)
{
    const test_bytes raw = mixed_sample(400);
    const test_bytes coded = test_encode_block(CODEC, 1, NULL, raw);
    for (size_t bit = 0; bit < 8 * coded.size; bit++) {
        coded.data[bit / 8] ^= 1 << bit % 8;
        ck_assert_int_ne(test_decode_block(CODEC, coded, raw), PLEAT_OK);
        coded.data[bit / 8] ^= 1 << bit % 8;
    }
    free(coded.data);
    free(raw.data);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("bwt");
    tcase_add_test(tests, the_coder_takes_any_chance);
    tcase_add_test(tests, a_carry_passes_through_full_words);
    tcase_add_test(tests, the_curve_is_logistic);
    tcase_add_loop_test(tests, samples_survive, 0, SAMPLE_KINDS);
    tcase_add_loop_test(tests, the_bitstream_is_frozen_and_the_same_on_every_cpu, 0, 2);
    tcase_add_test(tests, memory_follows_the_block_size);
    tcase_add_test(tests, only_enough_room_will_do);
    tcase_add_test(tests, faults_are_named);
    tcase_add_test(tests, every_flipped_bit_is_noticed);
    return test_main("bwt", tests);
}
