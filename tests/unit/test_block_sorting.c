/* The steps that bzip2 and bwt share: the transform, its inverse, and move-to-front. */
#include "plugins/common/bwt.h"
#include "plugins/common/lms_dictionary.h"
#include "plugins/common/move_to_front.h"
#include "tests/unit/support.h"

#include <stdlib.h>

static void *dirty_memory(size_t size)
{
    void *memory = size > 0 ? malloc(size) : NULL;
    if (memory == NULL)
        abort();
    return memset(memory, 0xA5, size);
}

/* The caller frees the column. */
static bwt_column transform(const void *block, size_t size)
{
    void *workspace = dirty_memory(bwt_forward_workspace(size));
    bwt_column column = bwt_forward(block, (uint32_t)size, workspace);
    memset(workspace, 0, 4 * size);
    column.last = memcpy(dirty_memory(size), column.last, size);
    free(workspace);
    return column;
}

static bool inverts_to(bwt_column column, const uint8_t *expected)
{
    void *workspace = dirty_memory(bwt_inverse_workspace(column.size));
    uint8_t *block = dirty_memory(column.size);
    bwt_inverse(column, block, workspace);
    const bool same = memcmp(block, expected, column.size) == 0;
    free(block);
    free(workspace);
    return same;
}

static void check_round_trip(test_bytes block)
{
    const bwt_column column = transform(block.data, block.size);
    ck_assert_msg(inverts_to(column, block.data), "%zu bytes came back changed", block.size);
    free((void *)column.last);
    free(block.data);
}

enum { MAX_PLAIN_SIZE = 400 };

/* Compares the transform with an insertion sort of the rotations. */
static bool matches_plain_sort(const uint8_t *block, size_t size)
{
    uint8_t twice[2 * MAX_PLAIN_SIZE];
    const uint8_t *rows[MAX_PLAIN_SIZE];
    memcpy(twice, block, size);
    memcpy(twice + size, block, size);
    for (size_t i = 0; i < size; i++) {
        size_t row = i;
        for (; row > 0 && memcmp(rows[row - 1], twice + i, size) > 0; row--)
            rows[row] = rows[row - 1];
        rows[row] = twice + i;
    }
    const bwt_column column = transform(block, size);
    bool same = column.origin < size && memcmp(rows[column.origin], block, size) == 0;
    for (size_t row = 0; row < size; row++)
        same = same && column.last[row] == rows[row][size - 1];
    same = same && inverts_to(column, block);
    free((void *)column.last);
    return same;
}

START_TEST(textbook_columns)
{
    static const struct {
        const char *block;
        const char *last;
        uint32_t origin;
    } cases[] = {
        {"mississippi#", "ipssm#pissii", 5},
        {"mississippimississippimississippi#", "ipppssssssmmmii#pppiiissssssiiiiii", 15},
    };
    const size_t size = strlen(cases[_i].block);
    const bwt_column column = transform(cases[_i].block, size);
    ck_assert_mem_eq(column.last, cases[_i].last, size);
    ck_assert_uint_eq(column.origin, cases[_i].origin);
    free((void *)column.last);
}
END_TEST

/* The transform keeps no suffix array, but the origin of a rotation is that rotation's row. */
START_TEST(textbook_suffix_array)
{
    static const char twice[] = "mississippi#mississippi#";
    static const uint8_t suffixes[] = {11, 10, 7, 4, 1, 0, 9, 8, 6, 3, 5, 2};
    for (size_t row = 0; row < sizeof suffixes; row++) {
        const bwt_column column = transform(twice + suffixes[row], sizeof suffixes);
        ck_assert_uint_eq(column.origin, row);
        free((void *)column.last);
    }
}
END_TEST

