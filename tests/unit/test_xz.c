#include "plugins/xz/framing.h"
#include "tests/unit/entry.h"

#include <lzma.h>
#include <stdlib.h>
#include <string.h>

enum { MIB = 1 << 20, END_MARKER = 2 };

static test_bytes encode(int level, test_bytes raw, size_t piece_size)
{
    return test_encode_stream(test_codec_named("xz"), level, NULL, raw, piece_size);
}

/* The library's own container, with a check and a filter that pleat never writes. */
static test_bytes encode_foreign(test_bytes raw)
{
    lzma_options_lzma options;
    lzma_lzma_preset(&options, 1);
    lzma_filter filters[] = {
        {LZMA_FILTER_X86, NULL}, {LZMA_FILTER_LZMA2, &options}, {LZMA_VLI_UNKNOWN, NULL}};
    const size_t capacity = lzma_stream_buffer_bound(raw.size);
    test_bytes coded = {test_sample(SAMPLE_ZEROS, capacity, 0).data, 0};
    ck_assert_int_eq(lzma_stream_buffer_encode(filters, LZMA_CHECK_CRC64, NULL, raw.data, raw.size,
                                               coded.data, &coded.size, capacity),
                     LZMA_OK);
    return coded;
}

/* Returns how many bytes the piece took, or 0 where it was refused. */
static size_t decode_piece(uint32_t flags, test_bytes coded, test_bytes expected)
{
    const pleat_codec *xz = test_codec_named("xz");
    pleat_call call = test_call(xz, PLEAT_DECODE, expected.size, 0, NULL);
    pleat_piece piece = {.size = sizeof piece, .flags = flags, .raw_size = expected.size};
    uint8_t *raw = malloc(expected.size);
    const pleat_status status =
        xz->stream->decode_piece(&call, &piece, coded.data, coded.size, raw);
    ck_assert(status != PLEAT_OK || memcmp(raw, expected.data, expected.size) == 0);
    free(raw);
    test_call_free(&call);
    return status == PLEAT_OK ? piece.coded_size : 0;
}

START_TEST(pieces_make_one_stream_and_decode_alone)
{
    const size_t piece_size = 70000 + (size_t)_i; /* varies the padding */
    const test_bytes raw = test_sample((sample_kind)_i, 3 * piece_size, 3);
    const test_bytes coded = encode(1 + _i, raw, piece_size);
    test_bytes back;
    ck_assert_int_eq(test_decode_stream(test_codec_named("xz"), coded, &back), PLEAT_OK);
    ck_assert_uint_eq(back.size, raw.size);
    ck_assert_mem_eq(back.data, raw.data, raw.size);

    const uint32_t flags[] = {PLEAT_PIECE_FIRST, 0, PLEAT_PIECE_LAST};
    for (size_t i = 0, at = 0; i < COUNT_OF(flags); i++) {
        const test_bytes rest = {coded.data + at, coded.size - at};
        const test_bytes expected = {raw.data + i * piece_size, piece_size};
        const size_t taken = decode_piece(flags[i], rest, expected);
        ck_assert_uint_gt(taken, 0);
        at += taken;
    }
    free(back.data);
    free(coded.data);
    free(raw.data);
}
END_TEST

START_TEST(a_chunk_that_needs_its_past_is_no_piece)
{
    enum { CHUNK = 64 << 10, STORED_CHUNK_HEADER = 3 };
    const test_bytes raw = test_sample(SAMPLE_RANDOM, 2 * CHUNK, 3);
    const test_bytes coded = encode(1, raw, MIB);
    const uint8_t *first = coded.data + XZ_HEADERS_SIZE;
    const size_t first_size = (size_t)(first[1] << 8 | first[2]) + 1;
    const size_t second_at = XZ_HEADERS_SIZE + STORED_CHUNK_HEADER + first_size;
    const test_bytes rest = {coded.data + second_at, coded.size - second_at};
    const test_bytes expected = {raw.data + first_size, raw.size - first_size};
    ck_assert_uint_eq(decode_piece(PLEAT_PIECE_LAST, rest, expected), 0);
    rest.data[0] = first[0]; /* the same chunk with a reset */
    ck_assert_uint_gt(decode_piece(PLEAT_PIECE_LAST, rest, expected), 0);
    free(coded.data);
    free(raw.data);
}
END_TEST

