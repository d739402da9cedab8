/* Version 2 of the bitstream: its stages one by one, and then whole blocks. */
#include "plugins/bwt/v2/column.h"
#include "plugins/bwt/v2/repeats.h"
#include "plugins/bwt/v2/words.h"
#include "tests/unit/bwt_checks.h"

#if HAVE_TUNED_TARGET
#include "plugins/bwt/v2/pairs_avx512.h"
#endif

static const int64_t version_2[] = {1}; /* the options for bitstream=v2 */

/* Where the payload has the sizes that the first two stages leave, and where the column begins if
 * there are no repeats. */
enum { SPELLED_SIZE_AT = 1, REST_SIZE_AT = 5, LENGTHS_SIZE_AT = 9, COLUMN_AT = 14 };

static text text_of(test_bytes bytes)
{
    return (text){bytes.data, bytes.size};
}

/* Words, with a stretch of runs, a little noise and a long repeat, which reach every stage. */
static test_bytes mixed_sample(size_t size)
{
    const test_bytes all = test_sample(SAMPLE_WORDS, size, 0);
    const test_bytes runs = test_sample(SAMPLE_RUNS, size / 8, 1);
    const test_bytes noise = test_sample(SAMPLE_RANDOM, size / 256, 2);
    memcpy(all.data + size / 2, runs.data, runs.size);
    memcpy(all.data + size / 3, noise.data, noise.size);
    memcpy(all.data + size - size / 4, all.data, size / 4);
    free(noise.data);
    free(runs.data);
    return all;
}

static void expect_fault_with_field(test_bytes coded, size_t raw_size, size_t at, uint32_t value,
                                    const char *words)
{
    const uint32_t sound = load_le32(coded.data + at);
    store_le32(coded.data + at, value);
    expect_fault(coded, raw_size, PLEAT_DAMAGED, words);
    store_le32(coded.data + at, sound);
}

/* Single slots at both ends and in the middle, which make for the narrowest ranges and for carries.
 */
START_TEST(the_coder_takes_three_symbols_between_shifts)
{
    enum { SYMBOLS = 30000 };
    static const uint32_t starts[] = {0, SLOTS / 2 - 1, SLOTS / 2, SLOTS - 1};
    static uint8_t coded[1 + 2 * SYMBOLS + CODER_BYTES];
    range_encoder encoder = range_encoder_start(coded + 1);
    uint64_t seed = 1;
    for (size_t i = 1; i <= SYMBOLS; i++) {
        const uint32_t start = starts[test_random(&seed) % COUNT_OF(starts)];
        encode_slots(&encoder, start, start + 1);
        if (i % 3 == 0)
            range_encoder_shift(&encoder);
    }
    const size_t size = (size_t)(range_encoder_finish(&encoder) - coded) - 1;

    range_decoder decoder = range_decoder_start(coded + 1, size);
    seed = 1;
    for (size_t i = 1; i <= SYMBOLS; i++) {
        const uint32_t start = starts[test_random(&seed) % COUNT_OF(starts)];
        if (peek_slot(&decoder) != start)
            ck_abort_msg("symbol %zu came back changed", i);
        take_slots(&decoder, start, start + 1);
        if (i % 3 == 0)
            range_decoder_shift(&decoder);
    }
    ck_assert_uint_eq(decoder.code, 0);
    ck_assert_uint_eq(decoder.read, size);
}
END_TEST

START_TEST(a_carry_passes_through_full_bytes)
{
    uint8_t coded[16] = {7, 255, 255, 255};
    range_encoder encoder = {.low = UINT64_MAX, .added = 1, .range = UINT64_MAX, .next = coded + 4};
    range_encoder_shift(&encoder);
    const uint8_t expected[16] = {8};
    ck_assert_mem_eq(coded, expected, sizeof coded);
}
END_TEST

START_TEST(runs_of_every_length_survive)
{
    enum { LONGEST = 600, SIZE = LONGEST * (LONGEST + 1) / 2 + 70000 };
    static model scratch;
    static uint8_t last[SIZE], back[SIZE], buffer[STREAM_BUFFER_BASE + 4 * SIZE], coded[SIZE];
    for (size_t length = 1, at = 0; length <= LONGEST; at += length++)
        memset(last + at, (int)(length % 255 + 1), length);
    pleat_call call = test_call(CODEC, PLEAT_DECODE, 1, 0, NULL);
    choose_cpu(&call, _i);
    const size_t size =
        v2_encode_column(&call, &scratch, (bwt_column){last, SIZE, 5}, buffer, coded, SIZE);
    uint32_t origin = 0;
    ck_assert_ptr_null(v2_decode_column(&call, &scratch, coded, size, back, SIZE, &origin));
    ck_assert_uint_eq(origin, 5);
    ck_assert(memcmp(back, last, SIZE) == 0);
    test_call_free(&call);
}
END_TEST

