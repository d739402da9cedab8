#include "archiver/codecs/registry/chain.h"

#include "archiver/codecs/registry/invoke.h"
#include "formats/base/buffer.h"

#include <stdio.h>

enum {
    WORKSPACE_ALIGNMENT = 64,
    /* A varint holds 63 bits, so an option is two: its low and its high half. */
    PREFIX_MAX = (CHAIN_MAX_FILTERS * (2 + 2 * CODEC_MAX_OPTIONS) + 1) * VARINT_MAX_SIZE
};

static codec_form form_of(const pleat_codec *codec)
{
    return codec_uses_blocks(codec) ? AS_BLOCKS : AS_STREAM;
}

/* The encoder's workspace starts with a copy of the block, for the filters to work on. */
static size_t room_for_copy(size_t raw_size)
{
    return (raw_size + WORKSPACE_ALIGNMENT - 1) / WORKSPACE_ALIGNMENT * WORKSPACE_ALIGNMENT;
}

static size_t codec_workspace_size(const pleat_codec *codec, const pleat_call *call,
                                   pleat_task task, size_t raw_size)
{
    if (task == PLEAT_ENCODE || codec_uses_blocks(codec))
        return invoke_workspace_size(codec, form_of(codec), call, task, raw_size);
    const size_t for_stream = invoke_workspace_size(codec, AS_STREAM, call, PLEAT_DECODE_STREAM, 0);
    if (codec->stream->decode_piece == NULL)
        return for_stream;
    return (size_t)max_u64(for_stream,
                           invoke_workspace_size(codec, AS_STREAM, call, task, raw_size));
}

size_t chain_workspace_size(const chain_parts *chain, const pleat_call *call, pleat_task task,
                            size_t raw_size)
{
    size_t size = codec_workspace_size(chain->codec, call, task, raw_size);
    for (size_t i = 0; i < chain->filter_count; i++)
        size = (size_t)max_u64(size, invoke_filter_workspace_size(chain->filters[i], raw_size));
    if (task == PLEAT_ENCODE && __builtin_add_overflow(size, room_for_copy(raw_size), &size))
        return SIZE_MAX;
    return size;
}

static pleat_status run_filter(const installed_filter *filter, filter_direction direction,
                               pleat_call *call, const int64_t *options, uint8_t *data, size_t size)
{
    pleat_call own = *call;
    own.level = 0;
    own.file = NULL;
    own.options = options;
    pleat_cursor cursor = {0};
    const pleat_status status = invoke_filter(filter, direction, &own, &cursor, data, size);
    if (status != PLEAT_OK)
        memcpy(call->message, own.message, sizeof call->message);
    return status;
}

static uint8_t *put_prefix(uint8_t *to, const chain_parts *chain, const int64_t *options)
{
    for (size_t i = 0; i < chain->filter_count; i++) {
        const pleat_filter *filter = chain->filters[i]->filter;
        const int64_t *values = options + chain_first_option(chain, i);
        const size_t count = option_count(filter->options);
        to = put_varint(put_varint(to, filter->id), count);
        for (size_t k = 0; k < count; k++)
            to = put_varint(put_varint(to, (uint32_t)values[k]), (uint64_t)values[k] >> 32);
    }
    return put_varint(to, chain->codec->id);
}

static pleat_status encode_filtered(const pleat_codec *codec, pleat_call *call, span filtered,
                                    uint8_t *coded, size_t capacity, size_t *coded_size)
{
    if (codec_uses_blocks(codec))
        return invoke_encode(codec, call, filtered, coded, capacity, coded_size);
    pleat_piece piece = piece_of(filtered.size, true, true);
    const pleat_status status = invoke_encode_piece(codec, call, &piece, filtered.data, coded,
                                                    piece_capacity(filtered.size));
    *coded_size = piece.coded_size;
    return status == PLEAT_OK && piece.coded_size > capacity ? PLEAT_NO_ROOM : status;
}

size_t chain_encoding_room(const chain_parts *chain, size_t raw_size)
{
    return PREFIX_MAX + (codec_uses_blocks(chain->codec) ? raw_size : piece_capacity(raw_size));
}

pleat_status chain_encode(const chain_parts *chain, pleat_call *call, span raw, uint8_t *coded,
                          size_t *coded_size)
{
    const size_t capacity = raw.size - 1;
    const size_t prefix_size = (size_t)(put_prefix(coded, chain, call->options) - coded);
    if (prefix_size >= capacity)
        return PLEAT_NO_ROOM;

    uint8_t *const copy = memcpy(call->workspace, raw.data, raw.size);
    call->workspace = copy + room_for_copy(raw.size);
    call->workspace_size -= room_for_copy(raw.size);
    pleat_status status = PLEAT_OK;
    for (size_t i = 0; i < chain->filter_count && status == PLEAT_OK; i++)
        status = run_filter(chain->filters[i], FILTER_ENCODE, call,
                            call->options + chain_first_option(chain, i), copy, raw.size);
    if (status != PLEAT_OK)
        return status;
    status = encode_filtered(chain->codec, call, (span){copy, raw.size}, coded + prefix_size,
                             capacity - prefix_size, coded_size);
    *coded_size += prefix_size;
    return status;
}