START_TEST(join_refuses_a_piece_beyond_the_dictionary)
{
    pleat_call call = {.size = sizeof call};
    pleat_joint joint = {.size = sizeof joint};
    const pleat_piece first = {.flags = PLEAT_PIECE_FIRST, .raw_size = 4096, .note = {4096}};
    const pleat_piece last = {.flags = PLEAT_PIECE_LAST, .raw_size = 4097};
    ck_assert_int_eq(xz_join(&call, &first, &joint), PLEAT_OK);
    ck_assert_int_eq(xz_join(&call, &last, &joint), PLEAT_UNSUPPORTED);
}
END_TEST

START_TEST(an_entry_may_hold_several_padded_streams)
{
    const test_bytes raw = test_sample(SAMPLE_WORDS, 9000, 1);
    const test_bytes head = {raw.data, 4000};
    test_bytes coded = encode_foreign(head);
    ck_assert_uint_eq(decode_piece(PLEAT_PIECE_FIRST | PLEAT_PIECE_LAST, coded, head), 0);
    coded = test_concatenate(coded, test_sample(SAMPLE_ZEROS, 8, 0));
    coded = test_concatenate(coded, encode(6, (test_bytes){raw.data + 4000, 5000}, MIB));
    test_entry_gives((test_entry){"xz", 0, coded, raw.size, 0}, raw.data, raw.size);

    test_entry_fails((test_entry){"xz", 0, coded, raw.size, MIB / 2}, PLEAT_NO_MEMORY, "limit");
    coded.size--;
    test_entry_fails((test_entry){"xz", 0, coded, raw.size, 0}, PLEAT_DAMAGED, "ends early");
    free(coded.data);
    free(raw.data);
}
END_TEST

/* Bare LZMA2 with a dictionary of 4 KiB, after the byte that says so. */
static test_bytes encode_lzma2(test_bytes raw, uint32_t lc, uint32_t lp, uint32_t pb)
{
    lzma_options_lzma options;
    lzma_lzma_preset(&options, raw.size > MIB ? 0 : 6);
    options.dict_size = LZMA_DICT_SIZE_MIN;
    options.lc = lc;
    options.lp = lp;
    options.pb = pb;
    const lzma_filter filters[] = {{LZMA_FILTER_LZMA2, &options}, {LZMA_VLI_UNKNOWN, NULL}};
    const size_t capacity = lzma_stream_buffer_bound(raw.size);
    test_bytes coded = {test_sample(SAMPLE_ZEROS, capacity, 0).data, 1};
    ck_assert_int_eq(lzma_raw_buffer_encode(filters, NULL, raw.data, raw.size, coded.data,
                                            &coded.size, capacity),
                     LZMA_OK);
    return coded;
}

START_TEST(lzma2_is_read_with_any_properties)
{
    const test_bytes raw = test_sample((sample_kind)_i, 9000, 1);
    for (uint32_t lc = 0; lc <= LZMA_LCLP_MAX; lc++) {
        for (uint32_t lp = 0; lc + lp <= LZMA_LCLP_MAX; lp++) {
            const test_bytes coded = encode_lzma2(raw, lc, lp, (lc + 2 * lp) % (LZMA_PB_MAX + 1));
            test_entry_gives((test_entry){"lzma2", 0, coded, raw.size, 0}, raw.data, raw.size);
            free(coded.data);
        }
    }
    free(raw.data);
}
END_TEST

/* Each stretch repeats the one before with a few changes, so matches cross the end of every lap. */
START_TEST(lzma2_matches_reach_into_the_last_lap)
{
    const size_t period = (size_t[]){1, 7, 17, 300, LZMA_DICT_SIZE_MIN - 1}[_i];
    const test_bytes raw = test_sample(SAMPLE_RANDOM, 5 * MIB, 1);
    for (size_t at = period; at < raw.size; at++)
        raw.data[at] = raw.data[at] < 3 ? (uint8_t)at : raw.data[at - period];
    const test_bytes coded = encode_lzma2(raw, 1, 3, 4);
    test_entry_gives((test_entry){"lzma2", 0, coded, raw.size, 3 * MIB}, raw.data, raw.size);
    free(coded.data);
    free(raw.data);
}
END_TEST

