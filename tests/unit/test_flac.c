#include "plugins/common/bytes.h"
#include "plugins/flac/layout.h"
#include "plugins/flac/lpc.h"
#include "tests/unit/block_checks.h"

#include <FLAC/stream_encoder.h>
#include <math.h>

#define CODEC (pleat_plugin_v1.codecs[0])

typedef enum signal_kind {
    SIGNAL_MUSIC,
    SIGNAL_OVERSAMPLED,
    SIGNAL_NOISE,
    SIGNAL_SILENCE,
    SIGNAL_EXTREMES,   /* the lowest and highest value, in opposite phase in stereo */
    SIGNAL_LOUD_TONE,  /* at full scale, and the same in each channel */
    SIGNAL_CLICKS,     /* rare peaks in silence, which make long unary codes and empty partitions */
    SIGNAL_COARSE_END, /* wasted bits in some frames only */
    SIGNAL_SCALED,     /* music of few bits, with a gain that is no power of two */
    SIGNAL_KINDS
} signal_kind;

static const pcm_format cd_format = {.channels = 2, .width = 2};

/* Returns a sample of 32 bits. */
static int32_t signal_at(signal_kind kind, unsigned at, unsigned channel, uint64_t *seed)
{
    const int32_t noise = (int32_t)test_random(seed);
    const double tones = sin(at / 7.0) + sin(at / 19.0 + channel) + sin(at / 2.3) / (2 + channel);
    const int32_t music = (int32_t)(tones * 6e8 / (1 + at % 3000 / 500.0)) + noise / 2000;
    switch (kind) {
    case SIGNAL_MUSIC:
        return music;
    case SIGNAL_OVERSAMPLED:
        return (int32_t)(tones * 6e8) + noise / 8000000;
    case SIGNAL_NOISE:
        return noise;
    case SIGNAL_EXTREMES:
        return (at / (1 + at / 700) + channel) % 2 ? INT32_MAX : INT32_MIN;
    case SIGNAL_LOUD_TONE:
        return (int32_t)(sin(at / 30.0) * INT32_MAX);
    case SIGNAL_CLICKS:
        return at % 997 == 500 ? noise : 0;
    case SIGNAL_COARSE_END:
        return at < 4096 ? music : (int32_t)((uint32_t)music & 0xFC000000);
    case SIGNAL_SCALED:
        return music / (1 << 24) * 10001 * 3 / 2 * 256;
    default:
        return 0;
    }
}

static test_bytes make_samples(signal_kind kind, const pcm_format *format, size_t count)
{
    const test_bytes raw = test_sample(SAMPLE_ZEROS, count * pcm_stride(format), 0);
    uint64_t seed = count;
    for (size_t i = 0; i < count * format->channels; i++) {
        uint32_t word = signal_at(kind, i / format->channels, i % format->channels, &seed);
        word ^= (uint32_t)format->is_unsigned << 31;
        for (unsigned byte = 0; byte < format->width; byte++, word <<= 8) {
            const unsigned place = format->is_big_endian ? byte : format->width - 1 - byte;
            raw.data[i * format->width + place] = (uint8_t)(word >> 24);
        }
    }
    return raw;
}

static pleat_file file_with(sound_layout layout, uint64_t position)
{
    pleat_file file = {.size = sizeof file, .position = position};
    layout_to_note(&layout, file.note);
    return file;
}

static pleat_file file_of_samples(const pcm_format *format)
{
    return file_with((sound_layout){*format, 0, LAYOUT_END_OF_FILE}, 0);
}

/* Returns a payload of size 0 if the block is declined. */
static test_bytes encode_into(const pleat_file *file, int level, bool is_tuned, test_bytes raw,
                              size_t capacity)
{
    pleat_call call = test_call(CODEC, PLEAT_ENCODE, raw.size, level, NULL);
    call.file = file;
    call.cpu = is_tuned ? call.cpu : 0;
    test_bytes coded = {malloc(capacity), 0};
    const pleat_status status =
        CODEC->block->encode(&call, raw.data, raw.size, coded.data, capacity, &coded.size);
    ck_assert(status == PLEAT_OK || status == PLEAT_DECLINED);
    coded.size = status == PLEAT_OK ? coded.size : 0;
    test_call_free(&call);
    return coded;
}

