#include "plugins/bzip2/block_writer.h"
#include "plugins/bzip2/byte_runs.h"
#include "plugins/bzip2/crc.h"
#include "plugins/bzip2/group_decoder.h"
#include "plugins/bzip2/stream.h"
#include "tests/unit/support.h"

#include <stdlib.h>

#define CODEC (pleat_plugin_v1.codecs[0])

enum { WHOLE = PLEAT_PIECE_FIRST | PLEAT_PIECE_LAST };

/* What libbz2 makes of "abracadabra, " three times and 300 times "z". */
static const uint8_t foreign[] = {
    0x42, 0x5A, 0x68, 0x31, 0x31, 0x41, 0x59, 0x26, 0x53, 0x59, 0x02, 0x72, 0xCF, 0x7B, 0x00,
    0x00, 0x06, 0x91, 0x80, 0xC0, 0x24, 0x3C, 0x00, 0x10, 0x10, 0x00, 0x08, 0x20, 0x00, 0x21,
    0x15, 0x34, 0x64, 0xF5, 0x04, 0x00, 0xC2, 0x99, 0xC6, 0x31, 0xCC, 0x36, 0xC6, 0xC1, 0x83,
    0xD7, 0xD9, 0x41, 0xF1, 0x77, 0x24, 0x53, 0x85, 0x09, 0x00, 0x27, 0x2C, 0xF7, 0xB0};
enum { FOREIGN_RAW_SIZE = 339 };

typedef struct outcome {
    pleat_status status;
    pleat_call call;
    pleat_piece piece;
} outcome;

static outcome decode_piece(const uint8_t *coded, size_t available, uint32_t flags, test_bytes raw)
{
    outcome result = {
        .call = test_call(CODEC, PLEAT_DECODE, raw.size, 0, NULL),
        .piece = {.size = sizeof result.piece, .flags = flags, .raw_size = raw.size},
    };
    result.status =
        CODEC->stream->decode_piece(&result.call, &result.piece, coded, available, raw.data);
    test_call_free(&result.call);
    return result;
}

static void expect_fault(const uint8_t *coded, size_t size, size_t raw_size, pleat_status status,
                         const char *words)
{
    const test_bytes raw = test_sample(SAMPLE_ZEROS, raw_size, 0);
    const outcome result = decode_piece(coded, size, WHOLE, raw);
    ck_assert_int_eq(result.status, status);
    ck_assert_msg(strstr(result.call.message, words), "%s: %s", words, result.call.message);
    free(raw.data);
}

START_TEST(crc_has_its_check_value)
{
    static crc_tables tables;
    crc_tables_fill(&tables);
    const uint8_t *digits = (const uint8_t *)"123456789123456789";
    ck_assert_uint_eq(crc_extend(&tables, 0, digits, 9), 0xFC891918);
    ck_assert_uint_eq(crc_extend(&tables, 0xFC891918, digits, 9),
                      crc_extend(&tables, 0, digits, 18));
}
END_TEST

START_TEST(runs_get_a_count_after_four_bytes)
{
    const uint8_t *raw = (const uint8_t *)"abbbccccddddddde";
    uint8_t shortened[32];
    run_progress done = shorten_runs(raw, 16, shortened, sizeof shortened);
    ck_assert_uint_eq(done.written, 15);
    ck_assert_mem_eq(shortened, "abbbcccc\0dddd\3e", 15);
    uint8_t restored[16];
    done = restore_runs(shortened, 15, restored, sizeof restored);
    ck_assert_uint_eq(done.read, 15);
    ck_assert_mem_eq(restored, raw, 16);

    ck_assert_uint_eq(shorten_runs(raw, 16, shortened, 8).read, 4);
    ck_assert_uint_eq(restore_runs((const uint8_t *)"abbbb", 5, restored, 16).read, 1);
}
END_TEST

START_TEST(zero_runs_are_in_wheelers_code)
{
    static const char *const digits[] = {"", "A", "B", "AA", "BA", "AB", "BB", "AAA"};
    for (size_t zeros = 0; zeros < COUNT_OF(digits); zeros++) {
        uint16_t symbols[SYMBOL_SLACK];
        ck_assert_uint_eq(write_zero_run(zeros, symbols), strlen(digits[zeros]));
        for (size_t i = 0; digits[zeros][i] != '\0'; i++)
            ck_assert_uint_eq(symbols[i], digits[zeros][i] == 'A' ? RUN_A : RUN_B);
    }
}
END_TEST

