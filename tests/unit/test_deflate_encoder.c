#include "plugins/deflate/inflate.h"
#include "tests/unit/support.h"

#include <stdlib.h>

#define DEFLATE (pleat_plugin_v1.codecs[0])

enum { SEGMENT = 64 * 1024, MAX_BLOCKS = 64, WHOLE = PLEAT_PIECE_FIRST | PLEAT_PIECE_LAST };

/* One level for each loop that the parsers are compiled into. */
static const int distinct_levels[] = {1, 2, 3, 6, 7, 8, 10};

/* Runs of every kind of sample, some of them repeated from about a window back. */
static test_bytes patchwork(size_t size, uint64_t seed)
{
    const test_bytes all = test_sample(SAMPLE_ZEROS, size, 0);
    for (size_t at = 0; at < size;) {
        const uint32_t random = test_random(&seed);
        const size_t wanted = 1 + (random >> 18 >> random % 8);
        const test_bytes patch = test_sample(test_random(&seed) % SAMPLE_KINDS,
                                             wanted < size - at ? wanted : size - at, random);
        const bool repeats = at > WINDOW_SIZE && random / 8 % 4 == 0;
        memcpy(all.data + at,
               repeats ? all.data + at - WINDOW_SIZE - 1 + random / 32 % 3 : patch.data,
               patch.size);
        at += patch.size;
        free(patch.data);
    }
    return all;
}

static size_t round_trip(int level, test_bytes raw)
{
    const size_t size = test_round_trip(DEFLATE, level, NULL, raw);
    free(raw.data);
    return size;
}

static pleat_status encode(pleat_call *call, uint32_t flags, test_bytes raw, test_bytes *coded)
{
    pleat_piece piece = {.size = sizeof piece, .flags = flags, .raw_size = raw.size};
    const pleat_status status =
        DEFLATE->stream->encode_piece(call, &piece, raw.data, coded->data, coded->size);
    coded->size = piece.coded_size;
    return status;
}

/* Lists where in `raw` the blocks of its stream end, frees it, and returns how many there are. */
static size_t block_ends(int level, test_bytes raw, size_t *ends)
{
    static decode_tables tables;
    const test_bytes coded = test_encode_stream(DEFLATE, level, NULL, raw, raw.size);
    inflater state = {.reader = bit_reader_start(coded.data, coded.size),
                      .history = raw.data,
                      .out = raw.data,
                      .out_end = raw.data + raw.size,
                      .tables = &tables};
    size_t count = 0;
    while (!state.is_last_block) {
        ck_assert_int_eq(inflate_block(&state), INFLATE_BLOCK_ENDED);
        ck_assert_uint_lt(count, MAX_BLOCKS);
        ends[count++] = (size_t)(state.out - raw.data);
    }
    free(coded.data);
    free(raw.data);
    return count;
}

START_TEST(every_level_keeps_every_kind_of_data)
{
    for (sample_kind kind = 0; kind < SAMPLE_KINDS; kind++)
        round_trip(_i, test_sample(kind, 9000, (uint64_t)_i));
    round_trip(_i, patchwork(150000, (uint64_t)_i));
}
END_TEST

START_TEST(sizes_at_the_edges_survive)
{
    static const size_t sizes[] = {0, 1, 2, 3, 4, 5, 33, 259, 260, 261, 5121, SEGMENT, SEGMENT + 2};
    for (size_t i = 0; i < COUNT_OF(sizes); i++)
        round_trip(distinct_levels[_i],
                   test_sample(i % 2 == 0 ? SAMPLE_ZEROS : SAMPLE_PERIODIC, sizes[i], i));
}
END_TEST

/* The view has zeros before the input, and no match may be taken to begin in them. */
START_TEST(the_start_of_the_input_is_not_passed)
{
    const test_bytes raw = test_sample(SAMPLE_WORDS, 600, 1);
    memset(raw.data + 200, 0, 100);
    memcpy(raw.data + 300, raw.data, 10);
    memset(raw.data + 400, 0, 5);
    memcpy(raw.data + 405, raw.data, 100);
    round_trip(distinct_levels[_i], raw);
}
END_TEST

START_TEST(the_bytes_depend_on_neither_cpu_nor_workspace)
{
    const test_bytes raw = patchwork(140000, 77);
    const test_bytes usual = test_encode_stream(DEFLATE, distinct_levels[_i], NULL, raw, raw.size);
    pleat_call call = test_call(DEFLATE, PLEAT_ENCODE, raw.size, distinct_levels[_i], NULL);
    memset(call.workspace, 0x3C, call.workspace_size);
    call.cpu = 0;
    test_bytes coded = test_sample(SAMPLE_ZEROS, usual.size, 0);
    ck_assert_int_eq(encode(&call, WHOLE, raw, &coded), PLEAT_OK);
    ck_assert_uint_eq(coded.size, usual.size);
    ck_assert(memcmp(coded.data, usual.data, usual.size) == 0);
    test_call_free(&call);
    free(coded.data);
    free(usual.data);
    free(raw.data);
}
END_TEST

/* Few letters give every position several short matches, which the highest levels price with
 * vectors. The long repeats among them make those levels switch to scalar code and back. */