static pleat_status bad_prefix(pleat_call *call)
{
    return pleat_fail(call, PLEAT_DAMAGED, "a block's settings cannot be read");
}

static pleat_status mismatch(pleat_call *call, const char *name, const char *what)
{
    snprintf(call->message, sizeof call->message,
             "the installed '%s' does not have the %s that the block asks for: either another "
             "plugin or version wrote it, or it is corrupt",
             name, what);
    return PLEAT_UNSUPPORTED;
}

static pleat_status take_id(span *coded, pleat_call *call, const char *name, uint32_t expected)
{
    uint64_t id;
    if (!take_varint(coded, &id))
        return bad_prefix(call);
    return id == expected ? PLEAT_OK : mismatch(call, name, "ID");
}

static pleat_status take_options(span *coded, pleat_call *call, const pleat_filter *filter,
                                 int64_t values[CODEC_MAX_OPTIONS])
{
    uint64_t given;
    if (!take_varint(coded, &given) || given > CODEC_MAX_OPTIONS)
        return bad_prefix(call);
    const size_t count = option_count(filter->options);
    if (given > count)
        return mismatch(call, filter->name, "options");
    for (size_t i = 0; i < count; i++) {
        const pleat_option *option = filter->options[i];
        uint64_t low = 0;
        uint64_t high = 0;
        if (i < given &&
            (!take_varint(coded, &low) || !take_varint(coded, &high) || (low | high) > UINT32_MAX))
            return bad_prefix(call);
        values[i] = i < given ? (int64_t)(high << 32 | low) : option->default_value;
        if (values[i] < option->min || values[i] > option->max)
            return mismatch(call, filter->name, "options");
    }
    return PLEAT_OK;
}

/* The input and output of a stream that is all in memory, and must fill a block exactly. */
typedef struct block_io {
    pleat_io io;
    uint8_t *raw;
    size_t room;
    bool has_overflowed;
} block_io;

static pleat_status nothing_to_refill(pleat_io *io)
{
    (void)io;
    return PLEAT_OK;
}

static pleat_status fill_block(pleat_io *io, const uint8_t *raw, size_t raw_size)
{
    block_io *self = (block_io *)io;
    self->has_overflowed |= raw_size > self->room;
    if (self->has_overflowed)
        return PLEAT_STOPPED;
    if (raw_size > 0)
        memcpy(self->raw, raw, raw_size);
    self->raw += raw_size;
    self->room -= raw_size;
    return PLEAT_OK;
}

static pleat_status decode_whole_stream(const pleat_codec *codec, pleat_call *call, span coded,
                                        uint8_t *raw, size_t raw_size)
{
    pleat_piece piece = piece_of(raw_size, true, true);
    if (codec->stream->decode_piece != NULL &&
        invoke_decode_piece(codec, call, &piece, coded, raw) == PLEAT_OK)
        return PLEAT_OK;
    block_io ends = {.io = {.size = sizeof ends.io,
                            .coded_size = coded.size,
                            .raw_size = raw_size,
                            .next = coded.data,
                            .end = coded.data + coded.size,
                            .refill = nothing_to_refill,
                            .write = fill_block},
                     .raw = raw,
                     .room = raw_size};
    const pleat_status status = invoke_decode_stream(codec, call, &ends.io);
    if (ends.has_overflowed || (status == PLEAT_OK && ends.room > 0))
        return pleat_fail(call, PLEAT_DAMAGED, "a block does not have the size that it states");
    return status;
}

pleat_status chain_decode(const chain_parts *chain, pleat_call *call, span coded, uint8_t *raw,
                          size_t raw_size)
{
    int64_t options[CHAIN_MAX_FILTERS][CODEC_MAX_OPTIONS];
    const pleat_codec *codec = chain->codec;
    pleat_status status = PLEAT_OK;
    for (size_t i = 0; i < chain->filter_count && status == PLEAT_OK; i++) {
        const pleat_filter *filter = chain->filters[i]->filter;
        status = take_id(&coded, call, filter->name, filter->id);
        if (status == PLEAT_OK)
            status = take_options(&coded, call, filter, options[i]);
    }
    if (status == PLEAT_OK)
        status = take_id(&coded, call, codec->name, codec->id);
    if (status != PLEAT_OK)
        return status;
    status = codec_uses_blocks(codec) ? invoke_decode(codec, call, coded, raw, raw_size)
                                      : decode_whole_stream(codec, call, coded, raw, raw_size);
    for (size_t i = chain->filter_count; i-- > 0 && status == PLEAT_OK;)
        status = run_filter(chain->filters[i], FILTER_DECODE, call, options[i], raw, raw_size);
    return status;
}