static bool liblzma_accepts(test_bytes chunks, uint8_t *raw, size_t raw_size)
{
    lzma_options_lzma options = {.dict_size = LZMA_DICT_SIZE_MIN};
    const lzma_filter filters[] = {{LZMA_FILTER_LZMA2, &options}, {LZMA_VLI_UNKNOWN, NULL}};
    size_t read = 0;
    size_t written = 0;
    return lzma_raw_buffer_decode(filters, NULL, chunks.data, &read, chunks.size, raw, &written,
                                  raw_size) == LZMA_OK &&
           written == raw_size;
}

START_TEST(lzma2_judges_each_flipped_bit_as_liblzma_does)
{
    enum { SIZE = 600 };
    static lzma2_decoder decoder;
    const test_bytes raw = test_sample((sample_kind)_i, SIZE, 1);
    const test_bytes coded = encode_lzma2(raw, 3, 0, 2);
    const test_bytes chunks = {coded.data + 1, coded.size - 1};
    for (size_t bit = 0; bit < 8 * chunks.size; bit++) {
        uint8_t own[SIZE];
        size_t at = 0;
        chunks.data[bit / 8] ^= (uint8_t)(1U << bit % 8);
        lzma2_start(&decoder, own, LZMA_DICT_SIZE_MIN);
        const bool is_accepted = lzma2_decode_all(&decoder, chunks.data, chunks.size, &at, SIZE) &&
                                 at < chunks.size && chunks.data[at] == LZMA2_END;
        ck_assert_int_eq(is_accepted, liblzma_accepts(chunks, raw.data, SIZE));
        ck_assert(!is_accepted || memcmp(own, raw.data, SIZE) == 0);
        chunks.data[bit / 8] ^= (uint8_t)(1U << bit % 8);
    }
    free(coded.data);
    free(raw.data);
}
END_TEST

/* "ababab", with lc=3, lp=0, pb=2 and a dictionary of 1 GiB. */
#define LZMA_HEADER 9, 20, 5, 0, 0x5D, 0, 0, 0, 0x40
static uint8_t with_marker[] = {LZMA_HEADER, 0x00, 0x30, 0x98, 0x9E, 0x06, 0x10,
                                0x7B,        0xDF, 0xFF, 0xFE, 0xF8, 0x40, 0x00};
static uint8_t without_marker[] = {LZMA_HEADER, 0x00, 0x30, 0x98, 0x9E, 0x04, 0x00, 0x00, 0x00};

START_TEST(lzma_is_read_with_and_without_its_end_marker)
{
    const test_bytes marked = {with_marker, sizeof with_marker};
    const test_bytes unmarked = {without_marker, sizeof without_marker};
    const uint64_t unknown = PLEAT_SIZE_UNKNOWN;
    test_entry_gives((test_entry){"lzma", END_MARKER, marked, 6, MIB}, "ababab", 6);
    test_entry_gives((test_entry){"lzma", 0, marked, 6, MIB}, "ababab", 6);
    test_entry_gives((test_entry){"lzma", 0, unmarked, 6, MIB}, "ababab", 6);
    test_entry_gives((test_entry){"lzma", END_MARKER, marked, unknown, 0}, "ababab", 6);
    test_entry_fails((test_entry){"lzma", END_MARKER, marked, unknown, MIB}, PLEAT_NO_MEMORY,
                     "limit");
    test_entry_fails((test_entry){"lzma", 0, unmarked, unknown, 0}, PLEAT_UNSUPPORTED, "no size");
    test_entry_fails((test_entry){"lzma", END_MARKER, marked, 7, 0}, PLEAT_DAMAGED, "corrupt");
}
END_TEST

