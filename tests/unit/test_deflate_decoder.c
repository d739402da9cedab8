/* The decoder on streams that are put together here, so that they can be what the encoder would
 * never write. Each is decoded as a piece, in a batch and as a stream, by portable and by tuned
 * code. */
#include "plugins/common/bit_writer.h"
#include "plugins/common/huffman.h"
#include "plugins/deflate/format.h"
#include "tests/unit/support.h"

#include <stdlib.h>

#define DEFLATE (pleat_plugin_v1.codecs[0])
#define DEFLATE64 (pleat_plugin_v1.codecs[1])

enum { ROOM = 1 << 21, WHOLE = PLEAT_PIECE_FIRST | PLEAT_PIECE_LAST, LAST_LENGTH_SYMBOL = 285 };

/* The stream under construction, and what it stands for. */
static struct {
    bit_writer bits;
    uint8_t coded[ROOM];
    uint8_t raw[ROOM];
    size_t raw_size;
    uint8_t lengths[ALL_SYMBOLS];
    uint32_t codes[ALL_SYMBOLS];
} made;

static void start_stream(void)
{
    made.bits = bit_writer_start(made.coded, ROOM);
    made.raw_size = 0;
}

static void put(uint32_t value, unsigned count)
{
    bit_writer_put(&made.bits, value, count);
}

static size_t end_stream(void)
{
    bit_writer_align(&made.bits);
    return (size_t)(made.bits.next - made.coded);
}

static void open_block(bool is_last, block_type type, const uint8_t *lengths)
{
    put(is_last | type << 1, BLOCK_HEADER_BITS);
    memcpy(made.lengths, lengths, ALL_SYMBOLS);
    huffman_codes_lsb(lengths, LITLEN_SYMBOLS, made.codes);
    huffman_codes_lsb(lengths + LITLEN_SYMBOLS, DISTANCE_SYMBOLS, made.codes + LITLEN_SYMBOLS);
}

/* In this precode every symbol has five bits, apart from the first thirteen with four. */
static void put_precode_symbol(unsigned symbol)
{
    put(symbol < 13 ? huffman_reverse(symbol, 4) : huffman_reverse(symbol + 13, 5),
        symbol < 13 ? 4 : 5);
}

static void open_header(const uint8_t *lengths, unsigned litlens, unsigned distances)
{
    open_block(true, BLOCK_DYNAMIC, lengths);
    put(litlens - FIRST_LENGTH_SYMBOL, LITLEN_COUNT_BITS);
    put(distances - 1, DISTANCE_COUNT_BITS);
    put(PRECODE_SYMBOLS - MIN_PRECODE_COUNT, PRECODE_COUNT_BITS);
    for (unsigned i = 0; i < PRECODE_SYMBOLS; i++)
        put(precode_order[i] < 13 ? 4 : 5, PRECODE_LENGTH_BITS);
}

static void open_dynamic(const uint8_t *lengths)
{
    open_header(lengths, LITLEN_SYMBOLS, DISTANCE_SYMBOLS);
    for (unsigned symbol = 0; symbol < ALL_SYMBOLS; symbol++)
        put_precode_symbol(lengths[symbol]);
}

static void put_symbol(unsigned symbol)
{
    put(made.codes[symbol], made.lengths[symbol]);
}

static void put_literal(uint8_t byte)
{
    put_symbol(byte);
    made.raw[made.raw_size++] = byte;
}

static void put_noise(size_t size)
{
    for (uint64_t seed = made.raw_size; size > 0; size--)
        put_literal((uint8_t)test_random(&seed));
}

static void put_value(const value_range *ranges, unsigned slot, unsigned first_symbol,
                      uint32_t value)
{
    while (ranges[slot].base > value)
        slot--;
    put_symbol(first_symbol + slot);
    put(value - ranges[slot].base, ranges[slot].extra_bits);
}

static void put_distance(uint32_t length, uint32_t distance)
{
    put_value(distance_ranges, DISTANCE_SYMBOLS - 1, LITLEN_SYMBOLS, distance);
    for (; length > 0; length--, made.raw_size++)
        made.raw[made.raw_size] =
            distance <= made.raw_size ? made.raw[made.raw_size - distance] : 0;
}