/* Noise drives the model and the coders into states that no encoder reaches. */
START_TEST(every_cpu_decodes_noise_alike)
{
    enum { PART = 50000, STREAM_SIZE = 4000, ROUNDS = 1000 };
    static model scratch;
    static uint8_t backs[CPU_KINDS][STREAMS * PART];
    const test_bytes coded =
        test_sample(SAMPLE_RANDOM, COLUMN_HEADER_SIZE + STREAMS * STREAM_SIZE, _i);
    store_le32(coded.data + ORIGIN_AT, 0);
    store_le32(coded.data + ROUNDS_AT, ROUNDS);
    for (size_t i = 0; i < STREAMS; i++) {
        store_le32(coded.data + STREAMS_AT + i * STREAM_FIELDS_SIZE + STREAM_PART_AT, PART);
        store_le32(coded.data + STREAMS_AT + i * STREAM_FIELDS_SIZE + STREAM_CODED_AT, STREAM_SIZE);
    }
    /* The first stream begins with a slot that no value owns. */
    store_be16(coded.data + COLUMN_HEADER_SIZE, 0xFFFE);
    const char *faults[CPU_KINDS];
    for (cpu_kind kind = PORTABLE; kind < CPU_KINDS; kind++) {
        pleat_call call = test_call(CODEC, PLEAT_DECODE, 1, 0, NULL);
        choose_cpu(&call, kind);
        uint32_t origin = 0;
        faults[kind] = v2_decode_column(&call, &scratch, coded.data, coded.size, backs[kind],
                                        STREAMS * PART, &origin);
        ck_assert_ptr_nonnull(faults[kind]);
        ck_assert_str_eq(faults[kind], faults[PORTABLE]);
        ck_assert(memcmp(backs[kind], backs[PORTABLE], sizeof backs[kind]) == 0);
        test_call_free(&call);
    }
    free(coded.data);
}
END_TEST

#if HAVE_TUNED_TARGET
static PAIR_TARGET void check_share_factors(void)
{
    for (uint32_t first = 1 << 15; first <= UINT16_MAX; first += 2 * LANES) {
        const pair divisors = LANE_NUMBERS + IN_EACH_ROW(0, LANES) + (uint16_t)first;
        const pair factors = pair_share_factors(divisors, PAIR_OF(1));
        for (size_t lane = 0; lane < 2 * LANES; lane++) {
            if (factors[lane] != ((uint32_t)SHARED_SLOTS << 16) / divisors[lane])
                ck_abort_msg("wrong for %u", (unsigned)divisors[lane]);
        }
    }
}

START_TEST(avx512_divides_exactly)
{
    check_share_factors();
}
END_TEST
#endif

START_TEST(repeats_are_found_and_restored)
{
    enum { HALF = 100000 };
    static repeat_table table;
    static uint8_t whole[2 * HALF], rest[2 * HALF], lengths[2 * HALF], back[2 * HALF];
    const test_bytes noise = test_sample(SAMPLE_RANDOM, sizeof whole, 0);
    ck_assert_uint_eq(estimate_repeats(&table, text_of(noise)), 0);
    memcpy(whole, noise.data, HALF);
    memcpy(whole + HALF, noise.data, HALF);
    const text doubled = {whole, sizeof whole};
    ck_assert_uint_gt(estimate_repeats(&table, doubled), HALF * 3 / 4);

    /* Noise has every byte, so some markers are false. */
    deduplicated parts = remove_repeats(&table, doubled, rest, lengths);
    ck_assert_uint_lt(parts.rest.size, HALF + 100);
    ck_assert_uint_gt(parts.lengths.size, 100);
    ck_assert(restore_repeats(&table, parts, back, sizeof back));
    ck_assert(memcmp(back, whole, sizeof whole) == 0);
    ck_assert(!restore_repeats(&table, parts, back, sizeof back - 1));
    parts.lengths.size--;
    ck_assert(!restore_repeats(&table, parts, back, sizeof back));
    free(noise.data);
}
END_TEST

START_TEST(only_a_very_long_run_is_a_repeat)
{
    enum { SIZE = 20000 };
    static repeat_table table;
    static uint8_t whole[SIZE], rest[SIZE], lengths[SIZE];
    ck_assert_uint_lt(remove_repeats(&table, (text){whole, SIZE}, rest, lengths).rest.size, 20);
    for (size_t i = 1; i < SIZE / 200; i++)
        whole[200 * i] = (uint8_t)i;
    ck_assert_uint_eq(remove_repeats(&table, (text){whole, SIZE}, rest, lengths).rest.size, SIZE);
}
END_TEST

