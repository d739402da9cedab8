#include "archiver/read/input/stream_unpacker.h"

#include "archiver/codecs/coder/look_ahead.h"
#include "archiver/codecs/registry/installed.h"
#include "archiver/read/input/module.h"
#include "formats/base/memory_io.h"
#include "formats/streams/codec_io.h"
#include "formats/streams/streams.h"

#include <inttypes.h>

/* The coder wants a codec in the registry's form, so one that is no plugin goes into `own`. */
static const pleat_codec *find_codec(registry *codecs, const stream_format *format,
                                     installed_codec *own, failure *why)
{
    if (format->built_in == NULL && format->module == NULL)
        return registry_find_name(codecs, format->codec, why);
    *own = (installed_codec){.descriptor = {.name = format->codec, .stream = format->built_in}};
    if (format->module != NULL)
        own->descriptor.stream =
            module_find(format->module, STREAM_CODEC_SYMBOL, format->codec, why);
    return own->descriptor.stream != NULL ? &own->descriptor : NULL;
}

static bool unpack_member(registry *codecs, coder *decoder, look_ahead *ahead,
                          const stream_format *format, input *in, sink *to, failure *why)
{
    installed_codec own;
    const pleat_codec *codec = find_codec(codecs, format, &own, why);
    const coded_stream member = {.in = in,
                                 .coded_size = SIZE_UNKNOWN,
                                 .raw_size = SIZE_UNKNOWN,
                                 .is_bare_stream = true,
                                 .ahead = ahead};
    if (codec == NULL)
        return false;
    if (!format->is_gzip)
        return coder_decode_stream(decoder, codec, &member, to, why);
    crc32_sink sums = crc32_sink_to(to);
    return gzip_skip_header(in, why) &&
           coder_decode_stream(decoder, codec, &member, &sums.sink, why) &&
           gzip_check_trailer(in, sums.crc32, sums.size, why);
}

static bool is_only_unchecked(stream_remarks *remarks, const failure *why)
{
    if (why->kind == FAILURE_UNCHECKED)
        remarks->unchecked = *why;
    return why->kind == FAILURE_UNCHECKED;
}

/* Later members are still decoded after zeros that are damage, which is noted in `loss`. */
static bool pass_padding(const stream_format *format, input *in, stream_remarks *remarks,
                         failure *loss, failure *why)
{
    const uint64_t start = input_position(in);
    uint64_t zeros;
    if (!stream_skip_padding(in, &zeros, why))
        return false;
    const span rest = input_at_hand(in);
    /* Zeros in front of other data belong to that data. */
    if (rest.size > 0 && stream_format_of(rest) == NULL && format->zeros != ZEROS_NOWHERE)
        return true;
    const padding_verdict verdict =
        stream_judge_padding(format, zeros, input_position(in), rest.size == 0);
    remarks->doubtful_zeros += verdict == PADDING_DOUBTFUL ? zeros : 0;
    if (verdict == PADDING_DAMAGE && loss->kind == FAILURE_NONE)
        failure_set(loss, FAILURE_DAMAGED,
                    "damaged: at byte %" PRIu64 ", %" PRIu64 " zeros stand where a member should",
                    start, zeros);
    return true;
}

static bool unpack_streams(stream_producer *producer, sink *to, failure *why)
{
    stream_unpacker *self = (stream_unpacker *)producer;
    input *in = self->in;
    stream_remarks *remarks = &self->remarks;
    *remarks = (stream_remarks){0};
    if (!input_fill(in, STREAM_MAGIC_MAX, why))
        return false;
    const stream_format *format = stream_format_of(input_at_hand(in));
    if (format == NULL)
        return fail(
            why, FAILURE_NOT_ARCHIVE, "%s",
            input_at_hand(in).size == 0
                ? "the input is empty"
                : "the input is not .gz, .bz2, .Z, .xz, .zst, .lz4, .lz, .lzo or .lzma data");
    coder decoder = coder_start(self->allowed.memory);
    look_ahead *ahead = look_ahead_new(self->allowed);
    failure loss = {0};
    bool ok = pass_padding(format, in, remarks, &loss, why);
    while (ok && (format = stream_format_of(input_at_hand(in))) != NULL)
        ok = (unpack_member(self->codecs, &decoder, ahead, format, in, to, why) ||
              is_only_unchecked(remarks, why)) &&
             pass_padding(format, in, remarks, &loss, why);
    remarks->has_trailing_data = ok && input_at_hand(in).size > 0;
    look_ahead_free(ahead);
    coder_free(&decoder);
    return loss.kind == FAILURE_NONE ? ok : fail_as(why, &loss);
}

stream_unpacker stream_unpacker_of(registry *codecs, resources allowed, input *in)
{
    return (stream_unpacker){{unpack_streams}, codecs, allowed, .in = in};
}

void stream_remarks_report(const stream_remarks *remarks, report *log)
{
    if (remarks->doubtful_zeros > 0)
        report_warning(log,
                       "%" PRIu64 " zero bytes were taken for padding; data that was wiped "
                       "would look the same",
                       remarks->doubtful_zeros);
    if (remarks->unchecked.kind != FAILURE_NONE)
        report_problem(log, NULL, &remarks->unchecked);
    if (!remarks->has_trailing_data)
        return;
    failure why;
    failure_set(&why, FAILURE_UNSUPPORTED,
                "trailing data follows the compressed stream, and was not read");
    report_problem(log, NULL, &why);
}