static void put_match(uint32_t length, uint32_t distance)
{
    put_value(length_ranges, LENGTH_SLOTS - 1, FIRST_LENGTH_SYMBOL, length);
    put_distance(length, distance);
}

static void put_stored(bool is_last, const char *text)
{
    const uint32_t size = (uint32_t)strlen(text);
    open_block(is_last, BLOCK_STORED, fixed_lengths);
    bit_writer_align(&made.bits);
    put(size | ~size << 16, 32);
    for (; *text != '\0'; text++)
        put(made.raw[made.raw_size++] = (uint8_t)*text, 8);
}

static test_bytes exact_copy(size_t size)
{
    const test_bytes copy = test_sample(SAMPLE_ZEROS, size, 0);
    memcpy(copy.data, made.coded, size);
    return copy;
}

/* Three copies, so that both lanes have one, and the third is left to go on alone. */
static void expect_batch(const pleat_codec *codec, pleat_call *call, const pleat_piece *alone,
                         test_bytes coded, pleat_status status)
{
    enum { COPIES = 3 };
    pleat_piece pieces[COPIES];
    pleat_piece_task tasks[COPIES];
    for (size_t i = 0; i < COPIES; i++) {
        pieces[i] =
            (pleat_piece){.size = alone->size, .flags = alone->flags, .raw_size = alone->raw_size};
        uint8_t *raw = test_sample(SAMPLE_ZEROS, alone->raw_size, 0).data;
        tasks[i] = (pleat_piece_task){sizeof *tasks, PLEAT_NO_ROOM, &pieces[i],
                                      coded.data,    coded.size,    raw};
    }
    codec->stream->decode_pieces(call, (pleat_piece_task *[]){tasks, tasks + 1, tasks + 2}, COPIES);
    for (size_t i = 0; i < COPIES; i++) {
        ck_assert_int_eq(tasks[i].status, status);
        ck_assert(status != PLEAT_OK || (pieces[i].coded_size == alone->coded_size &&
                                         memcmp(tasks[i].raw, made.raw, alone->raw_size) == 0));
        free(tasks[i].raw);
    }
}

/* `fault` is a part of the message, or NULL for success. Returns how many bytes the piece took. */
static size_t expect_piece(const pleat_codec *codec, uint32_t flags, size_t available,
                           size_t raw_size, const char *fault)
{
    const test_bytes coded = exact_copy(available);
    pleat_call call = test_call(codec, PLEAT_DECODE, raw_size, 0, NULL);
    pleat_piece piece = {.size = sizeof piece, .flags = flags, .raw_size = raw_size};
    for (int turn = 0; turn < 2; turn++, call.cpu = 0) {
        const test_bytes raw = test_sample(SAMPLE_ZEROS, raw_size, 0);
        const pleat_status status =
            codec->stream->decode_piece(&call, &piece, coded.data, available, raw.data);
        ck_assert_msg(status == (fault == NULL ? PLEAT_OK : PLEAT_DAMAGED), "%d: %s", status,
                      call.message);
        if (fault == NULL)
            ck_assert(memcmp(raw.data, made.raw, raw_size) == 0);
        else
            ck_assert_msg(strstr(call.message, fault) != NULL, "the message is: %s", call.message);
        free(raw.data);
        if (codec->stream->decode_pieces != NULL)
            expect_batch(codec, &call, &piece, coded, status);
    }
    test_call_free(&call);
    free(coded.data);
    return piece.coded_size;
}

static void expect(const pleat_codec *codec, size_t size, const char *fault)
{
    const size_t taken = expect_piece(codec, WHOLE, size, made.raw_size, fault);
    const test_bytes coded = exact_copy(size);
    test_bytes raw;
    ck_assert_int_eq(test_decode_stream(codec, coded, &raw),
                     fault == NULL ? PLEAT_OK : PLEAT_DAMAGED);
    if (fault == NULL) {
        ck_assert_uint_eq(taken, size);
        ck_assert_uint_eq(raw.size, made.raw_size);
        ck_assert(raw.size == 0 || memcmp(raw.data, made.raw, raw.size) == 0);
    }
    free(raw.data);
    free(coded.data);
}

static void end_and_expect(const pleat_codec *codec, const char *fault)
{
    put_symbol(END_OF_BLOCK);
    expect(codec, end_stream(), fault);
}

