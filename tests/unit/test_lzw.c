#include "plugins/common/bit_writer.h"
#include "plugins/lzw/codec.h"
#include "plugins/lzw/lru_parser.h"
#include "plugins/lzw/parser.h"
#include "tests/unit/block_checks.h"

#define CODEC (pleat_plugin_v1.codecs[0])

enum { POLICIES = LZW_LRU + 1 };

/* New phrases are numbered from 257 here, after the clear code. */
static const struct {
    const char *text;
    size_t count;
    uint32_t codes[9];
} textbook[] = {
    {"BABAABAAAA", 7, {66, 65, 257, 258, 65, 261, 65}},
    {"aabaacababacb", 9, {97, 97, 98, 257, 99, 258, 262, 99, 98}},
    {"abaababbaabaabaa", 8, {97, 98, 97, 257, 257, 258, 260, 263}},
};

START_TEST(both_parsers_give_the_textbook_codes)
{
    const test_bytes raw = copy_of(textbook[_i].text, strlen(textbook[_i].text));
    const size_t count = textbook[_i].count;
    uint32_t codes[16];
    void *memory = malloc(lzw_parser_size(12, raw.size) + lru_parser_size(12, raw.size));

    lzw_parser parser = lzw_parser_start(memory, 12, raw.data, raw.size);
    ck_assert_uint_eq(lzw_parse(&parser, codes, COUNT_OF(codes)), count);
    ck_assert_mem_eq(codes, textbook[_i].codes, count * sizeof *codes);

    lru_parser recycling = lru_parser_start(memory, 12, raw.data, raw.size);
    ck_assert_uint_eq(lru_parse(&recycling, codes, COUNT_OF(codes)), count);
    ck_assert_mem_eq(codes, textbook[_i].codes, count * sizeof *codes);

    test_round_trip(CODEC, 0, NULL, raw);
    free(memory);
    free(raw.data);
}
END_TEST

START_TEST(blocks_come_back)
{
    const int64_t widths[] = {9, 16};
    for (size_t i = 0; i < COUNT_OF(widths); i++)
        check_round_trips(CODEC, (const int64_t[]){widths[i], _i % POLICIES}, _i / POLICIES);
}
END_TEST

START_TEST(the_widest_codes_come_back)
{
    coded_size_of(CODEC, (const int64_t[]){LZW_MAX_BITS, LZW_RESET}, SAMPLE_RANDOM, 2300000);
}
END_TEST

static void check_stream(test_bytes coded, test_bytes raw)
{
    test_bytes back;
    ck_assert_int_eq(test_decode_stream(CODEC, coded, &back), PLEAT_OK);
    ck_assert_uint_eq(back.size, raw.size);
    ck_assert(raw.size == 0 || memcmp(back.data, raw.data, raw.size) == 0);
    free(back.data);
}

START_TEST(pieces_join_into_one_stream)
{
    const size_t sizes[] = {0, 1, 256, 257, 4096, 4097, 300000};
    for (size_t i = 0; i < COUNT_OF(sizes) * SAMPLE_KINDS; i++) {
        const test_bytes raw = test_sample(i % SAMPLE_KINDS, sizes[i / SAMPLE_KINDS], i);
        const int64_t options[] = {_i, (int64_t)((i + _i) % LZW_LRU)};
        const test_bytes coded = test_encode_stream(CODEC, 0, options, raw, _i % 2 ? 4096 : 250000);
        check_stream(coded, raw);
        free(coded.data);
        free(raw.data);
    }
}
END_TEST

/* Ever longer runs of 'a', packed by the rules of compress's own reader: the width grows when the
 * next free code no longer fits, and the rest of the group is skipped. */
static test_bytes pack_runs(unsigned max_bits, bool block_mode, size_t count, size_t *raw_size)
{
    const uint32_t first = block_mode ? 257 : 256;
    const uint32_t limit = 1U << max_bits;
    test_bytes coded = test_sample(SAMPLE_ZEROS, 2 * count + 64, 0);
    bit_writer out = bit_writer_start(coded.data, coded.size);
    bit_writer_put(&out, 0x9D1F | (max_bits | (block_mode ? 0x80 : 0)) << 16, 24);
    *raw_size = 0;
    for (uint32_t i = 0, bits = 9, in_group = 0; i < count; i++, in_group++) {
        const uint32_t next_free = first + i - 1 < limit ? first + i - 1 : limit;
        if (next_free >> bits != 0 && (bits < max_bits || bits == 9)) {
            for (; in_group % 8 != 0; in_group++)
                bit_writer_put(&out, 0, bits);
            bits++;
        }
        const uint32_t code = next_free < limit ? next_free : limit - 1;
        bit_writer_put(&out, i == 0 ? 'a' : code, bits);
        *raw_size += i == 0 ? 1 : code - first + 2;
    }
    bit_writer_align(&out);
    coded.size = (size_t)(out.next - coded.data);
    return coded;
}