static test_bytes encode(const pleat_file *file, int level, test_bytes raw)
{
    return encode_into(file, level, true, raw, 2 * raw.size + 100);
}

/* Asserts that a block is declined or comes back, and that the portable code writes the same bytes
 * into exactly their size. Returns that size. */
static size_t round_trip(const pleat_file *file, int level, test_bytes raw)
{
    const test_bytes coded = encode(file, level, raw);
    if (coded.size > 0) {
        const test_bytes back = test_sample(SAMPLE_RANDOM, raw.size, 0);
        ck_assert_int_eq(test_decode_block(CODEC, coded, back), PLEAT_OK);
        ck_assert(memcmp(back.data, raw.data, raw.size) == 0);
        const test_bytes portable = encode_into(file, level, false, raw, coded.size);
        ck_assert(portable.size == coded.size && !memcmp(portable.data, coded.data, coded.size));
        free(portable.data);
        free(back.data);
    }
    free(coded.data);
    return coded.size;
}

static size_t coded_size_of_signal(signal_kind kind, pcm_format format, size_t count, int level)
{
    const pleat_file file = file_of_samples(&format);
    const test_bytes raw = make_samples(kind, &format, count);
    const size_t size = round_trip(&file, level, raw);
    ck_assert_uint_gt(size, 0);
    free(raw.data);
    return size;
}

START_TEST(each_format_comes_back_in_one_size)
{
    static const unsigned channel_counts[] = {1, 2, 3, 8};
    for (unsigned width = 1; width <= PCM_MAX_WIDTH; width++) {
        for (size_t i = 0; i < COUNT_OF(channel_counts); i++) {
            const pcm_format plain = {channel_counts[i], width, false, false, 0};
            const pcm_format other = {channel_counts[i], width, true, i % 2, 0};
            ck_assert_uint_eq(coded_size_of_signal(_i, plain, 4500, 5),
                              coded_size_of_signal(_i, other, 4500, 5));
        }
    }
}
END_TEST

START_TEST(each_length_comes_back)
{
    static const size_t counts[] = {63, 64, 65, 128, 255, 256, 513, 4095, 4097, 16385, 70000};
    const int level = _i ? 9 : 5;
    for (size_t count = 1; count < 50; count++)
        coded_size_of_signal(SIGNAL_MUSIC, cd_format, count, level);
    for (size_t i = 0; i < COUNT_OF(counts) - _i; i++)
        coded_size_of_signal(SIGNAL_MUSIC, cd_format, counts[i], level);
}
END_TEST

START_TEST(a_higher_level_is_no_larger)
{
    const pcm_format format = {.channels = 2, .width = 4 - _i % 3};
    size_t before = SIZE_MAX;
    for (int level = CODEC->min_level; level <= CODEC->max_level; level++) {
        const size_t size = coded_size_of_signal(_i, format, 17000, level);
        ck_assert_uint_le(size, before);
        before = size;
    }
}
END_TEST

START_TEST(the_largest_frames_fit_the_workspace)
{
    const pcm_format widest = {.channels = MAX_CHANNELS, .width = PCM_MAX_WIDTH};
    const size_t raw_size = MAX_BLOCK * pcm_stride(&widest);
    ck_assert_uint_lt(coded_size_of_signal(SIGNAL_NOISE, widest, MAX_BLOCK, 9), raw_size + 50);
}
END_TEST