/* liblzma's .lzma encoder always writes an end marker. Its header becomes that of a ZIP entry. */
static test_bytes encode_marked(test_bytes raw)
{
    enum { ALONE_HEADER_SIZE = 13 };
    static const uint8_t header[] = {LZMA_HEADER};
    lzma_options_lzma options;
    lzma_lzma_preset(&options, 0);
    lzma_stream stream = LZMA_STREAM_INIT;
    test_bytes coded = test_sample(SAMPLE_ZEROS, 2 * raw.size + 100, 0);
    ck_assert_int_eq(lzma_alone_encoder(&stream, &options), LZMA_OK);
    stream.next_in = raw.data;
    stream.avail_in = raw.size;
    stream.next_out = coded.data;
    stream.avail_out = coded.size;
    ck_assert_int_eq(lzma_code(&stream, LZMA_FINISH), LZMA_STREAM_END);
    const size_t size = (size_t)stream.total_out - ALONE_HEADER_SIZE;
    memmove(coded.data + sizeof header, coded.data + ALONE_HEADER_SIZE, size);
    memcpy(coded.data, header, sizeof header);
    coded.size = sizeof header + size;
    lzma_end(&stream);
    return coded;
}

START_TEST(an_end_marker_may_straddle_two_refills)
{
    enum { REFILL_SIZE = 64 << 10, SIZES = 24 };
    const test_bytes noise = test_sample(SAMPLE_RANDOM, REFILL_SIZE, 1);
    test_bytes coded = encode_marked(noise);
    /* Noise grows by a steady share, so this much of it is coded in a few bytes under one refill.
     */
    const size_t least = noise.size * REFILL_SIZE / coded.size - SIZES / 2;
    size_t straddling = 0;
    for (size_t size = least; size < least + SIZES; size++) {
        free(coded.data);
        coded = encode_marked((test_bytes){noise.data, size});
        straddling += coded.size > REFILL_SIZE && coded.size < REFILL_SIZE + 5;
        test_entry_gives((test_entry){"lzma", END_MARKER, coded, size, MIB}, noise.data, size);
    }
    ck_assert_uint_gt(straddling, 0);
    free(coded.data);
    free(noise.data);
}
END_TEST

/* Takes the place of the library's function, so that the plugin can be shown an old version. */
static uint32_t version_shown = LZMA_VERSION;

uint32_t lzma_version_number(void)
{
    return version_shown;
}

START_TEST(an_old_liblzma_gets_no_size_beside_an_end_marker)
{
    const test_bytes marked = {with_marker, sizeof with_marker};
    const test_bytes unmarked = {without_marker, sizeof without_marker};
    version_shown = 50020052;
    test_entry_gives((test_entry){"lzma", END_MARKER, marked, 6, MIB}, "ababab", 6);
    test_entry_gives((test_entry){"lzma", 0, unmarked, 6, MIB}, "ababab", 6);
    /* With a size, the library would have refused this one. */
    test_entry_gives((test_entry){"lzma", END_MARKER, marked, 7, MIB}, "ababab", 6);
    version_shown = LZMA_VERSION;
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("xz");
    tcase_add_loop_test(tests, pieces_make_one_stream_and_decode_alone, 0, SAMPLE_KINDS);
    tcase_add_test(tests, a_chunk_that_needs_its_past_is_no_piece);
    tcase_add_test(tests, join_refuses_a_piece_beyond_the_dictionary);
    tcase_add_test(tests, an_entry_may_hold_several_padded_streams);
    tcase_add_loop_test(tests, lzma2_is_read_with_any_properties, 0, SAMPLE_KINDS);
    tcase_add_loop_test(tests, lzma2_matches_reach_into_the_last_lap, 0, 5);
    tcase_add_loop_test(tests, lzma2_judges_each_flipped_bit_as_liblzma_does, 0, SAMPLE_KINDS);
    tcase_add_test(tests, lzma_is_read_with_and_without_its_end_marker);
    tcase_add_test(tests, an_end_marker_may_straddle_two_refills);
    tcase_add_test(tests, an_old_liblzma_gets_no_size_beside_an_end_marker);
    return test_main("xz", tests);
}
