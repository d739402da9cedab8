#include "archiver/conformance/feed.h"

enum { REFILL_SIZE = 64 << 10, OUTPUT_SLACK = 64 << 10 };

typedef struct feeder {
    pleat_io io; /* first, so that the callbacks find the rest */
    rig *test;
    guarded_call guard;
    const feed *source;
    size_t window_start; /* where in the input the guarded copy begins */
    buffer *raw;
    buffer part; /* what the latest fetch_part() gave */
    bool stopped;
} feeder;

feed feed_entry(buffer coded, size_t raw_size)
{
    return (feed){.input = coded,
                  .coded_size = coded.size,
                  .raw_size = raw_size,
                  .output_limit = raw_size + OUTPUT_SLACK};
}

static size_t position(const feeder *host)
{
    const guarded *window = &host->guard.buffers[ROLE_INPUT];
    const uintptr_t offset = (uintptr_t)host->io.next - (uintptr_t)window->data;
    rig_require(host->test, offset <= window->size,
                "decode() moved io->next outside the input at hand");
    return host->window_start + offset;
}

static void move_window(feeder *host, size_t start, size_t wanted)
{
    const buffer input = host->source->input;
    const size_t size = min_size(input.size - start, wanted);
    host->window_start = start;
    host->io.next =
        call_set_input(host->test, &host->guard, size > 0 ? input.data + start : NULL, size);
    host->io.end = host->io.next + size;
}

static pleat_status refill(pleat_io *io)
{
    feeder *host = (feeder *)io;
    const size_t start = position(host);
    host->stopped |= host->source->refill_fails;
    if (host->stopped)
        return PLEAT_STOPPED;
    move_window(host, start, REFILL_SIZE);
    return PLEAT_OK;
}

static pleat_status take_output(pleat_io *io, const uint8_t *raw, size_t raw_size)
{
    feeder *host = (feeder *)io;
    host->stopped |= raw_size > host->source->output_limit - host->raw->size;
    if (host->stopped)
        return PLEAT_STOPPED;
    rig_append(host->test, host->raw, raw, raw_size);
    return PLEAT_OK;
}

static int fetch_part(pleat_io *io, pleat_part *part)
{
    feeder *host = (feeder *)io;
    const size_t start = position(host);
    const buffer input = host->source->input;
    const size_t at_hand = (size_t)(io->end - io->next);
    host->part.size = 0;
    const bool is_decoded =
        start < input.size &&
        rig_decode_part(host->test, part, (span){input.data + start, input.size - start},
                        &host->part);
    call_make_current(host->test, &host->guard);
    part->raw = host->part.data;
    move_window(host, start, max_u64(at_hand, is_decoded ? part_coded_size(part) : 0));
    return is_decoded;
}

pleat_status rig_decode_stream(rig *test, feed *source, buffer *raw)
{
    feeder host = {
        .io = {.size = sizeof host.io,
               .zip_flags = source->zip_flags,
               .coded_size = source->coded_size,
               .raw_size = source->raw_size,
               .refill = refill,
               .write = take_output,
               .fetch_part = source->offers_parts ? fetch_part : NULL},
        .test = test,
        .source = source,
        .raw = raw,
    };
    call_prepare(test, &host.guard, "decode()", PLEAT_DECODE_STREAM, 0);
    move_window(&host, 0, source->at_hand);
    const pleat_status status = test->codec->stream->decode(&host.guard.call, &host.io);
    rig_require(test, !host.stopped || status == PLEAT_STOPPED,
                "decode() did not pass on the failure of a callback");
    if (status == PLEAT_OK)
        source->consumed = position(&host);
    call_finish(test, &host.guard, status, host.stopped ? PLEAT_STOPPED : PLEAT_OK);
    buffer_free(&host.part);
    return status;
}