static FLAC__StreamEncoderWriteStatus count_frame(const FLAC__StreamEncoder *encoder,
                                                  const FLAC__byte buffer[], size_t size,
                                                  uint32_t samples, uint32_t frame, void *total)
{
    (void)encoder, (void)buffer, (void)frame;
    *(size_t *)total += samples > 0 ? size : 0;
    return FLAC__STREAM_ENCODER_WRITE_STATUS_OK;
}

START_TEST(the_default_level_matches_that_of_libflac)
{
    enum { COUNT = 40000 };
    const pcm_format format = {.channels = 2, .width = 3};
    FLAC__StreamEncoder *encoder = FLAC__stream_encoder_new();
    size_t peer_size = 0;
    ck_assert(FLAC__stream_encoder_set_bits_per_sample(encoder, 24));
    ck_assert(FLAC__stream_encoder_set_compression_level(encoder, 5));
    ck_assert(
        !FLAC__stream_encoder_init_stream(encoder, count_frame, NULL, NULL, NULL, &peer_size));
    uint64_t seed = COUNT;
    for (size_t at = 0; at < COUNT; at++) {
        FLAC__int32 pair[2];
        for (unsigned channel = 0; channel < 2; channel++)
            pair[channel] = signal_at(_i, at, channel, &seed) >> 8;
        FLAC__stream_encoder_process_interleaved(encoder, pair, 1);
    }
    ck_assert(FLAC__stream_encoder_finish(encoder));
    FLAC__stream_encoder_delete(encoder);
    ck_assert_uint_le(coded_size_of_signal(_i, format, COUNT, 5), peer_size);
}
END_TEST

/* The autocorrelation of x[n] = 1.5 x[n - 1] - 0.75 x[n - 2] + noise obeys the same recurrence. */
START_TEST(a_resonator_gives_its_own_coefficients)
{
    int64_t sums[MAX_ORDER + 1] = {(int64_t)7 << (29 + 30 * _i), (int64_t)6 << (29 + 30 * _i)};
    for (size_t lag = 2; lag <= MAX_ORDER; lag++)
        sums[lag] = sums[lag - 1] / 2 * 3 - sums[lag - 2] / 4 * 3;
    predictor model;
    ck_assert(lpc_find(&model, sums, MAX_ORDER, 4096, 16));
    ck_assert_uint_eq(model.order, 2);
    ck_assert_int_eq(2 * model.coefficients[0], 3 << model.shift);
    ck_assert_int_eq(4 * model.coefficients[1], -(3 << model.shift));
}
END_TEST

START_TEST(any_bytes_come_back_under_any_note)
{
    uint64_t seed = _i;
    size_t accepted = 0;
    for (int round = 0; round < 40; round++) {
        const test_bytes raw = test_sample(_i, 1 + test_random(&seed) % 3000, round);
        sound_layout layout = {.format = {test_random(&seed) % 10, test_random(&seed) % 6,
                                          round % 2, round % 3 == 0, 0}};
        const uint64_t position = round % 4 == 0 ? UINT64_MAX - 9000 : 2000;
        layout.begin = position - 2000 + test_random(&seed) % 3000;
        layout.end = layout.begin + test_random(&seed) % 5000 - 100;
        const pleat_file file = file_with(layout, position);
        accepted += round_trip(&file, 5, raw) > 0;
        free(raw.data);
    }
    ck_assert_uint_gt(accepted, 5);
}
END_TEST

START_TEST(a_part_finds_the_first_whole_sample)
{
    const pcm_format format = {.channels = 2, .width = 3};
    const test_bytes raw = make_samples(SIGNAL_MUSIC, &format, 1000);
    const uint64_t begin = 44;
    const uint64_t far = begin + ((uint64_t)6 << 32);
    for (size_t skipped = 0; skipped < 12; skipped++) {
        const pleat_file file =
            file_with((sound_layout){format, begin, LAYOUT_END_OF_FILE}, far + skipped);
        const test_bytes coded =
            encode(&file, 5, (test_bytes){raw.data + skipped, raw.size - skipped});
        ck_assert_uint_eq(load_le32(coded.data + HEADER_PREFIX_SIZE), (12 - skipped) % 6);
        free(coded.data);
    }
    free(raw.data);
}
END_TEST