START_TEST(streams_of_other_writers_are_read)
{
    size_t raw_size;
    const test_bytes coded = pack_runs(9 + _i / 2, _i % 2, 2000, &raw_size);
    const test_bytes raw = test_sample(SAMPLE_ZEROS, raw_size, 0);
    memset(raw.data, 'a', raw.size);
    check_stream(coded, raw);
    free(raw.data);
    free(coded.data);
}
END_TEST

/* See open_z_stream(). */
START_TEST(a_stream_does_not_clear_before_its_width_has_grown)
{
    const test_bytes raw = test_sample(_i == 0 ? SAMPLE_ZEROS : SAMPLE_WORDS, 8192, 0);
    const int64_t options[] = {_i == 0 ? 16 : 9, LZW_RESET};
    const test_bytes coded = test_encode_stream(CODEC, 0, options, raw, _i == 0 ? 4096 : 8192);
    ck_assert_uint_ge(coded.size, Z_HEADER_SIZE + 256 * 9 / 8);
    for (size_t bit = 0; bit < 256 * 9; bit += 9)
        ck_assert_uint_ne(load_le16(coded.data + Z_HEADER_SIZE + bit / 8) >> bit % 8 & 511, 256);
    free(coded.data);
    free(raw.data);
}
END_TEST

START_TEST(bad_streams_are_refused)
{
    static const struct {
        const char *bytes;
        pleat_status status;
    } cases[] = {
        {"\x1F\x9D", PLEAT_DAMAGED},
        {"\x1F\x8B\x90", PLEAT_DAMAGED},
        {"\x1F\x9D\x88", PLEAT_UNSUPPORTED},
        {"\x1F\x9D\x91", PLEAT_UNSUPPORTED},
        {"\x1F\x9D\xB0", PLEAT_UNSUPPORTED},
        {"\x1F\x9D\x90\x61", PLEAT_DAMAGED},         /* part of a code */
        {"\x1F\x9D\x90\x01\x01", PLEAT_DAMAGED},     /* 257 */
        {"\x1F\x9D\x90\x61\x04\x02", PLEAT_DAMAGED}, /* 'a', 258 */
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const test_bytes coded = copy_of(cases[i].bytes, strlen(cases[i].bytes));
        test_bytes back;
        ck_assert_int_eq(test_decode_stream(CODEC, coded, &back), cases[i].status);
        free(back.data);
        free(coded.data);
    }
}
END_TEST

START_TEST(a_stream_refuses_what_it_cannot_carry)
{
    const int64_t options[][2] = {{17, LZW_ADAPTIVE}, {16, LZW_LRU}};
    pleat_call call = test_call(CODEC, PLEAT_ENCODE, 1, 0, options[_i]);
    pleat_piece piece = {.size = sizeof piece, .flags = PLEAT_PIECE_FIRST, .raw_size = 1};
    uint8_t coded[64];
    ck_assert_int_eq(CODEC->stream->encode_piece(&call, &piece, coded, coded, sizeof coded),
                     PLEAT_UNSUPPORTED);
    ck_assert_ptr_nonnull(strstr(call.message, ".Z"));
    test_call_free(&call);
}
END_TEST

START_TEST(bad_blocks_are_refused)
{
    ck_assert(fails_with(CODEC, "\x50\x61\x00", 3, 1, "newer"));
    ck_assert(fails_with(CODEC, "\x15\x61\x00", 3, 1, "width"));
    ck_assert(fails_with(CODEC, "\x10\x01\x01", 3, 1, "dictionary"));
    ck_assert(fails_with(CODEC, "\x10\x61\x02\x02", 4, 2, "past the end"));
    check_damage(CODEC, (const int64_t[]){9, _i});
    check_capacity(CODEC, CODEC->default_level, (const int64_t[]){10, _i});
}
END_TEST

/* The dictionary fills up on the first part, and is of no use for the second. */
START_TEST(only_a_frozen_dictionary_goes_stale)
{
    const test_bytes raw = test_sample(SAMPLE_WORDS, 400000, 3);
    uint64_t seed = 1;
    for (size_t at = 0; at < 20000; at++)
        raw.data[at] = (uint8_t)(test_random(&seed) | (_i == 0 ? 0xFC : 0));
    const size_t frozen = test_round_trip(CODEC, 0, (const int64_t[]){11, LZW_FREEZE}, raw);
    for (int64_t policy = 0; policy < POLICIES; policy++) {
        const size_t size = test_round_trip(CODEC, 0, (const int64_t[]){11, policy}, raw);
        ck_assert(policy == LZW_FREEZE || size < frozen * 3 / 4);
    }
    free(raw.data);
}
END_TEST

