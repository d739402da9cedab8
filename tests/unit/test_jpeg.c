/* The parts of the jpeg codec, and its promises as a block codec. tests/cli/test_jpeg.py has files
 * of every kind. */
#include "plugins/jpeg/codec.h"
#include "plugins/jpeg/scans/huffman_codes.h"
#include "plugins/jpeg/scans/stuffed_bits.h"
#include "plugins/jpeg/scans/surprises.h"
#include "plugins/jpeg/syntax/stock_tables.h"
#include "tests/unit/block_checks.h"

#define CODEC (pleat_plugin_v1.codecs[0])

enum { STOCK_DC = 0, STOCK_AC = 2, STOCK_QUALITY_50 = 53, MAX_FILE_SIZE = 1 << 16 };

/* Where grey_file() has its frame's marker and fields. */
enum { FRAME_MARKER_AT = 3, PRECISION_AT = 6, HEIGHT_AT = 7, WIDTH_AT = 9 };

static void put_segment(byte_sink *file, uint8_t marker, const uint8_t *body, size_t size)
{
    uint8_t head[] = {MARKER_PREFIX, marker, 0, 0};
    store_be16(head + MARKER_SIZE, (uint16_t)(size + sizeof(uint16_t)));
    put_bytes(file, head, sizeof head);
    put_bytes(file, body, size);
}

static void put_stock_table(byte_sink *file, uint8_t marker, uint8_t slot, size_t number)
{
    uint8_t body[1 + MAX_STOCK_TABLE_SIZE] = {slot};
    put_segment(file, marker, body, 1 + stock_table(number, body + 1));
}

static void build_stock_code(writing_code *code, size_t number)
{
    uint8_t table[MAX_STOCK_TABLE_SIZE];
    stock_table(number, table);
    build_writing_code(code, table);
}

/* Each block has a small DC difference and a few small coefficients. */
static void put_blocks(byte_sink *file, size_t count)
{
    writing_code dc, ac;
    build_stock_code(&dc, STOCK_DC);
    build_stock_code(&ac, STOCK_AC);
    static uint8_t plain[MAX_FILE_SIZE];
    bit_window out = {.next = plain};
    uint64_t seed = count;
    for (size_t i = 0; i < count; i++) {
        put_bits(&out, dc.symbols[1].bits | i % 2, dc.symbols[1].total_length);
        for (uint32_t left = test_random(&seed) % 12; left > 0; left--) {
            const written_symbol symbol = ac.symbols[(left % 3 << CATEGORY_BITS) + 2];
            put_bits(&out, symbol.bits | test_random(&seed) % 4, symbol.total_length);
        }
        put_bits(&out, ac.symbols[0].bits, ac.symbols[0].total_length);
    }
    put_bits(&out, INT8_MAX, 7);
    stuff_bytes(file, plain, (size_t)(out.next - plain));
}

static test_bytes grey_file(uint8_t columns, uint8_t rows)
{
    static uint8_t bytes[MAX_FILE_SIZE];
    byte_sink file = {bytes, bytes + sizeof bytes, false};
    const uint8_t frame[] = {8, 0, (uint8_t)(8 * rows), 0, (uint8_t)(8 * columns), 1, 1, 0x11, 0};
    const uint8_t scan_header[] = {1, 1, 0, 0, 63, 0};
    put_bytes(&file, (uint8_t[]){MARKER_PREFIX, MARKER_SOI}, MARKER_SIZE);
    put_segment(&file, MARKER_SOF_BASELINE, frame, sizeof frame);
    put_stock_table(&file, MARKER_DQT, 0, STOCK_QUALITY_50);
    put_stock_table(&file, MARKER_DHT, 0x00, STOCK_DC);
    put_stock_table(&file, MARKER_DHT, 0x10, STOCK_AC);
    put_segment(&file, MARKER_SOS, scan_header, sizeof scan_header);
    put_blocks(&file, (size_t)columns * rows);
    put_bytes(&file, (uint8_t[]){MARKER_PREFIX, MARKER_EOI}, MARKER_SIZE);
    return copy_of(bytes, (size_t)(file.next - bytes));
}

