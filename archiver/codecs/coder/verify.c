/* Decodes a piece that was just encoded, in each way that a reader might, and compares.
 *
 * A second coder does that, so that a decoder cannot lean on what its encoder left in the
 * workspace. A piece of a stream means nothing to the decoder in sequence by itself. It is tried
 * inside the shortest stream that can hold it, which puts join() to the test too. That is done for
 * the first piece of each stream, and for any other that decode_piece() does not confirm. */
#include "archiver/codecs/coder/steps.h"
#include "formats/base/memory_io.h"

enum { TEST_STREAM_PIECES = 3 };

typedef struct test_stream {
    sink sink;
    const char *entry_name;
    span expected[TEST_STREAM_PIECES]; /* the content of each piece, less what has been compared */
    size_t count;
    size_t current;
    uint64_t raw_size;
    pleat_joint joint;
    buffer coded;
} test_stream;

size_t verifying_workspace(const method *how, size_t raw_size)
{
    const pleat_stream_codec *stream = method_stream(how);
    uint64_t size = 0;
    if (stream == NULL || stream->decode_piece != NULL)
        size = piece_workspace(how, PLEAT_DECODE, raw_size);
    if (stream != NULL)
        size = max_u64(size, piece_workspace(how, PLEAT_DECODE_STREAM, 0));
    const uint64_t buffers = (stream != NULL ? 2 : 1) * (uint64_t)raw_size;
    return min_size(SIZE_MAX, min_u64(size, INT64_MAX) + buffers);
}

static bool fail_different(failure *why)
{
    return fail(why, FAILURE_FAULTY, "other bytes came back");
}

static bool compare(sink *self, const uint8_t *data, size_t size, failure *why)
{
    test_stream *test = (test_stream *)self;
    while (size > 0 && test->current < test->count) {
        span *rest = &test->expected[test->current];
        span part;
        if (!take_span(rest, min_size(size, rest->size), &part) ||
            memcmp(part.data, data, part.size) != 0)
            return fail_different(why);
        data += part.size;
        size -= part.size;
        test->current += rest->size == 0;
    }
    return size == 0 || fail_different(why);
}

/* Notes a piece whose coded bytes have been appended, and appends what join() puts after it. */
static bool close_piece(test_stream *test, const method *how, const pleat_piece *piece,
                        const uint8_t *raw, failure *why)
{
    if (piece->raw_size > 0)
        test->expected[test->count++] = (span){raw, piece->raw_size};
    test->raw_size += piece->raw_size;
    span follows;
    return join_piece(how, test->entry_name, piece, &test->joint, &follows, why) &&
           buffer_append(&test->coded, follows.data, follows.size, why);
}

static bool add_filler(coder *self, test_stream *test, const method *how, pleat_piece piece,
                       const uint8_t *raw, failure *why)
{
    return coder_encode_piece(self, how, &piece, raw, &test->coded, why) &&
           close_piece(test, how, &piece, raw, why);
}

/* Puts fillers around the piece. The first has its size, as a header may limit match distances. */
static bool build_stream(coder *self, test_stream *test, const method *how,
                         const pleat_piece *piece, const uint8_t *raw, span coded, failure *why)
{
    return ((piece->flags & PLEAT_PIECE_FIRST) ||
            add_filler(self, test, how, piece_of(piece->raw_size, true, false), raw, why)) &&
           buffer_append(&test->coded, coded.data, coded.size, why) &&
           close_piece(test, how, piece, raw, why) &&
           ((piece->flags & PLEAT_PIECE_LAST) ||
            add_filler(self, test, how, piece_of(1, false, true), raw, why));
}