START_TEST(textbook_lms_positions)
{
    uint64_t bitmap[1];
    classify_types("mississippi#", 1, 12, bitmap);
    const lms_set lms = lms_from_types(bitmap, 12);
    ck_assert_uint_eq(lms.count, 4);
    ck_assert_uint_eq(bitmap[0], 1 << 1 | 1 << 4 | 1 << 7 | 1 << 11 | 1 << 12);
}
END_TEST

START_TEST(textbook_move_to_front)
{
    static const char column[] = "ipppssssssmmmiipppiiissssssiiiiii";
    static const char ranks[] = "020030000030030300100300000100000";
    mtf_list encoder = {"imps"};
    mtf_list decoder = encoder;
    for (size_t i = 0; column[i] != '\0'; i++) {
        ck_assert_uint_eq(mtf_encode(&encoder, column[i]), ranks[i] - '0');
        ck_assert_uint_eq(mtf_decode(&decoder, ranks[i] - '0'), column[i]);
    }
}
END_TEST

START_TEST(move_to_front_from_every_rank)
{
    mtf_list list;
    for (unsigned byte = 0; byte < 256; byte++)
        list.bytes[byte] = (uint8_t)byte;
    for (unsigned byte = 0; byte < 256; byte++)
        ck_assert_uint_eq(mtf_encode(&list, (uint8_t)byte), byte);
    for (unsigned rank = 0; rank < 256; rank++)
        ck_assert_uint_eq(list.bytes[rank], 255 - rank);
}
END_TEST

START_TEST(a_short_list_forgets_its_last_byte)
{
    mtf_list whole;
    for (unsigned byte = 0; byte < 256; byte++)
        whole.bytes[byte] = (uint8_t)byte;
    mtf_list part = whole;
    uint64_t seed = 1;
    for (unsigned i = 0; i < 1000; i++) {
        const uint8_t byte = test_random(&seed) % (2 * MTF_SHORT_LIST);
        const unsigned rank = mtf_encode(&whole, byte);
        ck_assert_uint_eq(mtf_encode_short(&part, byte),
                          rank < MTF_SHORT_LIST ? rank : MTF_SHORT_LIST - 1);
    }
    ck_assert_mem_eq(part.bytes, whole.bytes, MTF_SHORT_LIST);
}
END_TEST

START_TEST(every_short_block_of_two_letters)
{
    uint8_t block[13];
    for (size_t size = 1; size <= sizeof block; size++) {
        for (unsigned bits = 0; bits < 1U << size; bits++) {
            for (size_t i = 0; i < size; i++)
                block[i] = (bits >> i & 1) * UINT8_MAX;
            if (!matches_plain_sort(block, size))
                ck_abort_msg("wrong for the %zu bits of %#x", size, bits);
        }
    }
}
END_TEST

START_TEST(periodic_and_nearly_periodic_blocks)
{
    uint64_t seed = 1;
    uint8_t block[MAX_PLAIN_SIZE];
    for (unsigned round = 0; round < 2000; round++) {
        const size_t period = 1 + test_random(&seed) % 130;
        size_t size = period + test_random(&seed) % (sizeof block - period);
        if (round % 2 == 0)
            size -= size % period;
        for (size_t i = 0; i < size; i++)
            block[i] = i < period ? test_random(&seed) % (2 + round % 5) : block[i - period];
        if (!matches_plain_sort(block, size))
            ck_abort_msg("wrong in round %u", round);
    }
}
END_TEST

START_TEST(samples_survive)
{
    static const size_t sizes[] = {63, 64, 65, 4096, 32767, 32768, 33000, 300000};
    for (size_t i = 0; i < COUNT_OF(sizes); i++)
        check_round_trip(test_sample(_i, sizes[i], 7));
}
END_TEST

/* Noise has few ties, which prefix doubling settles. The longer its repeat, the sooner that gives
 * up. The pattern makes one large group, which at its longest does not fit the spare room. */