/* Encodes from a buffer of exactly that size. What is accepted must come back. */
static bool is_accepted(const uint8_t *bytes, size_t size)
{
    const test_bytes raw = copy_of(bytes, size);
    const test_bytes decoded = copy_of(bytes, size);
    test_bytes coded = {malloc(MAX_FILE_SIZE), 0};
    pleat_call call = test_call(CODEC, PLEAT_ENCODE, size, 0, NULL);
    const pleat_status status =
        CODEC->block->encode(&call, raw.data, size, coded.data, MAX_FILE_SIZE, &coded.size);
    if (status == PLEAT_OK) {
        memset(decoded.data, 0, size);
        ck_assert_int_eq(CODEC->block->decode(&call, coded.data, coded.size, decoded.data, size),
                         PLEAT_OK);
        ck_assert_mem_eq(decoded.data, bytes, size);
    } else {
        ck_assert_int_eq(status, PLEAT_DECLINED);
    }
    test_call_free(&call);
    free(coded.data);
    free(decoded.data);
    free(raw.data);
    return status == PLEAT_OK;
}

static bool is_recognised(const uint8_t *head, size_t head_size, uint64_t file_size)
{
    pleat_file file = {.size = sizeof file, .part_size = CODEC->block_size, .file_size = file_size};
    return CODEC->recogniser->recognise(&file, head, head_size) != 0;
}

START_TEST(stuffing_is_undone_in_pieces_of_any_size)
{
    const uint8_t plain[] = {0xFF, 0xFF, 0, 1, 0xFF, 0, 0, 0xFE, 0xFF};
    const uint8_t expected[] = {0xFF, 0, 0xFF, 0, 0, 1, 0xFF, 0, 0, 0, 0xFE, 0xFF, 0, 0xFF, 0xD0};
    uint8_t stuffed[sizeof expected - MARKER_SIZE];
    byte_sink sink = {stuffed, stuffed + sizeof stuffed, false};
    stuff_bytes(&sink, plain, sizeof plain);
    ck_assert(!sink.is_full && sink.next == sink.end);
    ck_assert_mem_eq(stuffed, expected, sizeof stuffed);

    for (size_t first = 0; first <= sizeof plain; first++) {
        uint8_t again[2 * sizeof plain];
        byte_source source = {expected, expected + sizeof expected, false};
        ck_assert_uint_eq(unstuff_bytes(&source, again, first), first);
        ck_assert_uint_eq(unstuff_bytes(&source, again + first, sizeof plain),
                          sizeof plain - first);
        ck_assert_mem_eq(again, plain, sizeof plain);
        ck_assert_uint_eq(bytes_left(&source), MARKER_SIZE);
    }
}
END_TEST

static read_symbol look_up(const reading_code *code, uint32_t next)
{
    const read_symbol quick = code->quick[next >> (MAX_CODE_LENGTH - QUICK_BITS)];
    return quick.length != 0 ? quick : find_long_code(code, next);
}

START_TEST(each_written_code_is_read_as_its_symbol)
{
    uint8_t table[MAX_STOCK_TABLE_SIZE];
    const size_t size = stock_table((size_t)_i, table);
    static reading_code reading;
    writing_code writing;
    build_reading_code(&reading, table);
    build_writing_code(&writing, table);
    for (size_t i = MAX_CODE_LENGTH; i < size; i++) {
        const written_symbol written = writing.symbols[table[i]];
        const read_symbol read =
            look_up(&reading, written.bits << (32 - written.total_length) >> 16);
        ck_assert_uint_eq(read.run << CATEGORY_BITS | read.category, table[i]);
        ck_assert_uint_eq(read.total_length, written.total_length);
    }
    ck_assert_uint_eq(look_up(&reading, UINT16_MAX).run, INVALID_RUN);
}
END_TEST