static bool decode_stream(coder *checker, test_stream *test, const method *how, failure *why)
{
    span_source from = span_source_of(span_of_buffer(&test->coded));
    input in = {.from = &from.source};
    const coded_stream stream = {.in = &in,
                                 .coded_size =
                                     how->is_bare_stream ? SIZE_UNKNOWN : test->coded.size,
                                 .raw_size = how->is_bare_stream ? SIZE_UNKNOWN : test->raw_size,
                                 .is_bare_stream = how->is_bare_stream};
    const bool ok = coder_decode_stream(checker, how->codec, &stream, &test->sink, why) &&
                    (test->current == test->count || fail_different(why));
    input_free(&in);
    return ok;
}

static bool verify_in_stream(coder *self, const method *how, const pleat_piece *piece,
                             const uint8_t *raw, span coded, failure *why)
{
    test_stream test = {.sink = {compare}, .entry_name = self->entry_name};
    const bool ok = build_stream(self, &test, how, piece, raw, coded, why) &&
                    decode_stream(self->checker, &test, how, why);
    buffer_free(&test.coded);
    return ok;
}

/* The buffer starts out wrong in every byte, so that a decoder gets no credit for one it skips. */
static bool verify_alone(coder *checker, const method *how, const pleat_piece *piece,
                         const uint8_t *raw, span coded, failure *why)
{
    const size_t size = piece->raw_size;
    if (!buffer_reserve(&checker->block, size, why))
        return false;
    uint8_t *const decoded = checker->block.data;
    for (size_t i = 0; i < size; i++)
        decoded[i] = (uint8_t)~raw[i];
    pleat_piece back = {.size = sizeof back, .flags = piece->flags, .raw_size = size};
    if (!coder_decode_piece(checker, how, &back, coded, decoded, why))
        return false;
    if (size > 0 && memcmp(decoded, raw, size) != 0)
        return fail_different(why);
    return (back.coded_size == coded.size &&
            memcmp(back.note, piece->note, sizeof back.note) == 0) ||
           fail(why, FAILURE_UNSUPPORTED, "the two directions describe the piece differently");
}

static bool verify(coder *self, const method *how, const pleat_piece *piece, const uint8_t *raw,
                   span coded, failure *why)
{
    const pleat_stream_codec *stream = method_stream(how);
    if (stream == NULL)
        return verify_alone(self->checker, how, piece, raw, coded, why);
    if (stream->decode_piece != NULL) {
        /* decode_piece() may decline a piece, but it may not get one wrong. */
        const bool is_confirmed = verify_alone(self->checker, how, piece, raw, coded, why);
        if (is_confirmed ? !(piece->flags & PLEAT_PIECE_FIRST) : why->kind == FAILURE_FAULTY)
            return is_confirmed;
    }
    return verify_in_stream(self, how, piece, raw, coded, why);
}

/* The plugin most likely to be at fault: the first part that is not bundled, or else the codec. */
static const char *suspect_in(const pleat_codec *codec)
{
    const chain_parts parts = codec_parts(codec);
    for (size_t i = 0; i < parts.filter_count; i++) {
        if (!parts.filters[i]->origin.is_bundled)
            return parts.filters[i]->origin.file;
    }
    return codec_installation(parts.codec)->origin.file;
}

bool coder_verify(coder *self, const method *how, const pleat_piece *piece, const uint8_t *raw,
                  span coded, failure *why)
{
    if (how->codec == &store_codec)
        return true;
    if (self->checker == NULL) {
        if ((self->checker = NEW(coder, why)) == NULL)
            return false;
        *self->checker = coder_start(self->memory_limit);
    }
    self->checker->entry_name = self->entry_name;
    if (verify(self, how, piece, raw, coded, why))
        return true;
    const failure cause = *why;
    if (cause.kind != FAILURE_NO_MEMORY)
        failure_set(why, FAILURE_FAULTY,
                    "the method %s is faulty: it cannot decode what it wrote (%s); test it with "
                    "'pleat check-codec %s%s'",
                    how->codec->name, cause.text, suspect_in(how->codec),
                    how->file.size > 0 ? " FILE" : "");
    return false;
}