START_TEST(ties_of_every_extent_are_settled)
{
    enum { SIZE = 20000 };
    for (size_t extent = 10; extent <= SIZE / 2; extent *= 10) {
        const test_bytes block = test_sample(SAMPLE_RANDOM, SIZE, extent);
        for (size_t i = 0; i < extent; i++)
            block.data[SIZE - extent + i] = _i == 0 ? block.data[i] : (uint8_t)(i % 3);
        check_round_trip(block);
    }
}
END_TEST

/* Every second position is LMS and nearly all LMS substrings differ, which fills the workspace. */
START_TEST(the_most_lms_positions_fit)
{
    const test_bytes block = test_sample(SAMPLE_RANDOM, 20000, 3);
    for (size_t i = 0; i < block.size; i++)
        block.data[i] = block.data[i] / 2 + i % 2 * 128;
    check_round_trip(block);
}
END_TEST

START_TEST(a_block_of_several_sections_survives)
{
    const test_bytes block = test_sample(SAMPLE_ZEROS, (5 << 20) + 70000, 0);
    uint64_t seed = 5;
    for (unsigned i = 0; i < 3000; i++)
        block.data[test_random(&seed) % block.size] = (uint8_t)i;
    check_round_trip(block);
}
END_TEST

static bool takes_dictionary(test_bytes block)
{
    uint64_t *bitmap = dirty_memory(bitmap_words(block.size) * sizeof *bitmap);
    uint32_t *slots = dirty_memory((SPARE_SLOTS + block.size + block.size / 16) * sizeof *slots);
    classify_types(block.data, 1, (uint32_t)block.size, bitmap);
    lms_dictionary dictionary;
    const bool taken = collect_substrings(
        &dictionary, block.data, lms_from_types(bitmap, (uint32_t)block.size), slots + SPARE_SLOTS);
    free(slots);
    free(bitmap);
    return taken;
}

/* Short and long LMS substrings, some of which differ only in bytes of 0 or 255. */
static test_bytes few_phrases(size_t size, uint64_t seed)
{
    static const char phrases[][16] = {"abcb",          "az\377\377",    "az\377",
                                       "abcdefg",       "abcdefgfedcba", "abcdefgfedcb",
                                       "mmmmmmmmmmmmn", "\376\377\377"};
    const test_bytes block = test_sample(SAMPLE_ZEROS, size, 0);
    for (size_t at = 0; at < size; at += test_random(&seed) % 3) {
        for (const char *next = phrases[test_random(&seed) % COUNT_OF(phrases)];
             *next != '\0' && at < size; next++)
            block.data[at++] = (uint8_t)*next;
    }
    return block;
}

/* The rotations put every kind of position first. */
START_TEST(a_dictionary_serves_wherever_the_block_begins)
{
    enum { SIZE = 20000 };
    const test_bytes whole = few_phrases(SIZE, 1);
    for (size_t turn = 0; turn < 150; turn++) {
        const test_bytes block = test_sample(SAMPLE_ZEROS, SIZE, 0);
        for (size_t i = 0; i < SIZE; i++)
            block.data[i] = whole.data[(i + turn) % SIZE];
        ck_assert(takes_dictionary(block));
        check_round_trip(block);
    }
    free(whole.data);
}
END_TEST

START_TEST(a_dictionary_serves_periodic_blocks)
{
    for (size_t period = 40; period < 140; period++) {
        const test_bytes block = few_phrases(period * 128 + period % 2, period);
        for (size_t i = period; i < block.size; i++)
            block.data[i] = block.data[i - period];
        ck_assert(takes_dictionary(block));
        check_round_trip(block);
    }
}
END_TEST

/* A run or noise of growing length overfills the dictionary at some point. The run is in the
 * substring that has the first byte, which the dictionary must hold twice. */