START_TEST(a_second_code_for_a_symbol_is_not_read)
{
    const uint8_t table[MAX_CODE_LENGTH + 3] = {0, 3, [MAX_CODE_LENGTH] = 5, 7, 5};
    static reading_code reading;
    build_reading_code(&reading, table);
    ck_assert_uint_eq(look_up(&reading, 0x0000).category, 5);
    ck_assert_uint_eq(look_up(&reading, 0x4000).category, 7);
    ck_assert_uint_eq(look_up(&reading, 0x8000).run, INVALID_RUN);
}
END_TEST

START_TEST(stock_tables_are_found_by_their_content)
{
    for (size_t number = 0; number < STOCK_TABLES; number++) {
        uint8_t table[MAX_STOCK_TABLE_SIZE], found[MAX_STOCK_TABLE_SIZE];
        const size_t size = stock_table(number, table);
        ck_assert_uint_le(find_stock_table(table, size), number);
        ck_assert_uint_eq(stock_table(find_stock_table(table, size), found), size);
        ck_assert_mem_eq(found, table, size);
        table[size - 1] ^= 0x80;
        ck_assert_uint_eq(find_stock_table(table, size), STOCK_TABLES);
    }
}
END_TEST

START_TEST(only_changes_of_habit_are_listed)
{
    const habit choices[] = {7, 7, 7, 300, 300, 7, 7};
    const uint8_t expected[] = {3, 300 % 128 + 128, 300 / 128, 1, 7};
    uint8_t list[sizeof expected];
    surprise_log log = {.list = {list, list + sizeof list, false}};
    habit usual = 7;
    for (size_t i = 0; i < COUNT_OF(choices); i++)
        log_choice(&log, &usual, choices[i]);
    ck_assert(!log.list.is_full && log.list.next == log.list.end);
    ck_assert_mem_eq(list, expected, sizeof list);

    surprise_replay replay = start_replay((byte_source){list, list + sizeof list, false});
    for (size_t i = 0; i < COUNT_OF(choices); i++)
        ck_assert_uint_eq(replay_choice(&replay, &usual), choices[i]);
    ck_assert(is_used_up(&replay.list));
}
END_TEST

START_TEST(the_recogniser_says_no_only_to_what_it_can_see)
{
    const test_bytes file = grey_file(4, 4);
    for (size_t size = 1; size <= file.size; size++) {
        const test_bytes head = copy_of(file.data, size);
        ck_assert_int_eq(is_recognised(head.data, size, PLEAT_SIZE_UNKNOWN), size >= 3);
        free(head.data);
    }
    ck_assert(is_recognised(file.data, file.size, CODEC->block_size));
    ck_assert(!is_recognised(file.data, file.size, CODEC->block_size + 1));

    /* No SOI, lossless, arithmetic coding, 12 bits, and a height that comes later. */
    static const uint8_t changes[][2] = {{1, 0xD9},
                                         {FRAME_MARKER_AT, 0xC3},
                                         {FRAME_MARKER_AT, 0xC9},
                                         {PRECISION_AT, 12},
                                         {HEIGHT_AT + 1, 0}};
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        const test_bytes changed = copy_of(file.data, file.size);
        changed.data[changes[i][0]] = changes[i][1];
        ck_assert(!is_recognised(changed.data, changed.size, changed.size));
        ck_assert(!is_accepted(changed.data, changed.size));
        free(changed.data);
    }
    free(file.data);
}
END_TEST

START_TEST(dimensions_need_bytes_to_back_them)
{
    const test_bytes file = grey_file(10, 10);
    static image parsed;
    ck_assert(image_parse(&parsed, file.data, (span){0, file.size}));
    const size_t bytes = parsed.scans[0].data.end - parsed.scans[0].data.start;
    store_be16(file.data + HEIGHT_AT, 8 * BLOCK_SIDE);
    for (size_t columns = bytes; columns <= bytes + 1; columns++) {
        store_be16(file.data + WIDTH_AT, (uint16_t)(columns * BLOCK_SIDE));
        ck_assert_int_eq(image_parse(&parsed, file.data, (span){0, file.size}), columns == bytes);
        ck_assert(!is_accepted(file.data, file.size));
    }
    free(file.data);
}
END_TEST