START_TEST(a_repeat_needs_a_context)
{
    static repeat_table table;
    uint8_t back[64];
    const uint8_t shortest = 1;
    deduplicated parts = {{(const uint8_t *)"12345678*", 9}, {&shortest, 1}, '*'};
    ck_assert(restore_repeats(&table, parts, back, sizeof back));
    ck_assert_mem_eq(back + 48, "1234567812345678", 16);
    parts.rest = (text){parts.rest.bytes + 1, 8};
    ck_assert(!restore_repeats(&table, parts, back, sizeof back - 1));
}
END_TEST

START_TEST(only_whole_words_are_replaced)
{
    enum { ALPHABET_SIZE = CODES + 6, ESCAPE = 4 };
    const alphabet_entry alphabet[CODES] = {
        {'a', 1, 0}, {'n', 1, 0}, {' ', 1, 0}, {'a' << 16 | 'n' << 8 | 'n', 3, 0}};
    const text plain = {(const uint8_t *)"ann anna nann!", 14};
    const uint8_t expected[] = {3, 2, 0, 1, 1, 0, 2, 1, 0, 1, 1, ESCAPE, '!'};
    uint8_t spelled[MAX_ALPHABET_SIZE + 28 + SPELLING_SLACK];
    const size_t size = spell_words(alphabet, plain, spelled);
    ck_assert_uint_eq(size, ALPHABET_SIZE + sizeof expected);
    ck_assert_mem_eq(spelled + ALPHABET_SIZE, expected, sizeof expected);

    uint8_t back[15];
    ck_assert(expand_words((text){spelled, size}, back, plain.size));
    ck_assert_mem_eq(back, plain.bytes, plain.size);
    for (size_t wrong = 0; wrong <= sizeof back; wrong++)
        ck_assert(wrong == plain.size || !expand_words((text){spelled, size}, back, wrong));
    for (size_t cut = 0; cut < size; cut++)
        ck_assert(!expand_words((text){spelled, cut}, back, plain.size));
    spelled[0] = MAX_WORD + 1;
    ck_assert(!expand_words((text){spelled, size}, back, plain.size));
}
END_TEST

/* The speller cuts the text into spans and windows, which must not show. */
START_TEST(words_and_escapes_are_spelled_at_every_offset)
{
    enum { ALPHABET_SIZE = CODES + 6, ESCAPE = 4, LONGEST = 4000 };
    const alphabet_entry alphabet[CODES] = {
        {'a', 1, 0}, {'n', 1, 0}, {'.', 1, 0}, {'a' << 16 | 'n' << 8 | 'n', 3, 0}};
    const uint8_t expected[] = {3, ESCAPE, '!', 3, ESCAPE, 0};
    static uint8_t plain[LONGEST], spelled[MAX_ALPHABET_SIZE + 2 * LONGEST + SPELLING_SLACK];
    for (size_t dots = 0; dots + 8 <= LONGEST; dots++) {
        memset(plain, '.', dots);
        memcpy(plain + dots, "ann!ann", 8);
        const size_t size = spell_words(alphabet, (text){plain, dots + 8}, spelled);
        if (size != ALPHABET_SIZE + dots + sizeof expected ||
            memcmp(spelled + ALPHABET_SIZE + dots, expected, sizeof expected) != 0)
            ck_abort_msg("wrong after %zu dots", dots);
    }
}
END_TEST

START_TEST(samples_survive)
{
    static const size_t sizes[] = {1, 2, 3, 4, 5, 63, 64, 65, 256, 5000, 200000};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        const test_bytes raw = test_sample(_i, sizes[i], i);
        const size_t coded_size = test_round_trip(CODEC, 1, version_2, raw);
        ck_assert_uint_le(coded_size,
                          200 + (_i == SAMPLE_RANDOM ? raw.size * 11 / 10 : raw.size * 2 / 3));
        free(raw.data);
    }
}
END_TEST

START_TEST(the_version_follows_the_size_or_the_option)
{
    const test_bytes raw = test_sample(SAMPLE_ZEROS, (1 << 20) - (_i != 1), 0);
    const test_bytes coded = test_encode_block(CODEC, 1, _i == 2 ? version_2 : NULL, raw);
    ck_assert_uint_eq(coded.data[0], _i == 0 ? 1 : 2);
    ck_assert_int_eq(test_decode_block(CODEC, coded, raw), PLEAT_OK);
    free(coded.data);
    free(raw.data);
}
END_TEST

