#include "archiver/codecs/registry/invoke.h"

#include "archiver/pipeline/crash.h"

static crash_site enter(const pleat_codec *codec)
{
    return crash_site_enter(codec_installation(codec)->origin.file, codec->name);
}

static pleat_status leave(crash_site caller, pleat_status status)
{
    crash_site_set(caller);
    return status;
}

static pleat_status check_size(pleat_call *call, pleat_status status, uint64_t reported,
                               uint64_t limit)
{
    if (status != PLEAT_OK || reported <= limit)
        return status;
    return pleat_fail(call, PLEAT_UNSUPPORTED, "the plugin reports more bytes than there are");
}

size_t invoke_workspace_size(const pleat_codec *codec, codec_form form, const pleat_call *call,
                             pleat_task task, size_t raw_size)
{
    size_t (*const ask)(const pleat_call *, pleat_task, size_t) =
        form == AS_STREAM ? codec->stream->workspace_size : codec->block->workspace_size;
    const crash_site caller = enter(codec);
    const size_t size = ask != NULL ? ask(call, task, raw_size) : 0;
    crash_site_set(caller);
    return size;
}

pleat_status invoke_encode(const pleat_codec *codec, pleat_call *call, span raw, uint8_t *coded,
                           size_t capacity, size_t *coded_size)
{
    const crash_site caller = enter(codec);
    const pleat_status status =
        codec->block->encode(call, raw.data, raw.size, coded, capacity, coded_size);
    return leave(caller, check_size(call, status, *coded_size, capacity));
}

pleat_status invoke_decode(const pleat_codec *codec, pleat_call *call, span coded, uint8_t *raw,
                           size_t raw_size)
{
    const crash_site caller = enter(codec);
    return leave(caller, codec->block->decode(call, coded.data, coded.size, raw, raw_size));
}

pleat_status invoke_encode_piece(const pleat_codec *codec, pleat_call *call, pleat_piece *piece,
                                 const uint8_t *raw, uint8_t *coded, size_t capacity)
{
    const crash_site caller = enter(codec);
    const pleat_status status = codec->stream->encode_piece(call, piece, raw, coded, capacity);
    return leave(caller, check_size(call, status, piece->coded_size, capacity));
}

void invoke_decode_pieces(const pleat_codec *codec, pleat_call *call,
                          pleat_piece_task *const *tasks, size_t count)
{
    const crash_site caller = enter(codec);
    codec->stream->decode_pieces(call, tasks, count);
    crash_site_set(caller);
}

pleat_status invoke_decode_piece(const pleat_codec *codec, pleat_call *call, pleat_piece *piece,
                                 span coded, uint8_t *raw)
{
    const crash_site caller = enter(codec);
    const pleat_status status =
        codec->stream->decode_piece(call, piece, coded.data, coded.size, raw);
    return leave(caller, check_size(call, status, piece->coded_size, coded.size));
}

pleat_status invoke_decode_stream(const pleat_codec *codec, pleat_call *call, pleat_io *io)
{
    const crash_site caller = enter(codec);
    return leave(caller, codec->stream->decode(call, io));
}

pleat_status invoke_measure_part(const pleat_codec *codec, pleat_call *call, pleat_part *part,
                                 span coded)
{
    const crash_site caller = enter(codec);
    return leave(caller, codec->stream->measure_part(call, part, coded.data, coded.size));
}

pleat_status invoke_decode_part(const pleat_codec *codec, pleat_call *call, pleat_part *part,
                                const uint8_t *coded, uint8_t *raw)
{
    const pleat_part measured = *part;
    const crash_site caller = enter(codec);
    pleat_status status = codec->stream->decode_part(call, part, coded, raw);
    status = check_size(call, status, part->bits, measured.bits);
    return leave(caller, check_size(call, status, part->raw_size, measured.raw_size));
}

pleat_status invoke_join(const pleat_codec *codec, pleat_call *call, const pleat_piece *piece,
                         pleat_joint *joint)
{
    const crash_site caller = enter(codec);
    const pleat_status status = codec->stream->join(call, piece, joint);
    return leave(caller, check_size(call, status, joint->length, sizeof joint->bytes));
}

bool invoke_recognise(const recognising_part *part, pleat_file *file, span head)
{
    const crash_site caller = crash_site_enter(part->origin.file, part->name);
    const bool is_recognised = part->calls->recognise(file, head.data, head.size) != 0;
    crash_site_set(caller);
    return is_recognised;
}

size_t invoke_filter_workspace_size(const installed_filter *filter, size_t size)
{
    size_t (*const ask)(size_t) = filter->filter->workspace_size;
    const crash_site caller = crash_site_enter(filter->origin.file, filter->filter->name);
    const size_t needed = ask != NULL ? ask(size) : 0;
    crash_site_set(caller);
    return needed;
}

pleat_status invoke_filter(const installed_filter *filter, filter_direction direction,
                           pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size)
{
    const pleat_filter *own = filter->filter;
    cursor->size = sizeof *cursor;
    cursor->unfinished = 0;
    const crash_site caller = crash_site_enter(filter->origin.file, own->name);
    const pleat_status status =
        (direction == FILTER_ENCODE ? own->encode : own->decode)(call, cursor, data, size);
    return leave(
        caller, check_size(call, status, cursor->unfinished, min_size(size, PLEAT_MAX_UNFINISHED)));
}

static crash_site enter_unwrapper(const installed_unwrapper *unwrapper)
{
    return crash_site_enter(unwrapper->origin.file, unwrapper->calls->name);
}

size_t invoke_unwrapper_workspace_size(const installed_unwrapper *unwrapper, size_t size)
{
    size_t (*const ask)(size_t) = unwrapper->calls->workspace_size;
    const crash_site caller = enter_unwrapper(unwrapper);
    const size_t needed = ask != NULL ? ask(size) : 0;
    crash_site_set(caller);
    return needed;
}

pleat_status invoke_cut(const installed_unwrapper *unwrapper, pleat_call *call, span raw,
                        pleat_cut *cut)
{
    const crash_site caller = enter_unwrapper(unwrapper);
    return leave(caller, unwrapper->calls->cut(call, raw.data, raw.size, cut));
}

pleat_status invoke_unwrap(const installed_unwrapper *unwrapper, pleat_call *call, span raw,
                           pleat_segment *segment)
{
    const crash_site caller = enter_unwrapper(unwrapper);
    return leave(caller, unwrapper->calls->unwrap(call, raw.data, raw.size, segment));
}

pleat_status invoke_rebuild(const installed_unwrapper *unwrapper, pleat_call *call, span recipe,
                            span inner, uint8_t *raw, size_t raw_size)
{
    const crash_site caller = enter_unwrapper(unwrapper);
    return leave(caller, unwrapper->calls->rebuild(call, recipe.data, recipe.size, inner.data,
                                                   inner.size, raw, raw_size));
}
