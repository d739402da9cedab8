/* The bundled filters on streams, cut anywhere and at any address, with liblzma as the judge. */
#include "archiver/codecs/coder/filter_stream.h"
#include "tests/unit/support.h"

#include <lzma.h>
#include <stdlib.h>

enum { STREAM_SIZE = 300001 };

typedef struct collecting_sink {
    sink sink;
    buffer bytes;
} collecting_sink;

static bool collect(sink *self, const uint8_t *data, size_t size, failure *why)
{
    return buffer_append(&((collecting_sink *)self)->bytes, data, size, why);
}

/* Half of the bytes are ones that the branch filters look for, so that opcodes overlap in every
 * way. */
static test_bytes opcodes(void)
{
    static const uint8_t telling[] = {0xE8, 0xE9, 0x00, 0xFF, 0x94, 0x90, 0xF0, 0x0F};
    const test_bytes raw = test_sample(SAMPLE_RANDOM, STREAM_SIZE, 1);
    for (size_t at = 0; at + 1 < raw.size; at++) {
        if (raw.data[at] % 2 == 0)
            raw.data[at] = telling[raw.data[at + 1] / 2 % sizeof telling];
    }
    return raw;
}

/* liblzma runs a filter only before LZMA2, which is then undone by itself. */
static test_bytes judge(lzma_filter filter, test_bytes raw)
{
    lzma_options_lzma fastest;
    ck_assert(!lzma_lzma_preset(&fastest, 0));
    const lzma_filter chain[] = {filter, {LZMA_FILTER_LZMA2, &fastest}, {LZMA_VLI_UNKNOWN, NULL}};
    const test_bytes packed = test_sample(SAMPLE_ZEROS, 2 * raw.size, 0);
    const test_bytes filtered = test_sample(SAMPLE_ZEROS, raw.size, 0);
    size_t size = 0;
    size_t read = 0;
    size_t written = 0;
    ck_assert_int_eq(
        lzma_raw_buffer_encode(chain, NULL, raw.data, raw.size, packed.data, &size, packed.size),
        LZMA_OK);
    ck_assert_int_eq(lzma_raw_buffer_decode(chain + 1, NULL, packed.data, &read, size,
                                            filtered.data, &written, filtered.size),
                     LZMA_OK);
    free(packed.data);
    return filtered;
}

typedef struct setting {
    const char *name;
    uint32_t start;
    int64_t distance; /* for delta */
} setting;

static void expect(setting how, filter_direction direction, test_bytes input, size_t longest_part,
                   test_bytes expected)
{
    registry codecs;
    failure why;
    registry_start(&codecs, (text_list){0});
    ck_assert(registry_add(&codecs, &pleat_plugin_v1, &why));
    collecting_sink to = {.sink = {collect}};
    filter_stream stream;
    ck_assert(filter_stream_start(&stream, registry_find_filter(&codecs, how.name, &why), direction,
                                  UINT64_MAX, &to.sink, &why));
    stream.cursor.position = how.start;
    if (how.distance != 0)
        stream.options[0] = how.distance;
    bool ok = true;
    for (size_t at = 0, turn = 0; at < input.size; turn++) {
        const size_t size = min_size(longest_part - turn % longest_part, input.size - at);
        ok = ok && stream.sink.write(&stream.sink, input.data + at, size, &why);
        at += size;
    }
    ck_assert(ok && filter_stream_finish(&stream, &why));
    ck_assert_uint_eq(to.bytes.size, expected.size);
    ck_assert(memcmp(to.bytes.data, expected.data, expected.size) == 0);
    filter_stream_free(&stream);
    buffer_free(&to.bytes);
    registry_free(&codecs);
}

static void compare_with_judge(setting how, lzma_filter same)
{
    static const size_t longest_parts[] = {1, 9, 700, STREAM_SIZE};
    const test_bytes raw = opcodes();
    const test_bytes filtered = judge(same, raw);
    ck_assert(memcmp(raw.data, filtered.data, raw.size) != 0);
    for (size_t i = 0; i < COUNT_OF(longest_parts); i++) {
        expect(how, FILTER_ENCODE, raw, longest_parts[i], filtered);
        expect(how, FILTER_DECODE, filtered, longest_parts[i], raw);
    }
    free(raw.data);
    free(filtered.data);
}

/* The last makes the address wrap round within the stream. */
static const uint32_t starts[] = {0, 0x00FE1230, 0xFFFF0000};

START_TEST(x86_is_that_of_xz)
{
    lzma_options_bcj options = {.start_offset = starts[_i]};
    compare_with_judge((setting){"x86", starts[_i], 0}, (lzma_filter){LZMA_FILTER_X86, &options});
}
END_TEST

#if LZMA_VERSION >= 50040002 /* 5.4.0 */
START_TEST(arm64_is_that_of_xz)
{
    lzma_options_bcj options = {.start_offset = starts[_i]};
    compare_with_judge((setting){"arm64", starts[_i], 0},
                       (lzma_filter){LZMA_FILTER_ARM64, &options});
}
END_TEST
#endif

static const uint32_t distances[] = {1, 3, 33, 256};

START_TEST(delta_is_that_of_xz)
{
    lzma_options_delta options = {.type = LZMA_DELTA_TYPE_BYTE, .dist = distances[_i]};
    compare_with_judge((setting){"delta", 0, distances[_i]},
                       (lzma_filter){LZMA_FILTER_DELTA, &options});
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("filters");
    tcase_add_loop_test(tests, x86_is_that_of_xz, 0, COUNT_OF(starts));
#if LZMA_VERSION >= 50040002
    tcase_add_loop_test(tests, arm64_is_that_of_xz, 0, COUNT_OF(starts));
#endif
    tcase_add_loop_test(tests, delta_is_that_of_xz, 0, COUNT_OF(distances));
    return test_main("filters", tests);
}
