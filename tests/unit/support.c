#include "tests/unit/support.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_OPTIONS = 16, WINDOW = 64 << 10, TIMEOUT_SECONDS = 300 };

uint32_t test_random(uint64_t *state)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(*state >> 32);
}

static void fill_words(test_bytes out, uint64_t seed)
{
    for (size_t at = 0; at < out.size;) {
        const uint32_t vocabulary = 1 + test_random(&seed) % 2000;
        uint64_t word = test_random(&seed) % vocabulary;
        for (uint64_t letters = 2 + word % 7; letters > 0 && at < out.size; letters--)
            out.data[at++] = (uint8_t)('a' + test_random(&word) % 26);
        if (at < out.size)
            out.data[at++] = test_random(&seed) % 12 == 0 ? '\n' : ' ';
    }
}

static void fill_fibonacci(test_bytes out)
{
    size_t length = 0;
    for (; length < 2 && length < out.size; length++)
        out.data[length] = (uint8_t)('a' + length);
    for (size_t previous = 1; length < out.size;) {
        const size_t added = previous < out.size - length ? previous : out.size - length;
        memcpy(out.data + length, out.data, added);
        previous = length;
        length += added;
    }
}

test_bytes test_sample(sample_kind kind, size_t size, uint64_t seed)
{
    const test_bytes out = {calloc(size > 0 ? size : 1, 1), size};
    const size_t period = 1 + seed % 37;
    if (kind == SAMPLE_WORDS) {
        fill_words(out, seed);
    } else if (kind == SAMPLE_FIBONACCI) {
        fill_fibonacci(out);
    } else if (kind != SAMPLE_ZEROS) {
        for (size_t at = 0; at < size; at++) {
            const uint32_t random = test_random(&seed);
            if (kind == SAMPLE_PERIODIC && at >= period)
                out.data[at] = out.data[at - period];
            else if (kind == SAMPLE_RUNS && at > 0 && random % 97 != 0)
                out.data[at] = out.data[at - 1];
            else
                out.data[at] = (uint8_t)(random >> 16);
        }
    }
    return out;
}

pleat_call test_call(const pleat_codec *codec, pleat_task task, size_t raw_size, int level,
                     const int64_t *options)
{
    pleat_call call = {.size = sizeof call, .memory_limit = UINT64_MAX};
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2"))
        call.cpu = PLEAT_CPU_SSE42 | PLEAT_CPU_PCLMUL | PLEAT_CPU_AVX2 | PLEAT_CPU_BMI2;
#elif defined(__ARM_NEON)
    call.cpu = PLEAT_CPU_NEON;
#endif
    if (task == PLEAT_ENCODE) {
        int64_t *values = calloc(MAX_OPTIONS, sizeof *values);
        for (size_t i = 0; codec->options != NULL && codec->options[i] != NULL; i++)
            values[i] = options != NULL ? options[i] : codec->options[i]->default_value;
        call.level = level;
        call.options = values;
    }
    size_t (*const measure)(const pleat_call *, pleat_task, size_t) =
        codec->block != NULL && task != PLEAT_DECODE_STREAM ? codec->block->workspace_size
                                                            : codec->stream->workspace_size;
    call.workspace_size = measure != NULL ? measure(&call, task, raw_size) : 0;
    ck_assert_int_eq(posix_memalign(&call.workspace, 64, call.workspace_size), 0);
    memset(call.workspace, 0xA5, call.workspace_size);
    return call;
}

void test_call_free(pleat_call *call)
{
    free(call->workspace);
    free((void *)call->options);
}

static void append(test_bytes *to, const uint8_t *data, size_t size)
{
    if (size == 0)
        return;
    uint8_t *grown = realloc(to->data, to->size + size);
    if (grown == NULL)
        abort();
    memcpy(grown + to->size, data, size);
    *to = (test_bytes){grown, to->size + size};
}

test_bytes test_encode_block(const pleat_codec *codec, int level, const int64_t *options,
                             test_bytes raw)
{
    pleat_call call = test_call(codec, PLEAT_ENCODE, raw.size, level, options);
    const size_t capacity = 4 * raw.size + 4096;
    uint8_t *buffer = malloc(capacity);
    size_t size = 0;
    const pleat_status status =
        codec->block->encode(&call, raw.data, raw.size, buffer, capacity, &size);
    ck_assert_msg(status == PLEAT_OK, "encode: status %d: %s", status, call.message);
    test_bytes coded = {0};
    append(&coded, buffer, size);
    free(buffer);
    test_call_free(&call);
    return coded;
}

pleat_status test_decode_block(const pleat_codec *codec, test_bytes coded, test_bytes raw)
{
    pleat_call call = test_call(codec, PLEAT_DECODE, raw.size, 0, NULL);
    const pleat_status status =
        codec->block->decode(&call, coded.data, coded.size, raw.data, raw.size);
    test_call_free(&call);
    return status;
}

