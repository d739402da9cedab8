#include "plugins/lz78/parser.h"
#include "tests/unit/block_checks.h"

#include <stdio.h>

#define CODEC (pleat_plugin_v1.codecs[0])

static const struct {
    const char *text;
    const char *pairs;
} examples[] = {
    {"aabaacabcabcb", "0a 1b 1a 0c 2c 5b "},
    {"abaababaababbbbbbbbbb", "0a 0b 1a 2a 4a 4b 2b 7b 8b "},
    {"wabba_wabba_wabba_wabba_woo_woo_woo",
     "0w 0a 0b 3a 0_ 1a 3b 2_ 6b 4_ 9b 8w 0o 13_ 1o 14w 13o "},
    {"aaaaa", "0a 1a 1a "}, /* ends in the middle of a phrase */
};

START_TEST(the_parser_gives_the_textbook_pairs)
{
    const test_bytes raw = copy_of(examples[_i].text, strlen(examples[_i].text));
    void *memory = malloc(lz78_parser_size(LZ78_MIN_BITS, raw.size));
    lz78_parser parser = lz78_parser_start(memory, LZ78_MIN_BITS, raw.data, raw.size);
    lz78_pair pairs[40];
    const size_t count = lz78_parse_section(&parser, pairs);
    char shown[256] = "";
    for (size_t i = 0; i < count; i++)
        sprintf(shown + strlen(shown), "%d%c ", pairs[i].phrase, pairs[i].symbol);
    ck_assert_str_eq(shown, examples[_i].pairs);
    test_round_trip(CODEC, 0, NULL, raw);
    free(memory);
    free(raw.data);
}
END_TEST

START_TEST(a_full_dictionary_starts_again)
{
    const test_bytes raw = test_sample(SAMPLE_ZEROS, 40000, 0);
    void *memory = malloc(lz78_parser_size(8, raw.size));
    lz78_pair *pairs = malloc(raw.size * sizeof *pairs);
    lz78_parser parser = lz78_parser_start(memory, 8, raw.data, raw.size);
    const size_t count = lz78_parse_section(&parser, pairs);
    ck_assert_uint_gt(count, 300);
    for (size_t i = 0; i + 1 < count; i++)
        ck_assert_uint_eq(pairs[i].phrase, i % 256);
    free(pairs);
    free(memory);
    free(raw.data);
}
END_TEST

/* A trie that is far too small overflows in every search, as one would on input made to collide. */
START_TEST(a_crowded_trie_still_gives_true_pairs)
{
    enum { SIZE = 20000 };
    static lz78_pair pairs[SIZE];
    const test_bytes raw = test_sample(SAMPLE_WORDS, SIZE, 8);
    size_t *starts = calloc(SIZE + 2, sizeof *starts); /* of each phrase; phrase 0 is empty */
    void *memory = malloc(phrase_trie_size(1));
    lz78_parser parser = {.trie = phrase_trie_start(memory, 1),
                          .size = 1,
                          .limit = 1 << 16,
                          .at = raw.data,
                          .end = raw.data + SIZE};
    const size_t count = lz78_parse_section(&parser, pairs);
    size_t wrong = 0;
    for (size_t i = 1; i <= count; i++) {
        const lz78_pair pair = pairs[i - 1];
        const size_t length = starts[pair.phrase + 1] - starts[pair.phrase];
        wrong += memcmp(raw.data + starts[i], raw.data + starts[pair.phrase], length) != 0 ||
                 raw.data[starts[i] + length] != pair.symbol;
        starts[i + 1] = starts[i] + length + 1;
    }
    ck_assert_uint_eq(wrong, 0);
    ck_assert_uint_eq(starts[count + 1], SIZE);
    free(memory);
    free(starts);
    free(raw.data);
}
END_TEST

START_TEST(blocks_come_back)
{
    const int64_t widths[] = {LZ78_MIN_BITS, 13, LZ78_MAX_BITS};
    for (size_t i = 0; i < COUNT_OF(widths); i++)
        check_round_trips(CODEC, &widths[i], _i);
}
END_TEST

START_TEST(the_largest_dictionary_fills_up)
{
    coded_size_of(CODEC, (const int64_t[]){LZ78_MAX_BITS}, SAMPLE_RANDOM, 3300000);
}
END_TEST

/* The example of docs/bitstreams/lz78.md. */
START_TEST(the_format_is_as_documented)
{
    const uint8_t expected[] = {0x10, 0x03, 0x00, 0x21, 0x20, 0x41, 0x20, 0x48, 0x40, 0x8E, 0x43};
    const test_bytes raw = copy_of("aabaab", 6);
    const test_bytes coded = test_encode_block(CODEC, 0, (const int64_t[]){16}, raw);
    ck_assert_uint_eq(coded.size, sizeof expected);
    ck_assert_mem_eq(coded.data, expected, sizeof expected);
    ck_assert(fails_with(CODEC, expected, sizeof expected, raw.size - 1, "passes the end"));
    ck_assert(fails_with(CODEC, expected, sizeof expected, 3, "more pairs"));
    free(coded.data);
    free(raw.data);
}
END_TEST

START_TEST(bad_blocks_are_refused)
{
    ck_assert(fails_with(CODEC, "\x30", 1, 1, "newer"));
    ck_assert(fails_with(CODEC, "\x15", 1, 1, "size"));
    ck_assert(fails_with(CODEC, "\x10\x00\x00\xFF\xFF", 5, 1, "code lengths"));
    check_damage(CODEC, (const int64_t[]){LZ78_MIN_BITS});
    check_capacity(CODEC, CODEC->default_level, NULL);
}
END_TEST

START_TEST(the_top_level_is_never_larger)
{
    check_search(CODEC, NULL, _i);
    check_search(CODEC, (const int64_t[]){12}, _i);
}
END_TEST

START_TEST(the_top_level_gains_on_text)
{
    ck_assert_uint_gt(gain_of_search(CODEC, NULL, SAMPLE_WORDS, 70000), 0);
}
END_TEST

START_TEST(the_top_level_needs_no_spare_room)
{
    check_capacity(CODEC, CODEC->max_level, NULL);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("lz78");
    tcase_add_loop_test(tests, the_parser_gives_the_textbook_pairs, 0, COUNT_OF(examples));
    tcase_add_test(tests, a_full_dictionary_starts_again);
    tcase_add_test(tests, a_crowded_trie_still_gives_true_pairs);
    tcase_add_loop_test(tests, blocks_come_back, 0, SAMPLE_KINDS);
    tcase_add_test(tests, the_largest_dictionary_fills_up);
    tcase_add_test(tests, the_format_is_as_documented);
    tcase_add_test(tests, bad_blocks_are_refused);
    tcase_add_loop_test(tests, the_top_level_is_never_larger, 0, SAMPLE_KINDS);
    tcase_add_test(tests, the_top_level_needs_no_spare_room);
    tcase_add_test(tests, the_top_level_gains_on_text);
    return test_main("lz78", tests);
}