/* Against time stamps that every use of a phrase renews all the way up to the root. */
START_TEST(the_recycled_leaf_is_the_least_recently_used)
{
    enum { CODES = 1 << LZW_MIN_BITS };
    lru_node nodes[CODES];
    uint32_t parents[CODES] = {0};
    uint32_t used_at[CODES] = {0};
    lzw_lru lru = lzw_lru_start(nodes, LZW_MIN_BITS);
    uint64_t seed = 4;
    for (uint32_t now = 0; now < 3000; now++) {
        const uint32_t known = lru.unused;
        const uint32_t pick = test_random(&seed) % known;
        const uint32_t parent = pick < LZW_FIRST_PHRASE && now % 4 != 0 ? known - 1 : pick;
        if (parent == LZW_CLEAR)
            continue;
        for (uint32_t code = parent; code >= LZW_FIRST_PHRASE; code = parents[code])
            used_at[code] = now;
        bool is_inner[CODES] = {false};
        for (uint32_t code = LZW_FIRST_PHRASE; code < known; code++)
            is_inner[parents[code]] = true;
        uint32_t oldest = parent;
        for (uint32_t code = LZW_FIRST_PHRASE; code < known; code++) {
            if (!is_inner[code] && (oldest == parent || used_at[code] < used_at[oldest]))
                oldest = code;
        }
        const uint32_t claimed = lzw_lru_claim(&lru, parent);
        ck_assert_uint_eq(claimed, known < CODES ? known : oldest);
        parents[claimed] = parent;
        used_at[claimed] = now;
    }
}
END_TEST

/* With one bucket, every chain passes its limit and phrases are forgotten. */
START_TEST(colliding_edges_still_give_valid_codes)
{
    const test_bytes raw = test_sample(SAMPLE_RUNS, 30000, 7);
    const test_bytes back = test_sample(SAMPLE_ZEROS, raw.size, 0);
    test_bytes coded = test_sample(SAMPLE_ZEROS, 2 * raw.size, 0);
    void *memory = malloc(lru_parser_size(LZW_MIN_BITS, raw.size));
    lru_parser parser = lru_parser_start(memory, LZW_MIN_BITS, raw.data, raw.size);
    parser.bucket_count = 1;
    bit_writer out = bit_writer_start(coded.data, coded.size);
    bit_writer_put(&out, LZW_MIN_BITS | LZW_BLOCK_LRU, 8);
    for (uint32_t code; lru_parse(&parser, &code, 1) == 1;)
        bit_writer_put(&out, code, LZW_MIN_BITS);
    bit_writer_align(&out);
    coded.size = (size_t)(out.next - coded.data);
    ck_assert_int_eq(test_decode_block(CODEC, coded, back), PLEAT_OK);
    ck_assert(memcmp(back.data, raw.data, raw.size) == 0);
    free(memory);
    free(coded.data);
    free(back.data);
    free(raw.data);
}
END_TEST

START_TEST(the_top_level_is_never_larger)
{
    check_search(CODEC, NULL, _i);
    for (int64_t policy = 0; policy < LZW_LRU; policy++)
        check_search(CODEC, (const int64_t[]){10, policy}, _i);
}
END_TEST

START_TEST(the_top_level_clears_where_the_input_changes)
{
    enum { HALF = 20000 };
    const test_bytes raw = test_sample(SAMPLE_WORDS, 2 * HALF, 1);
    for (size_t i = HALF; i < raw.size; i++)
        raw.data[i] = raw.data[i - HALF] ^ 0x80;
    const int64_t never_clears[] = {16, LZW_FREEZE};
    ck_assert_uint_lt(test_round_trip(CODEC, CODEC->max_level, NULL, raw),
                      test_round_trip(CODEC, CODEC->max_level, never_clears, raw));
    free(raw.data);
}
END_TEST

START_TEST(the_top_level_gains_on_text)
{
    ck_assert_uint_gt(gain_of_search(CODEC, (const int64_t[]){12, LZW_FREEZE}, SAMPLE_WORDS, 70000),
                      0);
}
END_TEST

START_TEST(the_top_level_needs_no_spare_room)
{
    check_capacity(CODEC, CODEC->max_level, NULL);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("lzw");
    tcase_add_loop_test(tests, both_parsers_give_the_textbook_codes, 0, COUNT_OF(textbook));
    tcase_add_loop_test(tests, blocks_come_back, 0, SAMPLE_KINDS * POLICIES);
    tcase_add_test(tests, the_widest_codes_come_back);
    tcase_add_loop_test(tests, pieces_join_into_one_stream, LZW_MIN_BITS, Z_MAX_BITS + 1);
    tcase_add_loop_test(tests, streams_of_other_writers_are_read, 0, 8);
    tcase_add_loop_test(tests, a_stream_does_not_clear_before_its_width_has_grown, 0, 2);
    tcase_add_test(tests, bad_streams_are_refused);
    tcase_add_loop_test(tests, a_stream_refuses_what_it_cannot_carry, 0, 2);
    tcase_add_loop_test(tests, bad_blocks_are_refused, 0, POLICIES);
    tcase_add_loop_test(tests, only_a_frozen_dictionary_goes_stale, 0, 2);
    tcase_add_test(tests, the_recycled_leaf_is_the_least_recently_used);
    tcase_add_test(tests, colliding_edges_still_give_valid_codes);
    tcase_add_loop_test(tests, the_top_level_is_never_larger, 0, SAMPLE_KINDS);
    tcase_add_test(tests, the_top_level_clears_where_the_input_changes);
    tcase_add_test(tests, the_top_level_needs_no_spare_room);
    tcase_add_test(tests, the_top_level_gains_on_text);
    return test_main("lzw", tests);
}