START_TEST(textbook_column_becomes_symbols)
{
    static const uint8_t column[] = "ipppssssssmmmiipppiiissssssiiiiii";
    static const uint16_t expected[] = {RUN_A, 3, RUN_B, 4, RUN_A, RUN_B, 4, RUN_B, 4,     RUN_A, 4,
                                        RUN_B, 2, RUN_B, 4, RUN_A, RUN_B, 2, RUN_A, RUN_B, 5};
    enum { SIZE = sizeof column - 1 };
    byte_set used;
    find_used_bytes(column, SIZE, &used);
    uint16_t symbols[SIZE + SYMBOL_SLACK];
    ck_assert_uint_eq(column_to_symbols(column, SIZE, &used, symbols), COUNT_OF(expected));
    ck_assert_mem_eq(symbols, expected, sizeof expected);

    uint8_t back[SIZE + SYMBOL_SLACK];
    ck_assert_uint_eq(symbols_to_column(symbols, COUNT_OF(expected) - 1, &used, back, SIZE), SIZE);
    ck_assert_mem_eq(back, column, SIZE);
    const uint16_t endless_run[100] = {RUN_A};
    ck_assert_uint_gt(symbols_to_column(endless_run, 100, &used, back, SIZE), SIZE);
}
END_TEST

START_TEST(unlike_groups_get_their_own_tables)
{
    enum { GROUPS = 40, ALPHABET = 20 };
    static table_plan plan;
    uint16_t symbols[GROUPS * GROUP_SIZE];
    for (size_t i = 0; i < COUNT_OF(symbols); i++)
        symbols[i] = i % 2 + i / GROUP_SIZE % 2 * 10;
    plan_tables(symbols, COUNT_OF(symbols), ALPHABET, &plan);
    for (size_t group = 0; group < GROUPS; group++)
        ck_assert_uint_le(plan.lengths[plan.selectors[group]][symbols[group * GROUP_SIZE]], 2);
    for (size_t table = 0; table < plan.tables; table++) {
        uint32_t space = 0;
        for (size_t symbol = 0; symbol < ALPHABET; symbol++)
            space += 1U << (MAX_CODE_LENGTH - plan.lengths[table][symbol]);
        ck_assert_uint_eq(space, 1U << MAX_CODE_LENGTH);
    }
}
END_TEST

static group_result decode_with(const char *lengths, const char *bytes, uint16_t *symbols)
{
    group_decoder decoder;
    group_decoder_build(&decoder, (const uint8_t *)lengths, strlen(lengths));
    bit_source source = {.bytes = (const uint8_t *)bytes, .size = 4};
    size_t count = 0;
    return decode_group(&decoder, &source, symbols, &count);
}

START_TEST(codes_may_be_long_or_incomplete_but_not_overfull)
{
    uint16_t symbols[GROUP_SIZE];
    /* The codes are 0, 11 and 18 zeros, and 10, which ends the block. */
    ck_assert_int_eq(decode_with("\1\24\2", "\x60\x00\x04\x00", symbols), GROUP_ENDS_BLOCK);
    ck_assert_uint_eq(symbols[0], 0);
    ck_assert_uint_eq(symbols[1], 1);
    ck_assert_int_eq(decode_with("\1\24\2", "\xFF\xFF\xFF\xFF", symbols), GROUP_INVALID);
    ck_assert_int_eq(decode_with("\1\1\1", "\0\0\0\0", symbols), GROUP_INVALID);
}
END_TEST

START_TEST(samples_survive)
{
    static const size_t sizes[] = {0, 1, 2, 3, 4, 5, 49, 50, 255, 256, 259, 260, 5000, 450000};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        const test_bytes raw = test_sample(_i, sizes[i], i);
        test_round_trip(CODEC, i % 2 == 0 ? MAX_LEVEL : MIN_LEVEL, NULL, raw);
        free(raw.data);
    }
}
END_TEST