START_TEST(the_bitstream_is_frozen_and_the_same_on_every_cpu)
{
    const test_bytes raw = mixed_sample(200000);
    const test_bytes coded = expect_frozen(raw, version_2, _i, 42378, 3374989071U);
    ck_assert_uint_lt(load_le32(coded.data + SPELLED_SIZE_AT), raw.size);
    ck_assert_uint_lt(load_le32(coded.data + REST_SIZE_AT),
                      load_le32(coded.data + SPELLED_SIZE_AT));
    free(coded.data);
    free(raw.data);
}
END_TEST

START_TEST(only_enough_room_will_do)
{
    const test_bytes raw = mixed_sample(400);
    test_needs_exact_room(CODEC, 1, version_2, raw);
    free(raw.data);
}
END_TEST

START_TEST(faults_are_named)
{
    enum { SIZE = 100, FIRST_PART_AT = COLUMN_AT + STREAMS_AT + STREAM_PART_AT };
    const test_bytes raw = test_sample(SAMPLE_RANDOM, SIZE, 0);
    const test_bytes coded = test_encode_block(CODEC, 1, version_2, raw);
    for (size_t size = 0; size < coded.size; size++)
        expect_fault((test_bytes){coded.data, size}, SIZE, PLEAT_DAMAGED, "ends early");
    expect_fault(coded, SIZE - 1, PLEAT_DAMAGED, "longer than the block");
    expect_fault(coded, SIZE + 1, PLEAT_DAMAGED, "the words");
    expect_fault_with_field(coded, SIZE + 1, SPELLED_SIZE_AT, SIZE + 1, "the repeats");
    expect_fault_with_field(coded, SIZE, LENGTHS_SIZE_AT, 1, "the repeats");
    expect_fault_with_field(coded, SIZE, COLUMN_AT + ORIGIN_AT, SIZE, "origin");
    expect_fault_with_field(coded, SIZE, COLUMN_AT + ROUNDS_AT, SIZE + 1, "more runs");
    expect_fault_with_field(coded, SIZE, COLUMN_AT + ROUNDS_AT, SIZE, "a stream ends early");
    expect_fault_with_field(coded, SIZE, COLUMN_AT + ROUNDS_AT, 1, "its last run");
    expect_fault_with_field(coded, SIZE, FIRST_PART_AT, SIZE + 1, "passes the end");
    expect_fault_with_field(coded, SIZE, FIRST_PART_AT, 0, "does not end with the block");
    free(coded.data);
    free(raw.data);
}
END_TEST

START_TEST(no_flipped_bit_passes_for_the_block)
{
    const test_bytes raw = mixed_sample(400);
    const test_bytes coded = test_encode_block(CODEC, 1, version_2, raw);
    const test_bytes back = test_sample(SAMPLE_ZEROS, raw.size, 0);
    pleat_call call = test_call(CODEC, PLEAT_DECODE, raw.size, 0, NULL);
    for (size_t bit = 0; bit < 8 * coded.size; bit++) {
        coded.data[bit / 8] ^= 1 << bit % 8;
        if (CODEC->block->decode(&call, coded.data, coded.size, back.data, back.size) == PLEAT_OK)
            ck_assert_msg(memcmp(back.data, raw.data, raw.size) != 0, "bit %zu is ignored", bit);
        coded.data[bit / 8] ^= 1 << bit % 8;
    }
    test_call_free(&call);
    free(back.data);
    free(coded.data);
    free(raw.data);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("bwt_v2");
    tcase_add_test(tests, the_coder_takes_three_symbols_between_shifts);
    tcase_add_test(tests, a_carry_passes_through_full_bytes);
    tcase_add_loop_test(tests, runs_of_every_length_survive, 0, CPU_KINDS);
    tcase_add_loop_test(tests, every_cpu_decodes_noise_alike, 0, 4);
#if HAVE_TUNED_TARGET
    if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512cd"))
        tcase_add_test(tests, avx512_divides_exactly);
#endif
    tcase_add_test(tests, repeats_are_found_and_restored);
    tcase_add_test(tests, only_a_very_long_run_is_a_repeat);
    tcase_add_test(tests, a_repeat_needs_a_context);
    tcase_add_test(tests, only_whole_words_are_replaced);
    tcase_add_test(tests, words_and_escapes_are_spelled_at_every_offset);
    tcase_add_loop_test(tests, samples_survive, 0, SAMPLE_KINDS);
    tcase_add_loop_test(tests, the_version_follows_the_size_or_the_option, 0, 3);
    tcase_add_loop_test(tests, the_bitstream_is_frozen_and_the_same_on_every_cpu, 0, CPU_KINDS);
    tcase_add_test(tests, only_enough_room_will_do);
    tcase_add_test(tests, faults_are_named);
    tcase_add_test(tests, no_flipped_bit_passes_for_the_block);
    return test_main("bwt_v2", tests);
}