START_TEST(a_block_without_a_file_must_be_a_whole_one)
{
    static const char header[] = "RIFF\0\0\0\0WAVEfmt \20\0\0\0\1\0\2\0\0\0\0\0\0\0\0\0\4\0\20\0"
                                 "data\0\0\0\0";
    const test_bytes raw = make_samples(SIGNAL_MUSIC, &cd_format, 1000);
    ck_assert_uint_eq(round_trip(NULL, 5, raw), 0);
    memcpy(raw.data, header, sizeof header - 1);
    const size_t size = round_trip(NULL, 5, raw);
    ck_assert(size > 0 && size < raw.size * 2 / 3);
    for (size_t capacity = 1; capacity < size; capacity += capacity < 80 ? 1 : size - 81) {
        const test_bytes coded = encode_into(NULL, 5, true, raw, capacity);
        ck_assert_uint_eq(coded.size, 0);
        free(coded.data);
    }
    free(raw.data);
}
END_TEST

static test_bytes payload_of(signal_kind kind, size_t count)
{
    const pleat_file file = file_of_samples(&cd_format);
    const test_bytes raw = make_samples(kind, &cd_format, count);
    const test_bytes coded = encode(&file, 5, raw);
    free(raw.data);
    return coded;
}

START_TEST(a_damaged_payload_is_refused)
{
    enum { COUNT = 150, RAW_SIZE = 4 * COUNT };
    const test_bytes coded = payload_of(SIGNAL_MUSIC, COUNT);
    ck_assert(!fails_with(CODEC, coded.data, coded.size, RAW_SIZE, ""));
    ck_assert(fails_with(CODEC, coded.data, coded.size, RAW_SIZE - 1, "sizes"));
    ck_assert(fails_with(CODEC, coded.data, coded.size, RAW_SIZE + 1, "around"));
    coded.data[coded.size] = 0;
    for (size_t size = 0; size <= coded.size + 1; size++)
        ck_assert(fails_with(CODEC, coded.data, size, RAW_SIZE, "") == (size != coded.size));
    for (size_t bit = 0; bit < 8 * coded.size; bit++) {
        /* The known flags only change the bytes, which is for the host's digest to find. */
        if (bit == 8 * HEADER_FLAGS || bit == 8 * HEADER_FLAGS + 1)
            continue;
        coded.data[bit / 8] ^= 1 << bit % 8;
        ck_assert(fails_with(CODEC, coded.data, coded.size, RAW_SIZE, bit < 8 ? "version" : ""));
        coded.data[bit / 8] ^= 1 << bit % 8;
    }
    free(coded.data);
}
END_TEST

START_TEST(a_false_table_is_refused)
{
    enum { COUNT = 3000 };
    const pcm_format format = {.channels = 1, .width = 3};
    const pleat_file file = file_of_samples(&format);
    const test_bytes raw = make_samples(SIGNAL_SCALED, &format, COUNT);
    const test_bytes coded = encode(&file, 5, raw);
    ck_assert_uint_eq(coded.data[HEADER_FLAGS], FLAG_HAS_TABLE);
    ck_assert(!fails_with(CODEC, coded.data, coded.size, raw.size, ""));
    ck_assert(
        fails_with(CODEC, coded.data, HEADER_SIZE + TABLE_HEADER_SIZE - 1, raw.size, "table"));
    for (size_t field = 0; field < TABLE_HEADER_SIZE; field += sizeof(uint32_t)) {
        uint8_t *top = &coded.data[HEADER_SIZE + field + sizeof(uint32_t) - 1];
        *top ^= 1;
        ck_assert(fails_with(CODEC, coded.data, coded.size, raw.size, "table"));
        *top ^= 1;
    }
    free(coded.data);
    free(raw.data);
}
END_TEST

