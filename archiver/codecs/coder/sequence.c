/* Decoding from start to end: a stream through the SDK's pleat_io, or a run of framed blocks. */
#include "archiver/codecs/coder/look_ahead.h"
#include "archiver/codecs/coder/steps.h"
#include "archiver/codecs/registry/invoke.h"
#include "archiver/pipeline/crash.h"

enum { REFILL_SIZE = 64 << 10 };

typedef struct feed {
    pleat_io io;
    input *in;
    uint64_t left; /* of the coded bytes, counted from the input's position */
    sink *to;
    failure *why;
    bool has_failed;
    look_ahead *ahead;
    const pleat_codec *codec;
} feed;

static void consume_what_was_read(feed *self)
{
    const size_t used = (size_t)(self->io.next - input_at_hand(self->in).data);
    input_consume(self->in, used);
    self->left -= used;
}

static void show_input(feed *self)
{
    const span bytes = input_at_hand(self->in);
    self->io.next = bytes.data;
    self->io.end = bytes.data + min_size(bytes.size, self->left);
}

bool fill_payload(input *in, size_t wanted, uint64_t coded_size, failure *why)
{
    return input_fill(in, wanted, why) &&
           (input_at_hand(in).size >= wanted || coded_size == SIZE_UNKNOWN || fail_truncated(why));
}

static pleat_status refill(pleat_io *io)
{
    feed *self = (feed *)io;
    const crash_site plugin = crash_site_enter(NULL, NULL);
    consume_what_was_read(self);
    self->has_failed =
        self->has_failed ||
        !fill_payload(self->in, min_size(REFILL_SIZE, self->left), io->coded_size, self->why);
    show_input(self);
    crash_site_set(plugin);
    return self->has_failed ? PLEAT_STOPPED : PLEAT_OK;
}

static pleat_status deliver(pleat_io *io, const uint8_t *raw, size_t raw_size)
{
    feed *self = (feed *)io;
    const crash_site plugin = crash_site_enter(NULL, NULL);
    self->has_failed =
        self->has_failed || (raw_size > 0 && !self->to->write(self->to, raw, raw_size, self->why));
    crash_site_set(plugin);
    return self->has_failed ? PLEAT_STOPPED : PLEAT_OK;
}

static int fetch_part(pleat_io *io, pleat_part *part)
{
    feed *self = (feed *)io;
    const crash_site plugin = crash_site_enter(NULL, NULL);
    consume_what_was_read(self);
    const part_source from = {self->codec, plugin.entry, self->in, self->left};
    const bool is_decoded = look_ahead_fetch(self->ahead, &from, part);
    show_input(self);
    crash_site_set(plugin);
    return is_decoded;
}

static bool decode_stream(coder *self, const pleat_codec *codec, const coded_stream *from, sink *to,
                          failure *why)
{
    pleat_call call = {.size = sizeof call, .cpu = self->cpu, .memory_limit = self->memory_limit};
    const size_t workspace_size =
        invoke_workspace_size(codec, AS_STREAM, &call, PLEAT_DECODE_STREAM, 0);
    if (!coder_prepare(self, &call, workspace_size, why))
        return false;
    feed ends = {
        .io = {.size = sizeof ends.io,
               .zip_flags = from->zip_flags,
               .coded_size = from->coded_size,
               .raw_size = from->raw_size,
               .refill = refill,
               .write = deliver,
               .fetch_part = from->ahead != NULL && codec_decodes_parts(codec) ? fetch_part : NULL},
        .in = from->in,
        .left = from->coded_size,
        .to = to,
        .why = why,
        .ahead = from->ahead,
        .codec = codec,
    };
    show_input(&ends);
    const pleat_status status = invoke_decode_stream(codec, &call, &ends.io);
    /* A decoder that runs out of input has taken all of it, and there is no more to be had. */
    if (status == PLEAT_DAMAGED && from->is_bare_stream && ends.io.next == ends.io.end &&
        refill(&ends.io) == PLEAT_OK && ends.io.next == ends.io.end)
        return fail_truncated(why);
    if (ends.has_failed)
        return false;
    if (status == PLEAT_OK || status == PLEAT_UNCHECKED)
        consume_what_was_read(&ends);
    const bool ok = coder_explain(codec->name, &call, status, why);
    if (status == PLEAT_UNCHECKED)
        why->kind = FAILURE_UNCHECKED;
    return ok;
}

static bool decode_blocks(coder *self, const pleat_codec *codec, const coded_stream *from, sink *to,
                          failure *why)
{
    uint64_t coded_left = from->coded_size;
    uint64_t raw_left = from->raw_size;
    for (block_header header = {0}; !header.is_last;) {
        if (!fill_payload(from->in, min_size(BLOCK_HEADER_MAX, coded_left), from->coded_size, why))
            return false;
        span frame = input_at_hand(from->in);
        frame.size = min_size(frame.size, coded_left);
        span rest = frame;
        if (!take_block_header(&rest, &header) || header.raw_size > raw_left ||
            header.raw_size > codec_max_block_size(codec) ||
            frame.size - rest.size + header.coded_size > coded_left)
            return fail(why, FAILURE_DAMAGED, "damaged %s data: a block's size is impossible",
                        codec->name);
        pleat_piece piece = piece_of(header.raw_size, false, header.is_last);
        if (!coder_may_use(self, header.raw_size, why) ||
            !input_take(from->in, frame.size - rest.size + header.coded_size, &frame, why) ||
            !buffer_reserve(&self->block, header.raw_size, why) ||
            !coder_decode(self, codec, &piece, frame, self->block.data, why) ||
            !to->write(to, self->block.data, header.raw_size, why))
            return false;
        coded_left -= frame.size;
        raw_left -= header.raw_size;
    }
    return true;
}

bool coder_decode_stream(coder *self, const pleat_codec *codec, const coded_stream *from, sink *to,
                         failure *why)
{
    if (codec_uses_blocks(codec) && !from->is_bare_stream)
        return decode_blocks(self, codec, from, to, why);
    if (codec->stream == NULL)
        return fail(why, FAILURE_UNSUPPORTED, "the plugin for %s reads no streams", codec->name);
    const crash_site caller = crash_site_set((crash_site){.entry = self->entry_name});
    const bool ok = decode_stream(self, codec, from, to, why);
    crash_site_set(caller);
    return ok;
}