START_TEST(a_full_dictionary_is_given_up)
{
    enum { SIZE = 20000 };
    const test_bytes filler = test_sample(_i == 0 ? SAMPLE_ZEROS : SAMPLE_RANDOM, SIZE, 2);
    for (size_t extent = 0; extent <= SIZE / 3; extent += 37) {
        const test_bytes block = few_phrases(SIZE, 3);
        memcpy(block.data, filler.data, extent);
        if (extent < SIZE / 50 || extent > SIZE / 5)
            ck_assert(takes_dictionary(block) == (extent < SIZE / 50));
        check_round_trip(block);
    }
    free(filler.data);
}
END_TEST

/* Long rises or long falls need the most slots for the last sweeps. */
START_TEST(the_dictionary_makes_way_for_long_slopes)
{
    const test_bytes block = test_sample(SAMPLE_ZEROS, 50000, 0);
    uint64_t seed = 4;
    for (size_t at = 0; at < block.size;) {
        const size_t length = 200 + test_random(&seed) % 5;
        for (size_t i = 0; i < length && at < block.size; i++)
            block.data[at++] = (uint8_t)(_i == 0 ? i : UINT8_MAX - i);
    }
    ck_assert(takes_dictionary(block));
    check_round_trip(block);
}
END_TEST

static void check_against_plain_walk(test_bytes last, uint32_t origin)
{
    uint32_t next[257] = {0};
    for (size_t row = 0; row < last.size; row++)
        next[last.data[row] + 1]++;
    for (size_t byte = 1; byte < 256; byte++)
        next[byte] += next[byte - 1];
    uint32_t *links = dirty_memory(last.size * sizeof *links);
    for (size_t row = 0; row < last.size; row++)
        links[row] = next[last.data[row]]++;
    uint8_t *expected = dirty_memory(last.size);
    for (size_t at = last.size, row = origin; at > 0; row = links[row])
        expected[--at] = last.data[row];
    ck_assert(inverts_to((bwt_column){last.data, (uint32_t)last.size, origin}, expected));
    free(expected);
    free(links);
    free(last.data);
}

/* A damaged column has many cycles. The result is still that of walking from the origin. */
START_TEST(any_column_inverts_like_a_plain_walk)
{
    check_against_plain_walk(test_sample(_i, 100000, 11), 33333);
}
END_TEST

/* From no lane to the most, with sections of every size. */
START_TEST(any_number_of_lanes_inverts_like_a_plain_walk)
{
    for (size_t size = 8191; size < 2000000; size += size / 2 + 1)
        check_against_plain_walk(test_sample(_i, size, size), (uint32_t)size - 1);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("block sorting");
    tcase_add_loop_test(tests, textbook_columns, 0, 2);
    tcase_add_test(tests, textbook_suffix_array);
    tcase_add_test(tests, textbook_lms_positions);
    tcase_add_test(tests, textbook_move_to_front);
    tcase_add_test(tests, move_to_front_from_every_rank);
    tcase_add_test(tests, a_short_list_forgets_its_last_byte);
    tcase_add_test(tests, every_short_block_of_two_letters);
    tcase_add_test(tests, periodic_and_nearly_periodic_blocks);
    tcase_add_loop_test(tests, samples_survive, 0, SAMPLE_KINDS);
    tcase_add_loop_test(tests, ties_of_every_extent_are_settled, 0, 2);
    tcase_add_test(tests, the_most_lms_positions_fit);
    tcase_add_test(tests, a_block_of_several_sections_survives);
    tcase_add_test(tests, a_dictionary_serves_wherever_the_block_begins);
    tcase_add_test(tests, a_dictionary_serves_periodic_blocks);
    tcase_add_loop_test(tests, a_full_dictionary_is_given_up, 0, 2);
    tcase_add_loop_test(tests, the_dictionary_makes_way_for_long_slopes, 0, 2);
    tcase_add_loop_test(tests, any_column_inverts_like_a_plain_walk, 0, SAMPLE_KINDS);
    tcase_add_loop_test(tests, any_number_of_lanes_inverts_like_a_plain_walk, 0, SAMPLE_KINDS);
    return test_main("block sorting", tests);
}