START_TEST(runs_of_four_swell_and_still_fit)
{
    for (size_t size = 79715; size < 79725; size++) {
        const test_bytes raw = test_sample(SAMPLE_ZEROS, size, 0);
        for (size_t i = 0; i < size; i++)
            raw.data[i] = (uint8_t)(i / 4);
        test_round_trip(CODEC, MIN_LEVEL, NULL, raw);
        free(raw.data);
    }
}
END_TEST

START_TEST(pieces_make_one_stream_and_decode_alone)
{
    enum { PIECE = 110000, PIECES = 3 };
    const test_bytes raw = test_sample(SAMPLE_WORDS, PIECE * PIECES, 1);
    const test_bytes coded = test_encode_stream(CODEC, MIN_LEVEL, NULL, raw, PIECE);
    test_bytes back;
    ck_assert_int_eq(test_decode_stream(CODEC, coded, &back), PLEAT_OK);
    ck_assert_mem_eq(back.data, raw.data, raw.size);

    pleat_joint joint = {.size = sizeof joint};
    size_t at = 0;
    for (size_t i = 0; i < PIECES; i++) {
        const uint32_t flags =
            (i == 0 ? PLEAT_PIECE_FIRST : 0) | (i == PIECES - 1 ? PLEAT_PIECE_LAST : 0);
        outcome result =
            decode_piece(coded.data + at, coded.size - at, flags, (test_bytes){back.data, PIECE});
        ck_assert_int_eq(result.status, PLEAT_OK);
        ck_assert_mem_eq(back.data, raw.data + i * PIECE, PIECE);
        ck_assert_int_eq(CODEC->stream->join(&result.call, &result.piece, &joint), PLEAT_OK);
        at += result.piece.coded_size;
    }
    ck_assert_uint_eq(joint.length, coded.size - at);
    ck_assert_mem_eq(joint.bytes, coded.data + at, joint.length);
    free(back.data);
    free(coded.data);
    free(raw.data);
}
END_TEST

START_TEST(the_level_limits_blocks_in_later_pieces_too)
{
    pleat_call call = {.size = sizeof call};
    pleat_joint joint = {.size = sizeof joint};
    const pleat_piece first = {.flags = PLEAT_PIECE_FIRST, .note = {[NOTE_LEVEL] = 1}};
    const pleat_piece second = {.note = {[NOTE_LARGEST_BLOCK] = BYTES_PER_LEVEL + 1}};
    ck_assert_int_eq(CODEC->stream->join(&call, &first, &joint), PLEAT_OK);
    ck_assert_int_eq(CODEC->stream->join(&call, &second, &joint), PLEAT_DAMAGED);
}
END_TEST

static pleat_status has_no_more(pleat_io *io)
{
    (void)io;
    return PLEAT_OK;
}

static pleat_status stops(pleat_io *io)
{
    (void)io;
    return PLEAT_STOPPED;
}

static pleat_status expects_foreign_text(pleat_io *io, const uint8_t *raw, size_t raw_size)
{
    (void)io;
    ck_assert_uint_eq(raw_size, FOREIGN_RAW_SIZE);
    ck_assert_mem_eq(raw + 26, "abracadabra, zzz", 16);
    return PLEAT_OK;
}

START_TEST(a_foreign_stream_is_read_to_its_last_byte)
{
    uint8_t input[sizeof foreign + 9] = {0};
    memcpy(input, foreign, sizeof foreign);
    pleat_call call = test_call(CODEC, PLEAT_DECODE_STREAM, 0, 0, NULL);
    pleat_io io = {.next = input,
                   .end = input + sizeof input,
                   .refill = has_no_more,
                   .write = expects_foreign_text};
    ck_assert_int_eq(CODEC->stream->decode(&call, &io), PLEAT_OK);
    ck_assert_ptr_eq(io.next, input + sizeof foreign);
    io.refill = stops;
    ck_assert_int_eq(CODEC->stream->decode(&call, &io), PLEAT_STOPPED);
    test_call_free(&call);

    uint8_t raw[FOREIGN_RAW_SIZE];
    const outcome result = decode_piece(input, sizeof input, WHOLE, (test_bytes){raw, sizeof raw});
    ck_assert_int_eq(result.status, PLEAT_OK);
    ck_assert_uint_eq(result.piece.coded_size, sizeof foreign);
}
END_TEST