START_TEST(a_stream_from_zlib_is_read)
{
    static const char text[] = "abcabcabcabc deflate";
    static const uint8_t coded[] = {0x4B, 0x4C, 0x4A, 0x4E, 0x84, 0x21, 0x85, 0x94,
                                    0xD4, 0xB4, 0x9C, 0xC4, 0x92, 0x54, 0x00};
    memcpy(made.coded, coded, sizeof coded);
    memcpy(made.raw, text, made.raw_size = sizeof text - 1);
    expect(DEFLATE, sizeof coded, NULL);
}
END_TEST

START_TEST(matches_of_every_shape_are_copied)
{
    open_block(true, BLOCK_FIXED, fixed_lengths);
    put_noise(WINDOW_SIZE);
    for (uint32_t distance = 1; distance <= 40; distance++) {
        for (uint32_t length = MIN_MATCH; length <= MAX_MATCH; length++) {
            put_noise(length % 5);
            put_match(length, distance);
            put_match(MIN_MATCH + length % 40, WINDOW_SIZE + 1 - distance);
        }
    }
    end_and_expect(DEFLATE, NULL);
}
END_TEST

START_TEST(the_longest_codes_are_read)
{
    uint64_t seed = (uint64_t)_i;
    uint32_t counts[ALL_SYMBOLS];
    uint8_t lengths[ALL_SYMBOLS];
    uint64_t scratch[HUFFMAN_SCRATCH_WORDS(LITLEN_SYMBOLS)];
    for (unsigned symbol = 0; symbol < ALL_SYMBOLS; symbol++)
        counts[symbol] = 1U << test_random(&seed) % 22;
    huffman_lengths(counts, LITLEN_SYMBOLS, MAX_CODE_LENGTH, lengths, scratch);
    huffman_lengths(counts + LITLEN_SYMBOLS, DISTANCE_SYMBOLS, MAX_CODE_LENGTH,
                    lengths + LITLEN_SYMBOLS, scratch);
    open_dynamic(lengths);
    put_noise(WINDOW_SIZE);
    for (int i = 0; i < 1000; i++) {
        const uint32_t random = test_random(&seed);
        put_noise(random % 4);
        put_match(MIN_MATCH + (random >> 2) % 256, 1 + (random >> 17 >> (random >> 10) % 15));
    }
    end_and_expect(DEFLATE, NULL);
}
END_TEST

START_TEST(codes_of_one_symbol_or_none_are_accepted)
{
    open_dynamic((const uint8_t[ALL_SYMBOLS]){[END_OF_BLOCK] = 1});
    end_and_expect(DEFLATE, NULL);

    start_stream();
    open_dynamic((const uint8_t[ALL_SYMBOLS]){
        ['a'] = 1, [END_OF_BLOCK] = 2, [FIRST_LENGTH_SYMBOL] = 2, [LITLEN_SYMBOLS] = 1});
    put_literal('a');
    put_match(MIN_MATCH, 1);
    end_and_expect(DEFLATE, NULL);
}
END_TEST

/* With 0 the run ends with the distances, and with 1 it is one too long. */
START_TEST(a_run_of_lengths_may_cross_into_the_distances)
{
    open_header((const uint8_t[ALL_SYMBOLS]){[0] = 1, [END_OF_BLOCK] = 1}, 260, 2);
    put_precode_symbol(1);
    for (unsigned symbol = 1; symbol < END_OF_BLOCK; symbol++)
        put_precode_symbol(0);
    put_precode_symbol(1);
    put_precode_symbol(PRECODE_FEW_ZEROS);
    put(2 + (uint32_t)_i, 3);
    put_literal(0);
    end_and_expect(DEFLATE, _i == 0 ? NULL : "more code lengths");
}
END_TEST

START_TEST(deflate64_reaches_farther)
{
    open_block(true, BLOCK_FIXED, fixed_lengths);
    put_noise(DEFLATE64_WINDOW_SIZE);
    for (uint32_t i = 0; i < 12; i++) {
        const uint32_t length = i % 2 == 0 ? DEFLATE64_MAX_MATCH : MIN_MATCH + i * 1000;
        put_match(20, DEFLATE64_WINDOW_SIZE - i * 2000);
        put_symbol(LAST_LENGTH_SYMBOL);
        put(length - MIN_MATCH, DEFLATE64_LENGTH_BITS);
        put_distance(length, i % 3 == 0 ? 7 : DEFLATE64_WINDOW_SIZE);
    }
    end_and_expect(DEFLATE64, NULL);
    expect(DEFLATE, end_stream(), "stands for nothing");
}
END_TEST