test_bytes test_encode_stream(const pleat_codec *codec, int level, const int64_t *options,
                              test_bytes raw, size_t piece_size)
{
    pleat_codec as_stream = *codec;
    as_stream.block = NULL;
    pleat_call call = test_call(&as_stream, PLEAT_ENCODE, piece_size, level, options);
    pleat_joint joint = {.size = sizeof joint};
    test_bytes coded = {0};
    size_t at = 0;
    do {
        pleat_piece piece = {.size = sizeof piece};
        piece.raw_size = raw.size - at < piece_size ? raw.size - at : piece_size;
        piece.flags = (at == 0 ? PLEAT_PIECE_FIRST : 0) |
                      (at + piece.raw_size == raw.size ? PLEAT_PIECE_LAST : 0);
        const size_t capacity = 2 * piece.raw_size + 4096;
        uint8_t *buffer = malloc(capacity);
        const pleat_status status =
            codec->stream->encode_piece(&call, &piece, raw.data + at, buffer, capacity);
        ck_assert_msg(status == PLEAT_OK, "encode_piece: status %d: %s", status, call.message);
        append(&coded, buffer, piece.coded_size);
        free(buffer);
        if (codec->stream->join != NULL && piece.raw_size < raw.size) {
            joint.length = 0;
            ck_assert_int_eq(codec->stream->join(&call, &piece, &joint), PLEAT_OK);
            append(&coded, joint.bytes, joint.length);
        }
        at += piece.raw_size;
    } while (at < raw.size);
    test_call_free(&call);
    return coded;
}

typedef struct memory_io {
    pleat_io io;
    const uint8_t *limit;
    test_bytes *raw;
} memory_io;

static pleat_status refill_from_memory(pleat_io *io)
{
    const uint8_t *limit = ((memory_io *)io)->limit;
    io->end = limit - io->next > WINDOW ? io->next + WINDOW : limit;
    return PLEAT_OK;
}

static pleat_status write_to_memory(pleat_io *io, const uint8_t *raw, size_t raw_size)
{
    append(((memory_io *)io)->raw, raw, raw_size);
    return PLEAT_OK;
}

pleat_status test_decode_stream(const pleat_codec *codec, test_bytes coded, test_bytes *raw)
{
    pleat_call call = test_call(codec, PLEAT_DECODE_STREAM, 0, 0, NULL);
    memory_io memory = {
        .io = {.size = sizeof memory.io,
               .coded_size = PLEAT_SIZE_UNKNOWN,
               .raw_size = PLEAT_SIZE_UNKNOWN,
               .next = coded.data,
               .end = coded.data,
               .refill = refill_from_memory,
               .write = write_to_memory},
        .limit = coded.data + coded.size,
        .raw = raw,
    };
    *raw = (test_bytes){0};
    const pleat_status status = codec->stream->decode(&call, &memory.io);
    test_call_free(&call);
    return status;
}

size_t test_round_trip(const pleat_codec *codec, int level, const int64_t *options, test_bytes raw)
{
    test_bytes coded;
    test_bytes back;
    if (codec->block != NULL) {
        coded = test_encode_block(codec, level, options, raw);
        back = test_sample(SAMPLE_RANDOM, raw.size, 0);
        ck_assert_int_eq(test_decode_block(codec, coded, back), PLEAT_OK);
    } else {
        coded = test_encode_stream(codec, level, options, raw, codec->block_size);
        ck_assert_int_eq(test_decode_stream(codec, coded, &back), PLEAT_OK);
    }
    ck_assert_uint_eq(back.size, raw.size);
    ck_assert_msg(raw.size == 0 || memcmp(back.data, raw.data, raw.size) == 0,
                  "%zu bytes came back changed at level %d", raw.size, level);
    free(coded.data);
    free(back.data);
    return coded.size;
}

void test_needs_exact_room(const pleat_codec *codec, int level, const int64_t *options,
                           test_bytes raw)
{
    const size_t needed = test_round_trip(codec, level, options, raw);
    pleat_call call = test_call(codec, PLEAT_ENCODE, raw.size, level, options);
    for (size_t capacity = 0; capacity <= needed; capacity++) {
        const test_bytes coded = test_sample(SAMPLE_ZEROS, capacity, 0);
        size_t size = 0;
        ck_assert_int_eq(
            codec->block->encode(&call, raw.data, raw.size, coded.data, capacity, &size),
            capacity < needed ? PLEAT_NO_ROOM : PLEAT_OK);
        free(coded.data);
    }
    test_call_free(&call);
}

uint32_t test_payload_hash(const pleat_codec *codec, const int64_t *options, test_bytes raw)
{
    const test_bytes coded = test_encode_block(codec, 0, options, raw);
    uint32_t hash = 0;
    for (size_t at = 0; at < coded.size; at++)
        hash = hash * 31 + coded.data[at];
    free(coded.data);
    free(raw.data);
    return hash;
}

int test_main(const char *name, TCase *tests)
{
    Suite *suite = suite_create(name);
    tcase_set_timeout(tests, TIMEOUT_SECONDS);
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