START_TEST(vectors_choose_the_same_matches_as_scalar_code)
{
    const test_bytes raw = test_sample(SAMPLE_RANDOM, 60000, (uint64_t)_i);
    for (size_t at = 0; at < raw.size; at++)
        raw.data[at] = at > 1000 && at % 1000 < at / 200 ? raw.data[at - 777] : raw.data[at] % 5;
    test_bytes coded[2];
    for (size_t turn = 0; turn < 2; turn++) {
        pleat_call call = test_call(DEFLATE, PLEAT_ENCODE, raw.size, _i, NULL);
        call.cpu = turn == 0 ? call.cpu : 0;
        coded[turn] = test_sample(SAMPLE_ZEROS, raw.size, 0);
        ck_assert_int_eq(encode(&call, WHOLE, raw, &coded[turn]), PLEAT_OK);
        test_call_free(&call);
    }
    ck_assert_uint_eq(coded[0].size, coded[1].size);
    ck_assert(memcmp(coded[0].data, coded[1].data, coded[0].size) == 0);
    free(coded[0].data);
    free(coded[1].data);
    free(raw.data);
}
END_TEST

START_TEST(an_inner_piece_ends_in_an_empty_stored_block)
{
    const test_bytes raw = test_sample(_i, 5000, 3);
    pleat_call call = test_call(DEFLATE, PLEAT_ENCODE, raw.size, 6, NULL);
    test_bytes coded = test_sample(SAMPLE_ZEROS, 2 * raw.size, 0);
    ck_assert_int_eq(encode(&call, 0, raw, &coded), PLEAT_OK);
    ck_assert_mem_eq(coded.data + coded.size - 4, "\0\0\xFF\xFF", 4);
    pleat_piece piece = {.size = sizeof piece, .raw_size = raw.size};
    ck_assert_int_eq(DEFLATE->stream->decode_piece(&call, &piece, coded.data, coded.size, raw.data),
                     PLEAT_OK);

    test_bytes tight = test_sample(SAMPLE_ZEROS, coded.size - 1, 0);
    ck_assert_int_eq(encode(&call, 0, raw, &tight), PLEAT_NO_ROOM);
    test_call_free(&call);
    free(tight.data);
    free(coded.data);
    free(raw.data);
}
END_TEST

START_TEST(noise_is_stored_unless_it_repeats)
{
    const size_t size = 3 * (size_t)SEGMENT;
    const test_bytes raw = test_sample(SAMPLE_RANDOM, size, 5);
    ck_assert_uint_le(test_round_trip(DEFLATE, distinct_levels[_i], NULL, raw), size + 30);
    memcpy(raw.data + size - 20000, raw.data + size - 40000, 20000);
    ck_assert_uint_lt(round_trip(distinct_levels[_i], raw), size - 19000);
}
END_TEST

START_TEST(long_runs_use_the_longest_match)
{
    const size_t size = 4 * (size_t)SEGMENT;
    ck_assert_uint_lt(round_trip(distinct_levels[_i], test_sample(SAMPLE_ZEROS, size, 0)),
                      size / 700);
}
END_TEST

START_TEST(higher_levels_are_smaller)
{
    static const int levels[] = {1, 3, 6, 9, 12};
    size_t before = SIZE_MAX;
    for (size_t i = 0; i < COUNT_OF(levels); i++) {
        const size_t size = round_trip(levels[i], test_sample(SAMPLE_WORDS, 100000, 9));
        ck_assert_uint_lt(size, before);
        before = size;
    }
}
END_TEST

START_TEST(only_the_highest_levels_make_blocks_beyond_64_kib)
{
    size_t ends[MAX_BLOCKS];
    const size_t count = block_ends(_i, test_sample(SAMPLE_WORDS, 3 * (size_t)SEGMENT, 2), ends);
    size_t longest = ends[0];
    for (size_t i = 1; i < count; i++)
        longest = ends[i] - ends[i - 1] > longest ? ends[i] - ends[i - 1] : longest;
    ck_assert_int_eq(longest > SEGMENT, _i >= 10);
}
END_TEST

START_TEST(a_block_ends_where_the_statistics_change)
{
    enum { CHANGE = 24576, NEAR = 300 };
    const test_bytes raw = test_sample(SAMPLE_WORDS, 2 * (size_t)CHANGE, 4);
    for (size_t at = CHANGE; at < raw.size; at++)
        raw.data[at] ^= 0x80;
    size_t ends[MAX_BLOCKS];
    size_t found = 0;
    for (size_t i = block_ends(distinct_levels[_i], raw, ends); i-- > 0;)
        found += ends[i] > CHANGE - NEAR && ends[i] < CHANGE + NEAR;
    ck_assert_uint_gt(found, 0);
}
END_TEST

int main(void)
{
    const int distinct = COUNT_OF(distinct_levels);
    TCase *tests = tcase_create("deflate encoder");
    tcase_add_loop_test(tests, every_level_keeps_every_kind_of_data, 1, DEFLATE->max_level + 1);
    tcase_add_loop_test(tests, sizes_at_the_edges_survive, 0, distinct);
    tcase_add_loop_test(tests, the_start_of_the_input_is_not_passed, 0, distinct);
    tcase_add_loop_test(tests, the_bytes_depend_on_neither_cpu_nor_workspace, 0, distinct);
    tcase_add_loop_test(tests, vectors_choose_the_same_matches_as_scalar_code, 10, 13);
    tcase_add_loop_test(tests, an_inner_piece_ends_in_an_empty_stored_block, 0, SAMPLE_KINDS);
    tcase_add_loop_test(tests, noise_is_stored_unless_it_repeats, 0, distinct);
    tcase_add_loop_test(tests, long_runs_use_the_longest_match, 0, distinct);
    tcase_add_test(tests, higher_levels_are_smaller);
    tcase_add_loop_test(tests, only_the_highest_levels_make_blocks_beyond_64_kib, 9, 11);
    tcase_add_loop_test(tests, a_block_ends_where_the_statistics_change, 0, distinct);
    return test_main("deflate encoder", tests);
}