START_TEST(a_file_that_is_cut_short_is_declined)
{
    const test_bytes file = grey_file(3, 2);
    ck_assert(is_accepted(file.data, file.size));
    for (size_t size = 1; size < file.size; size += size + 20 < file.size ? 5 : 1)
        ck_assert(!is_accepted(file.data, size));
    free(file.data);
}
END_TEST

START_TEST(a_changed_file_is_declined_or_exact)
{
    const test_bytes file = grey_file(4, 3);
    size_t accepted = 0, tried = 0;
    for (size_t at = 0; at < file.size; at += 3, tried++) {
        file.data[at] ^= (uint8_t)(1 << at % 8);
        accepted += is_accepted(file.data, file.size);
        file.data[at] ^= (uint8_t)(1 << at % 8);
    }
    ck_assert(accepted > 0 && accepted < tried);
    free(file.data);
}
END_TEST

START_TEST(a_payload_needs_exactly_its_room)
{
    const test_bytes file = grey_file(3, 3);
    test_needs_exact_room(CODEC, 0, NULL, file);
    ck_assert_uint_lt(test_round_trip(CODEC, 0, NULL, file), file.size);
    free(file.data);
}
END_TEST

START_TEST(a_damaged_payload_is_refused)
{
    const test_bytes file = grey_file(3, 3);
    const test_bytes coded = test_encode_block(CODEC, 0, NULL, file);
    for (size_t size = 0; size < coded.size; size++)
        ck_assert(fails_with(CODEC, coded.data, size, file.size, ""));
    const test_bytes longer = test_sample(SAMPLE_ZEROS, coded.size + 1, 0);
    memcpy(longer.data, coded.data, coded.size);
    ck_assert(fails_with(CODEC, longer.data, longer.size, file.size, "outline"));
    ck_assert(fails_with(CODEC, coded.data, coded.size, file.size - 1, "outline"));
    ck_assert(fails_with(CODEC, coded.data, coded.size, file.size + 1, "outline"));

    /* Only a change to a coefficient's raw bits can go unnoticed. */
    const size_t stream_size = load_le32(coded.data + STREAM_SIZE_OFFSET);
    size_t refused = 0;
    for (size_t at = PAYLOAD_HEADER_SIZE; at < PAYLOAD_HEADER_SIZE + stream_size; at++) {
        coded.data[at] ^= (uint8_t)(1 << at % 8);
        refused += fails_with(CODEC, coded.data, coded.size, file.size, "coefficients");
        coded.data[at] ^= (uint8_t)(1 << at % 8);
    }
    ck_assert_uint_gt(refused, stream_size / 2);

    coded.data[0] = JPEG_VERSION + 1;
    ck_assert_int_eq(test_decode_block(CODEC, coded, file), PLEAT_UNSUPPORTED);
    free(longer.data);
    free(coded.data);
    free(file.data);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("jpeg");
    tcase_add_test(tests, stuffing_is_undone_in_pieces_of_any_size);
    tcase_add_loop_test(tests, each_written_code_is_read_as_its_symbol, 0, 4);
    tcase_add_test(tests, a_second_code_for_a_symbol_is_not_read);
    tcase_add_test(tests, stock_tables_are_found_by_their_content);
    tcase_add_test(tests, only_changes_of_habit_are_listed);
    tcase_add_test(tests, the_recogniser_says_no_only_to_what_it_can_see);
    tcase_add_test(tests, dimensions_need_bytes_to_back_them);
    tcase_add_test(tests, a_file_that_is_cut_short_is_declined);
    tcase_add_test(tests, a_changed_file_is_declined_or_exact);
    tcase_add_test(tests, a_payload_needs_exactly_its_room);
    tcase_add_test(tests, a_damaged_payload_is_refused);
    return test_main("jpeg", tests);
}