/* libFLAC would put silence in place of a missing frame, and skip bytes between two. */
START_TEST(frames_must_be_complete_and_in_order)
{
    enum { FRAME = 4096, FRAMES = 3, FILLER = 'x' };
    static const char *const orders[] = {"012", "02", "12", "01", "0112", "021", "0122", "0x12"};
    size_t ends[FRAMES + 1] = {HEADER_SIZE};
    test_bytes coded = {NULL, 0};
    for (size_t frames = 1; frames <= FRAMES; frames++) {
        free(coded.data);
        coded = payload_of(SIGNAL_OVERSAMPLED, frames * FRAME);
        ends[frames] = coded.size;
    }
    static uint8_t spliced[2 * 4 * FRAMES * FRAME];
    memcpy(spliced, coded.data, HEADER_SIZE);
    size_t size = HEADER_SIZE;
    for (const char *next = orders[_i]; *next != '\0'; next++) {
        const size_t frame = *next == FILLER ? 0 : *next - '0';
        const size_t length = *next == FILLER ? 1 : ends[frame + 1] - ends[frame];
        memcpy(spliced + size, *next == FILLER ? (const void *)next : coded.data + ends[frame],
               length);
        size += length;
    }
    ck_assert(fails_with(CODEC, spliced, size, 4 * FRAMES * FRAME, "frames") == (_i > 0));
    free(coded.data);
}
END_TEST

START_TEST(frames_must_match_the_header)
{
    const test_bytes coded = payload_of(SIGNAL_MUSIC, 200);
    coded.data[HEADER_CHANNELS] = 1;
    ck_assert(fails_with(CODEC, coded.data, coded.size, 2 * 200, "frames"));
    coded.data[HEADER_CHANNELS] = 2;
    store_le32(coded.data + HEADER_SAMPLE_COUNT, 199);
    ck_assert(fails_with(CODEC, coded.data, coded.size, 4 * 199, "frames"));
    free(coded.data);
}
END_TEST

START_TEST(a_sample_beyond_the_depth_is_refused)
{
    const pcm_format format = {.channels = 1, .width = 2, .unused_bits = 4};
    uint8_t bytes[4];
    ck_assert(pcm_store(&format, (const int32_t[]){-2048, 2047}, 2, bytes));
    ck_assert(memcmp(bytes, "\x00\x80\xF0\x7F", sizeof bytes) == 0);
    ck_assert(!pcm_store(&format, (const int32_t[]){0, 2048}, 2, bytes));
    ck_assert(!pcm_store(&format, (const int32_t[]){-2049, 0}, 2, bytes));
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("flac");
    tcase_add_loop_test(tests, each_format_comes_back_in_one_size, 0, SIGNAL_KINDS);
    tcase_add_loop_test(tests, each_length_comes_back, 0, 2);
    tcase_add_loop_test(tests, a_higher_level_is_no_larger, 0, SIGNAL_KINDS);
    tcase_add_test(tests, the_largest_frames_fit_the_workspace);
    tcase_add_loop_test(tests, the_default_level_matches_that_of_libflac, 0, SIGNAL_NOISE);
    tcase_add_loop_test(tests, a_resonator_gives_its_own_coefficients, 0, 2);
    tcase_add_loop_test(tests, any_bytes_come_back_under_any_note, 0, SAMPLE_KINDS);
    tcase_add_test(tests, a_part_finds_the_first_whole_sample);
    tcase_add_test(tests, a_block_without_a_file_must_be_a_whole_one);
    tcase_add_test(tests, a_damaged_payload_is_refused);
    tcase_add_test(tests, a_false_table_is_refused);
    tcase_add_loop_test(tests, frames_must_be_complete_and_in_order, 0, 8);
    tcase_add_test(tests, frames_must_match_the_header);
    tcase_add_test(tests, a_sample_beyond_the_depth_is_refused);
    return test_main("flac", tests);
}