static const struct {
    uint8_t lengths[ALL_SYMBOLS];
    const char *fault;
} bad_codes[] = {
    {{[0] = 1, [1] = 1, [END_OF_BLOCK] = 1}, "literals and lengths is invalid"},
    {{[0] = 1, [END_OF_BLOCK] = 2}, "literals and lengths is invalid"},
    {{[0] = 1, [END_OF_BLOCK] = 1, [LITLEN_SYMBOLS] = 2}, "distances is invalid"},
};

START_TEST(a_bad_code_is_refused)
{
    open_dynamic(bad_codes[_i].lengths);
    end_and_expect(DEFLATE, bad_codes[_i].fault);
}
END_TEST

START_TEST(a_bad_header_is_refused)
{
    put(7, 32);
    expect(DEFLATE, end_stream(), "unknown type");

    start_stream();
    put(1 | BLOCK_DYNAMIC << 1, 32);
    expect(DEFLATE, end_stream(), "code lengths is invalid");

    start_stream();
    open_header(fixed_lengths, LITLEN_SYMBOLS, DISTANCE_SYMBOLS);
    put_precode_symbol(PRECODE_REPEAT);
    end_and_expect(DEFLATE, "before it gives one");

    start_stream();
    put_stored(true, "text");
    made.coded[3] ^= 1;
    expect(DEFLATE, end_stream(), "complement");
}
END_TEST

/* The noise after the fault decides whether the fast loop meets it, or the careful one. */
START_TEST(a_bad_symbol_is_refused)
{
    const bool is_too_far = _i % 2;
    open_block(true, BLOCK_FIXED, fixed_lengths);
    put_noise(100);
    if (is_too_far)
        put_match(MIN_MATCH, 101);
    else
        put_symbol(LAST_LENGTH_SYMBOL + 1);
    put_noise((size_t)_i / 2 * 100 + 1);
    end_and_expect(DEFLATE, is_too_far ? "before the start" : "stands for nothing");
}
END_TEST

static size_t make_mixed_stream(void)
{
    put_stored(false, "stored text");
    open_block(false, BLOCK_FIXED, fixed_lengths);
    put_noise(60);
    put_match(MAX_MATCH, 9);
    put_symbol(END_OF_BLOCK);
    open_dynamic(fixed_lengths);
    put_noise(50);
    put_match(30, 200);
    put_symbol(END_OF_BLOCK);
    return end_stream();
}

START_TEST(every_wrong_size_is_noticed)
{
    const size_t size = make_mixed_stream();
    expect(DEFLATE, size, NULL);
    for (size_t available = 0; available < size; available++)
        expect(DEFLATE, available, "ends early");
    for (size_t raw_size = 0; raw_size < made.raw_size; raw_size++)
        expect_piece(DEFLATE, WHOLE, size, raw_size, "longer");
    expect_piece(DEFLATE, WHOLE, size, made.raw_size + 1, "shorter");
}
END_TEST

static pleat_status refill_nothing(pleat_io *io)
{
    (void)io;
    return PLEAT_OK;
}

static pleat_status write_nowhere(pleat_io *io, const uint8_t *raw, size_t raw_size)
{
    (void)io, (void)raw, (void)raw_size;
    return PLEAT_OK;
}

START_TEST(what_follows_a_stream_is_left)
{
    const size_t size = make_mixed_stream();
    pleat_call call = test_call(DEFLATE, PLEAT_DECODE_STREAM, 0, 0, NULL);
    for (size_t more = 0; more < 40; more++) {
        pleat_io io = {.size = sizeof io,
                       .next = made.coded,
                       .end = made.coded + size + more,
                       .refill = refill_nothing,
                       .write = write_nowhere};
        ck_assert_int_eq(DEFLATE->stream->decode(&call, &io), PLEAT_OK);
        ck_assert_ptr_eq(io.next, made.coded + size);
        ck_assert_uint_eq(expect_piece(DEFLATE, WHOLE, size + more, made.raw_size, NULL), size);
    }
    test_call_free(&call);
}
END_TEST

