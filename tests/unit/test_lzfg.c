#include "plugins/common/code_lengths.h"
#include "plugins/lzfg/parser.h"
#include "tests/unit/block_checks.h"

#define CODEC (pleat_plugin_v1.codecs[0])

/* The caller frees the phrases. */
static lzfg_phrase *parse(test_bytes raw, size_t *count)
{
    void *memory = NULL;
    ck_assert_int_eq(posix_memalign(&memory, 64, boundaries_size(raw.size)), 0);
    lzfg_phrase *phrases = malloc(raw.size * sizeof *phrases);
    lzfg_parser parser;
    lzfg_parser_start(&parser, memory, raw.data, raw.size, false);
    for (*count = 0; parser.at < parser.end;)
        *count += lzfg_parse_section(&parser, phrases + *count);
    free(memory);
    return phrases;
}

START_TEST(the_parser_gives_the_textbook_phrases)
{
    const lzfg_phrase expected[] = {{1, 'b'}, {1, 'a'}, {1, 'd'}, {5, 2},
                                    {2, 4},   {1, 'a'}, {1, 'b'}};
    const test_bytes raw = copy_of("badadadabaab", 12);
    size_t count;
    lzfg_phrase *phrases = parse(raw, &count);
    ck_assert_uint_eq(count, COUNT_OF(expected));
    ck_assert_mem_eq(phrases, expected, sizeof expected);
    test_round_trip(CODEC, 0, NULL, raw);
    free(phrases);
    free(raw.data);
}
END_TEST

START_TEST(blocks_come_back)
{
    check_round_trips(CODEC, NULL, _i);
}
END_TEST

START_TEST(the_cpu_does_not_change_the_bytes)
{
    const test_bytes raw = test_sample(_i, 150000, 5);
    const test_bytes expected = test_encode_block(CODEC, 0, NULL, raw);
    const test_bytes coded = test_sample(SAMPLE_ZEROS, expected.size, 0);
    const test_bytes back = test_sample(SAMPLE_RANDOM, raw.size, 0);
    pleat_call call = test_call(CODEC, PLEAT_ENCODE, raw.size, 0, NULL);
    call.cpu = 0;
    size_t size;
    ck_assert(CODEC->block->encode(&call, raw.data, raw.size, coded.data, coded.size, &size) ==
              PLEAT_OK);
    ck_assert(size == expected.size && memcmp(coded.data, expected.data, size) == 0);
    ck_assert(CODEC->block->decode(&call, coded.data, size, back.data, back.size) == PLEAT_OK);
    ck_assert(memcmp(back.data, raw.data, raw.size) == 0);
    test_call_free(&call);
    free(back.data);
    free(coded.data);
    free(expected.data);
    free(raw.data);
}
END_TEST

START_TEST(the_window_is_the_whole_block)
{
    const size_t half = 1 << 20;
    const test_bytes raw = test_sample(SAMPLE_RANDOM, 2 * half, 6);
    memcpy(raw.data + half, raw.data, half);
    ck_assert_uint_lt(test_round_trip(CODEC, 0, NULL, raw), half + half / 100);
    free(raw.data);
}
END_TEST

START_TEST(long_runs_take_the_longest_copies)
{
    const test_bytes raw = test_sample(SAMPLE_ZEROS, 1 + 3 * LZFG_MAX_COPY, 0);
    size_t count;
    lzfg_phrase *phrases = parse(raw, &count);
    ck_assert_uint_eq(count, 4);
    test_round_trip(CODEC, 0, NULL, raw);
    free(phrases);
    free(raw.data);
}
END_TEST

START_TEST(slots_cover_the_numbers)
{
    ck_assert_uint_eq(lzfg_split_length(17).slot, 15);
    ck_assert_uint_eq(lzfg_split_length(19).slot, 16);
    ck_assert_uint_eq(lzfg_split_length(LZFG_MAX_COPY).slot, 111);
    ck_assert_uint_eq(LZFG_HEAD_SYMBOLS, 256 + 112);
    ck_assert_uint_eq(lzfg_split_distance(1 << LZFG_MAX_BLOCK_BITS).slot, 59);
    ck_assert_uint_eq(LZFG_DISTANCE_SYMBOLS, 60);
}
END_TEST

/* A block of the literal 'a' and a copy of 3 bytes, put together from the format's description. */
static size_t forge(uint8_t *coded, size_t capacity, size_t distance)
{
    lzfg_lengths lengths = {0};
    lengths.heads['a'] = 1;
    lengths.heads[LZFG_LITERALS + 1] = 1;
    lengths.distances[1][distance - 1] = 1;
    bit_writer writer = bit_writer_start(coded, capacity);
    bit_writer_put(&writer, 0, 4);
    code_lengths_write(&writer, lengths.heads, 368);
    for (size_t code = 0; code < 3; code++)
        code_lengths_write(&writer, lengths.distances[code], 60);
    bit_writer_put(&writer, 2, 3); /* the bits 0, 1 and 0 */
    bit_writer_align(&writer);
    return (size_t)(writer.next - coded);
}

START_TEST(copies_stay_within_the_block)
{
    uint8_t coded[64];
    uint8_t raw[4];
    const size_t size = forge(coded, sizeof coded, 1);
    ck_assert_int_eq(test_decode_block(CODEC, (test_bytes){coded, size}, (test_bytes){raw, 4}),
                     PLEAT_OK);
    ck_assert_mem_eq(raw, "aaaa", 4);
    ck_assert(fails_with(CODEC, coded, size, 3, "passes the end"));
    ck_assert(fails_with(CODEC, coded, forge(coded, sizeof coded, 2), 4, "before the first"));
}
END_TEST

START_TEST(bad_blocks_are_refused)
{
    ck_assert(fails_with(CODEC, "\x01", 1, 1, "newer"));
    ck_assert(fails_with(CODEC, "\xF0\xFF\xFF", 3, 1, "code lengths"));
    check_damage(CODEC, NULL);
    check_capacity(CODEC, CODEC->default_level, NULL);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("lzfg");
    tcase_add_test(tests, the_parser_gives_the_textbook_phrases);
    tcase_add_loop_test(tests, blocks_come_back, 0, SAMPLE_KINDS);
    tcase_add_loop_test(tests, the_cpu_does_not_change_the_bytes, 0, SAMPLE_KINDS);
    tcase_add_test(tests, the_window_is_the_whole_block);
    tcase_add_test(tests, long_runs_take_the_longest_copies);
    tcase_add_test(tests, slots_cover_the_numbers);
    tcase_add_test(tests, copies_stay_within_the_block);
    tcase_add_test(tests, bad_blocks_are_refused);
    return test_main("lzfg", tests);
}
