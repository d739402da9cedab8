#include "archiver/conformance/specimen.h"

#include "archiver/conformance/feed.h"
#include "formats/blocks.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { CAPACITY_SLACK = 4096 };

size_t largest_block(const rig *test)
{
    return (size_t)max_u64(codec_max_block_size(test->codec), BLOCK_SIZE_MIN);
}

void specimen_describe(const rig *test, const specimen *sample, const char *format, ...)
{
    char detail[LOG_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    char pieces[48] = "";
    if (test->as_stream && test->piece_size != 0)
        snprintf(pieces, sizeof pieces, " in pieces of %zu", test->piece_size);
    rig_describe(test, "%zu %s of %s%s%s", sample->raw.size,
                 sample->raw.size == 1 ? "byte" : "bytes", sample->name, pieces, detail);
}

static pleat_status encode_pieces(rig *test, specimen *sample)
{
    const size_t step = min_size(test->piece_size, largest_block(test));
    sample->piece_count =
        step == 0 ? 1 : min_size(SPECIMEN_MAX_PIECES, sample->raw.size / step + 1);
    pleat_joint joint = {.size = sizeof joint};
    pleat_status status = PLEAT_OK;
    for (size_t i = 0; i < sample->piece_count && status == PLEAT_OK; i++) {
        const bool last = i + 1 == sample->piece_count;
        pleat_piece *piece = &sample->pieces[i];
        *piece = piece_of(last ? sample->raw.size - i * step : step, i == 0, last);
        status = rig_encode_piece(test, piece, sample->raw.data + i * step,
                                  2 * piece->raw_size + CAPACITY_SLACK, &sample->coded);
        rig_require(test, status != PLEAT_NO_ROOM,
                    "encode_piece() found no room in 2 * raw_size + 4096 bytes");
        if (status == PLEAT_OK)
            status = rig_join(test, piece, &joint, &sample->coded);
        sample->piece_ends[i] = sample->coded.size;
    }
    return status;
}

static bool has_default_options(const rig *test)
{
    const rig defaults = rig_start(test->log, test->codec, test->as_stream, test->cpu);
    return memcmp(test->options, defaults.options, sizeof defaults.options) == 0;
}

specimen specimen_taking(rig *test, const char *name, buffer raw, const char *detail)
{
    /* A part gets the room that the host gives it, so that "accepted" means the same here. */
    const size_t capacity = rig_has_file(test) ? raw.size - 1 : 4 * raw.size + CAPACITY_SLACK;
    specimen sample = {.name = name, .raw = raw};
    specimen_describe(test, &sample, "%s", detail);
    sample.status = test->as_stream ? encode_pieces(test, &sample)
                                    : rig_encode_block(test, sample.raw, capacity, &sample.coded);
    const bool options_clash = sample.status == PLEAT_UNSUPPORTED && !has_default_options(test);
    rig_require(test, sample.status == PLEAT_OK || sample.status == PLEAT_NO_ROOM || options_clash,
                "the encoder failed: %s", test->message);
    return sample;
}

specimen specimen_make(rig *test, sample_kind kind, size_t size)
{
    const buffer raw = sample_make(test, kind, min_size(size, largest_block(test)));
    test->file = (pleat_file){0};
    return specimen_taking(test, sample_name(kind), raw, "");
}

specimen specimen_of(rig *test, const char *name, buffer raw, const char *detail)
{
    buffer copy = {0};
    rig_append(test, &copy, raw.data, raw.size);
    return specimen_taking(test, name, copy, detail);
}

specimen specimen_read(rig *test, const char *path, uint64_t offset, size_t size)
{
    test->file = (pleat_file){0};
    sample_file file = sample_file_open(test, path);
    rig_require(test, offset < file.disk_size, "the sample %s has shrunk", path);
    const buffer raw = sample_file_read(test, &file, offset, min_size(size, largest_block(test)));
    sample_file_close(&file);
    char detail[48] = "";
    if (offset > 0)
        snprintf(detail, sizeof detail, " from byte %" PRIu64 " on", offset);
    return specimen_taking(test, path, raw, detail);
}

specimen specimen_cut(rig *test, const char *name, cut_input input, const char *detail)
{
    specimen sample = {.name = name, .apart = {.input = input}};
    specimen_describe(test, &(specimen){.name = name, .raw = input.shown}, "%s", detail);
    sample.status = rig_cut(test, &sample.apart);
    rig_append(test, &sample.raw, input.shown.data, sample.apart.raw_size);
    return sample;
}

void specimen_unwrap(rig *test, specimen *sample, const char *detail)
{
    if (sample->status != PLEAT_OK)
        return;
    specimen_describe(test, sample, "%s", detail);
    sample->status = rig_unwrap(test, &sample->apart);
}

static specimen unwrap_again(rig *test, const specimen *reference, const char *detail)
{
    const cut_input *given = &reference->apart.input;
    cut_input copy = {.is_last = given->is_last};
    rig_append(test, &copy.shown, given->shown.data, given->shown.size);
    rig_append(test, &copy.state, given->state.data, given->state.size);
    specimen again = specimen_cut(test, reference->name, copy, detail);
    specimen_unwrap(test, &again, detail);
    rig_require(test, same_segments(&again.apart, &reference->apart),
                "cut() and unwrap() gave other results than before");
    return again;
}

specimen specimen_repeat(rig *test, const specimen *reference, const char *detail)
{
    if (test->unwrapper != NULL)
        return unwrap_again(test, reference, detail);
    const specimen again = specimen_of(test, reference->name, reference->raw, detail);
    rig_require(test,
                again.status == reference->status && same_bytes(again.coded, reference->coded),
                "the encoder gave other bytes than before");
    return again;
}

void specimen_free(specimen *sample)
{
    segment_free(&sample->apart);
    buffer_free(&sample->raw);
    buffer_free(&sample->coded);
}

pleat_status decode_payload(rig *test, buffer coded, size_t raw_size, buffer *raw)
{
    if (!test->as_stream)
        return rig_decode_block(test, coded, raw_size, raw);
    feed source = feed_entry(coded, raw_size);
    return rig_decode_stream(test, &source, raw);
}

/* Decodes one piece from `coded`, whose remainder must be what join() adds. */
static pleat_status decode_one_piece(rig *test, pleat_piece *piece, pleat_joint *joint,
                                     buffer coded, buffer *raw)
{
    pleat_status status = rig_decode_piece(test, piece, coded, raw);
    if (status != PLEAT_OK)
        return status;
    buffer added = {0};
    status = rig_join(test, piece, joint, &added);
    const buffer rest = {coded.data + piece->coded_size, coded.size - piece->coded_size, 0};
    if (status == PLEAT_OK && !same_bytes(added, rest)) {
        snprintf(test->message, sizeof test->message,
                 "its coded_size or its note is not that of encode_piece()");
        status = PLEAT_DAMAGED;
    }
    buffer_free(&added);
    return status;
}

pleat_status decode_by_pieces(rig *test, const specimen *sample, buffer coded, buffer *raw)
{
    if (!test->as_stream || test->codec->stream->decode_piece == NULL)
        return PLEAT_UNSUPPORTED;
    pleat_joint joint = {.size = sizeof joint};
    pleat_status status = PLEAT_OK;
    for (size_t i = 0, start = 0; i < sample->piece_count && status == PLEAT_OK; i++) {
        pleat_piece piece = {.size = sizeof piece,
                             .flags = sample->pieces[i].flags,
                             .raw_size = sample->pieces[i].raw_size};
        const size_t end = min_size(sample->piece_ends[i], coded.size);
        status = decode_one_piece(test, &piece, &joint,
                                  (buffer){coded.data + start, end - start, 0}, raw);
        start = end;
    }
    return status;
}

void compare_parts_with_stream(rig *test, buffer coded, size_t raw_size)
{
    if (!test->as_stream || !codec_decodes_parts(test->codec))
        return;
    buffer by_parts = {0};
    buffer in_sequence = {0};
    feed source = feed_entry(coded, raw_size);
    const pleat_status status = rig_decode_stream(test, &source, &in_sequence);
    source.offers_parts = true;
    rig_require(test,
                rig_decode_stream(test, &source, &by_parts) == status &&
                    (status == PLEAT_STOPPED || same_bytes(by_parts, in_sequence)),
                "decode() gives another result with fetch_part() than without");
    buffer_free(&by_parts);
    buffer_free(&in_sequence);
}

static void require_sample(const rig *test, const char *function, buffer raw, buffer back)
{
    rig_require(test, back.size == raw.size, "%s gave %zu bytes instead of %zu", function,
                back.size, raw.size);
    for (size_t at = 0; at < raw.size; at++)
        rig_require(test, back.data[at] == raw.data[at],
                    "%s gave 0x%02X instead of 0x%02X at byte %zu", function, back.data[at],
                    raw.data[at], at);
}

static void verify_segment(rig *test, const specimen *sample)
{
    buffer back = {0};
    const pleat_status status =
        rig_rebuild(test, sample->apart.recipe, sample->apart.inner, sample->raw.size, &back);
    rig_require(test, status == PLEAT_OK, "rebuild() refused what unwrap() gave: %s",
                test->message);
    require_sample(test, "rebuild()", sample->raw, back);
    buffer_free(&back);
}

static void verify_payload(rig *test, const specimen *sample)
{
    buffer back = {0};
    pleat_status status = decode_payload(test, sample->coded, sample->raw.size, &back);
    rig_require(test, status != PLEAT_STOPPED, "decode() gave more than the %zu bytes coded",
                sample->raw.size);
    rig_require(test, status == PLEAT_OK, "decode() refused the encoder's output: %s",
                test->message);
    require_sample(test, "decode()", sample->raw, back);
    compare_parts_with_stream(test, sample->coded, sample->raw.size);

    back.size = 0;
    status = decode_by_pieces(test, sample, sample->coded, &back);
    rig_require(test, status == PLEAT_OK || status == PLEAT_UNSUPPORTED,
                "decode_piece() failed on the encoder's output: %s", test->message);
    if (status == PLEAT_OK)
        require_sample(test, "decode_piece()", sample->raw, back);
    buffer_free(&back);
}

void specimen_verify(rig *test, const specimen *sample)
{
    if (sample->status == PLEAT_OK)
        (test->unwrapper != NULL ? verify_segment : verify_payload)(test, sample);
}