START_TEST(an_inner_piece_ends_exactly_and_is_not_final)
{
    open_block(false, BLOCK_FIXED, fixed_lengths);
    put_literal('a');
    put_symbol(END_OF_BLOCK);
    const size_t ragged = (size_t)(made.bits.next - made.coded) + 1;
    put_stored(false, "");
    const size_t size = end_stream();
    put_stored(true, "");
    ck_assert_uint_eq(expect_piece(DEFLATE, 0, size, 1, NULL), size);
    expect_piece(DEFLATE, 0, ragged, 1, "ends early");
    expect_piece(DEFLATE, 0, end_stream(), 1, "before its last piece");
    expect_piece(DEFLATE, PLEAT_PIECE_LAST, size, 1, "ends early");
}
END_TEST

/* The loop for two streams picks its shape by the symbol that has the shortest code here. In each
 * shape, a literal, a length and a distance then take the most bits that need no subtable, at every
 * offset within a byte. */
START_TEST(a_step_of_a_pair_may_take_the_most_bits)
{
    enum { LENGTH_35_SYMBOL = 273, LONGEST_LITLEN = 11, LONGEST_DISTANCE = 8, LONG_CODES = 32 };
    static const unsigned favourites[] = {FIRST_LENGTH_SYMBOL, 'z', LAST_LENGTH_SYMBOL};
    uint8_t lengths[ALL_SYMBOLS] = {[END_OF_BLOCK] = LONGEST_LITLEN, ['a'] = LONGEST_LITLEN};
    memset(lengths + LENGTH_35_SYMBOL - 4, LONGEST_LITLEN, 8); /* the lengths from 19 to 66 */
    memset(lengths + 200, LONGEST_LITLEN, LONG_CODES - 10);
    lengths[favourites[_i]] = 1;
    for (uint8_t length = 2; length <= 6; length++)
        lengths[length] = length;
    uint8_t *distances = lengths + LITLEN_SYMBOLS;
    for (unsigned slot = 0; slot < LONGEST_DISTANCE - 1; slot++)
        distances[slot] = (uint8_t)(slot + 1);
    distances[DISTANCE_SLOTS - 2] = distances[DISTANCE_SLOTS - 1] = LONGEST_DISTANCE;

    open_block(false, BLOCK_FIXED, fixed_lengths);
    put_noise(WINDOW_SIZE);
    put_symbol(END_OF_BLOCK);
    open_dynamic(lengths);
    uint64_t seed = 1;
    for (int step = 0; step < 3000; step++) {
        for (uint32_t literals = test_random(&seed) % 7; literals > 0; literals--)
            put_literal('a');
        put_match(19 + test_random(&seed) % 48, WINDOW_SIZE - test_random(&seed) % 16000);
    }
    end_and_expect(DEFLATE, NULL);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("deflate decoder");
    tcase_add_checked_fixture(tests, start_stream, NULL);
    tcase_add_test(tests, a_stream_from_zlib_is_read);
    tcase_add_test(tests, matches_of_every_shape_are_copied);
    tcase_add_loop_test(tests, the_longest_codes_are_read, 0, 8);
    tcase_add_loop_test(tests, a_step_of_a_pair_may_take_the_most_bits, 0, 3);
    tcase_add_test(tests, codes_of_one_symbol_or_none_are_accepted);
    tcase_add_loop_test(tests, a_run_of_lengths_may_cross_into_the_distances, 0, 2);
    tcase_add_test(tests, deflate64_reaches_farther);
    tcase_add_loop_test(tests, a_bad_code_is_refused, 0, COUNT_OF(bad_codes));
    tcase_add_test(tests, a_bad_header_is_refused);
    tcase_add_loop_test(tests, a_bad_symbol_is_refused, 0, 4);
    tcase_add_test(tests, every_wrong_size_is_noticed);
    tcase_add_test(tests, what_follows_a_stream_is_left);
    tcase_add_test(tests, an_inner_piece_ends_exactly_and_is_not_final);
    return test_main("deflate decoder", tests);
}