START_TEST(faults_are_named)
{
    static const struct {
        size_t offset;
        uint8_t flipped;
        pleat_status status;
        const char *words;
    } faults[] = {
        {3, 0x01, PLEAT_DAMAGED, "not a bzip2 stream"},
        {4, 0x01, PLEAT_DAMAGED, "signature"},
        {10, 0x01, PLEAT_DAMAGED, "block's CRC"},
        {14, 0x01, PLEAT_DAMAGED, "origin"},
        {sizeof foreign - 2, 0x01, PLEAT_DAMAGED, "stream's CRC"},
    };
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        uint8_t coded[sizeof foreign];
        memcpy(coded, foreign, sizeof coded);
        coded[faults[i].offset] ^= faults[i].flipped;
        expect_fault(coded, sizeof coded, FOREIGN_RAW_SIZE, faults[i].status, faults[i].words);
    }
    expect_fault(foreign, sizeof foreign, FOREIGN_RAW_SIZE - 1, PLEAT_DAMAGED, "more bytes");
    expect_fault(foreign, sizeof foreign, FOREIGN_RAW_SIZE + 1, PLEAT_DAMAGED, "fewer bytes");
    expect_fault(foreign, sizeof foreign, 10, PLEAT_DAMAGED, "larger");
    for (size_t size = 0; size < sizeof foreign; size++)
        expect_fault(foreign, size, FOREIGN_RAW_SIZE, PLEAT_DAMAGED, "ends early");
}
END_TEST

START_TEST(no_flipped_bit_yields_other_bytes)
{
    const test_bytes raw = test_sample(SAMPLE_WORDS, 700, 2);
    const test_bytes back = test_sample(SAMPLE_ZEROS, raw.size, 0);
    const test_bytes coded = test_encode_stream(CODEC, MAX_LEVEL, NULL, raw, raw.size);
    for (size_t bit = 0; bit < 8 * coded.size; bit++) {
        coded.data[bit / 8] ^= 1 << bit % 8;
        if (decode_piece(coded.data, coded.size, WHOLE, back).status == PLEAT_OK)
            ck_assert_mem_eq(back.data, raw.data, raw.size);
        coded.data[bit / 8] ^= 1 << bit % 8;
    }
    free(coded.data);
    free(back.data);
    free(raw.data);
}
END_TEST

START_TEST(a_small_buffer_means_no_room)
{
    const test_bytes raw = test_sample(SAMPLE_RANDOM, 3000, 1);
    const test_bytes coded = test_sample(SAMPLE_ZEROS, raw.size, 0);
    pleat_call call = test_call(CODEC, PLEAT_ENCODE, raw.size, MAX_LEVEL, NULL);
    pleat_piece piece = {.size = sizeof piece, .flags = WHOLE, .raw_size = raw.size};
    ck_assert_int_eq(CODEC->stream->encode_piece(&call, &piece, raw.data, coded.data, coded.size),
                     PLEAT_NO_ROOM);
    test_call_free(&call);
    free(coded.data);
    free(raw.data);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("bzip2");
    tcase_add_test(tests, crc_has_its_check_value);
    tcase_add_test(tests, runs_get_a_count_after_four_bytes);
    tcase_add_test(tests, zero_runs_are_in_wheelers_code);
    tcase_add_test(tests, textbook_column_becomes_symbols);
    tcase_add_test(tests, unlike_groups_get_their_own_tables);
    tcase_add_test(tests, codes_may_be_long_or_incomplete_but_not_overfull);
    tcase_add_loop_test(tests, samples_survive, 0, SAMPLE_KINDS);
    tcase_add_test(tests, runs_of_four_swell_and_still_fit);
    tcase_add_test(tests, pieces_make_one_stream_and_decode_alone);
    tcase_add_test(tests, the_level_limits_blocks_in_later_pieces_too);
    tcase_add_test(tests, a_foreign_stream_is_read_to_its_last_byte);
    tcase_add_test(tests, faults_are_named);
    tcase_add_test(tests, no_flipped_bit_yields_other_bytes);
    tcase_add_test(tests, a_small_buffer_means_no_room);
    return test_main("bzip2", tests);
}
