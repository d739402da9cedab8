/* Encodes or decodes one piece: a part of a stream, or a block in the host's frame. */
#include "archiver/codecs/coder/steps.h"
#include "archiver/codecs/registry/chain.h"
#include "archiver/codecs/registry/invoke.h"
#include "archiver/pipeline/crash.h"

const pleat_stream_codec *method_stream(const method *how)
{
    return how->is_bare_stream || !codec_uses_blocks(how->codec) ? how->codec->stream : NULL;
}

bool codec_decodes_pieces(const pleat_codec *codec)
{
    return codec_uses_blocks(codec) || codec->stream->decode_piece != NULL;
}

size_t piece_workspace(const method *how, pleat_task task, size_t raw_size)
{
    const pleat_call call = {.size = sizeof call,
                             .cpu = cpu_features(),
                             .level = task == PLEAT_ENCODE ? how->level : 0,
                             .options = task == PLEAT_ENCODE ? how->options : NULL,
                             .memory_limit = UINT64_MAX};
    if (codec_is_chain(how->codec))
        return chain_workspace_size(&codec_installation(how->codec)->chain, &call, task, raw_size);
    return invoke_workspace_size(how->codec, method_stream(how) != NULL ? AS_STREAM : AS_BLOCKS,
                                 &call, task, raw_size);
}

size_t decoding_workspace(const pleat_codec *codec, size_t raw_size)
{
    const method how = {.codec = codec};
    return codec_decodes_pieces(codec) ? piece_workspace(&how, PLEAT_DECODE, raw_size)
                                       : piece_workspace(&how, PLEAT_DECODE_STREAM, 0);
}

static void frame_block(pleat_piece *piece, span body, uint8_t *out)
{
    const block_header header = {piece->raw_size, body.size, piece->flags & PLEAT_PIECE_LAST};
    uint8_t *const after_header = put_block_header(out, header);
    memmove(after_header, body.data, body.size);
    piece->coded_size = (size_t)(after_header - out) + body.size;
}

bool append_stored_block(pleat_piece *piece, const uint8_t *raw, buffer *out, failure *why)
{
    if (!buffer_reserve(out, BLOCK_HEADER_MAX + piece->raw_size, why))
        return false;
    frame_block(piece, (span){raw, piece->raw_size}, out->data + out->size);
    out->size += piece->coded_size;
    return true;
}

/* The header's length depends on the result, so the block is coded a little further on. */
static pleat_status encode_block(const pleat_codec *codec, pleat_call *call, pleat_piece *piece,
                                 span raw, uint8_t *out)
{
    uint8_t *const coded = out + BLOCK_HEADER_MAX;
    size_t size = 0;
    const pleat_status status =
        codec_is_chain(codec)
            ? chain_encode(&codec_installation(codec)->chain, call, raw, coded, &size)
            : invoke_encode(codec, call, raw, coded, raw.size - 1, &size);
    if (status != PLEAT_OK && status != PLEAT_NO_ROOM)
        return status;
    frame_block(piece, status == PLEAT_OK ? (span){coded, size} : raw, out);
    return PLEAT_OK;
}

static size_t room_for_block(const pleat_codec *codec, size_t raw_size)
{
    if (codec_is_chain(codec))
        return BLOCK_HEADER_MAX + chain_encoding_room(&codec_installation(codec)->chain, raw_size);
    return BLOCK_HEADER_MAX + raw_size;
}

static bool encode(coder *self, const method *how, pleat_piece *piece, const uint8_t *raw,
                   buffer *out, failure *why)
{
    const bool is_stream = method_stream(how) != NULL;
    const size_t capacity =
        is_stream ? piece_capacity(piece->raw_size) : room_for_block(how->codec, piece->raw_size);
    pleat_call call = {.level = how->level,
                       .options = how->options,
                       .file = how->file.size > 0 ? &how->file : NULL};
    if (!coder_prepare(self, &call, piece_workspace(how, PLEAT_ENCODE, piece->raw_size), why) ||
        !buffer_reserve(out, capacity, why))
        return false;
    uint8_t *const coded = out->data + out->size;
    const pleat_status status =
        is_stream ? invoke_encode_piece(how->codec, &call, piece, raw, coded, capacity)
                  : encode_block(how->codec, &call, piece, (span){raw, piece->raw_size}, coded);
    if (status == PLEAT_OK)
        out->size += piece->coded_size;
    return coder_explain(how->codec->name, &call, status, why);
}

bool coder_encode_piece(coder *self, const method *how, pleat_piece *piece, const uint8_t *raw,
                        buffer *out, failure *why)
{
    const crash_site caller = crash_site_set((crash_site){.entry = self->entry_name});
    const bool ok = encode(self, how, piece, raw, out, why);
    crash_site_set(caller);
    return ok;
}

static pleat_status decode_block(const pleat_codec *codec, pleat_call *call, pleat_piece *piece,
                                 span coded, uint8_t *raw)
{
    block_header header;
    span rest = coded;
    span body;
    if (!take_block_header(&rest, &header) || !take_span(&rest, header.coded_size, &body) ||
        header.raw_size != piece->raw_size ||
        header.is_last != ((piece->flags & PLEAT_PIECE_LAST) != 0))
        return pleat_fail(call, PLEAT_DAMAGED, "a block's header is wrong");
    piece->coded_size = coded.size - rest.size;
    if (body.size == header.raw_size) {
        memcpy(raw, body.data, body.size);
        return PLEAT_OK;
    }
    return codec_is_chain(codec)
               ? chain_decode(&codec_installation(codec)->chain, call, body, raw, header.raw_size)
               : invoke_decode(codec, call, body, raw, header.raw_size);
}

bool coder_decode_piece(coder *self, const method *how, pleat_piece *piece, span coded,
                        uint8_t *raw, failure *why)
{
    const crash_site caller = crash_site_set((crash_site){.entry = self->entry_name});
    pleat_call call = {0};
    bool ok = coder_prepare(self, &call, piece_workspace(how, PLEAT_DECODE, piece->raw_size), why);
    if (ok) {
        const pleat_status status = method_stream(how) != NULL
                                        ? invoke_decode_piece(how->codec, &call, piece, coded, raw)
                                        : decode_block(how->codec, &call, piece, coded, raw);
        ok = coder_explain(how->codec->name, &call, status, why);
    }
    crash_site_set(caller);
    return ok;
}

bool coder_decode(coder *self, const pleat_codec *codec, pleat_piece *piece, span coded,
                  uint8_t *raw, failure *why)
{
    return coder_decode_piece(self, &(const method){.codec = codec}, piece, coded, raw, why);
}

bool join_piece(const method *how, const char *entry_name, const pleat_piece *piece,
                pleat_joint *joint, span *follows, failure *why)
{
    const pleat_stream_codec *stream = method_stream(how);
    *follows = (span){joint->bytes, 0};
    if (stream == NULL || stream->join == NULL ||
        piece->flags == (PLEAT_PIECE_FIRST | PLEAT_PIECE_LAST))
        return true;
    pleat_call call = {.size = sizeof call};
    joint->size = sizeof *joint;
    joint->length = 0;
    const crash_site caller = crash_site_set((crash_site){.entry = entry_name});
    const pleat_status status = invoke_join(how->codec, &call, piece, joint);
    crash_site_set(caller);
    if (status != PLEAT_OK)
        return fail(why, FAILURE_DAMAGED, "the pieces don't join: %.190s", call.message);
    follows->size = joint->length;
    return true;
}
