/* Encoding as containers see it: a piece is kept only once it has been verified, if need be. */
#include "archiver/codecs/coder/steps.h"

size_t encoding_workspace(const method *how, size_t raw_size)
{
    size_t size = piece_workspace(how, PLEAT_ENCODE, raw_size);
    if (how->verifies && __builtin_add_overflow(size, verifying_workspace(how, raw_size), &size))
        return SIZE_MAX;
    return size;
}

bool method_drops_out(const method *how, const failure *cause)
{
    halt *fault = codec_installation(how->codec)->fault;
    if (!how->may_drop_out || fault == NULL || cause->kind == FAILURE_NO_MEMORY)
        return false;
    halt_raise(fault, cause);
    return true;
}

static bool encode_verified(coder *self, const method *how, pleat_piece *piece, const uint8_t *raw,
                            buffer *out, failure *why)
{
    const size_t start = out->size;
    if (!how->verifies)
        return coder_encode_piece(self, how, piece, raw, out, why);
    const bool ok =
        coder_encode_piece(self, how, piece, raw, out, why) &&
        coder_verify(self, how, piece, raw, (span){out->data + start, out->size - start}, why);
    if (!ok)
        out->size = start;
    return ok;
}

/* A method that won on samples may fail later, when the blocks before have been written. */
bool coder_encode(coder *self, const method *how, pleat_piece *piece, const uint8_t *raw,
                  buffer *out, failure *why)
{
    return encode_verified(self, how, piece, raw, out, why) ||
           (method_stream(how) == NULL && method_drops_out(how, why) &&
            append_stored_block(piece, raw, out, why));
}

bool coder_encode_all(coder *self, const method *how, span raw, buffer *out, piece_ends *ends,
                      failure *why)
{
    pleat_joint joint = {0};
    method placed = *how;
    for (size_t at = 0; at < raw.size; at += how->block_size) {
        placed.file.position = how->file.position + at;
        const size_t size = min_size(how->block_size, raw.size - at);
        pleat_piece piece = piece_of(size, at == 0, at + size == raw.size);
        span follows;
        if (!encode_verified(self, &placed, &piece, raw.data + at, out, why) ||
            !join_piece(how, self->entry_name, &piece, &joint, &follows, why) ||
            !buffer_append(out, follows.data, follows.size, why) ||
            (ends != NULL && !array_push(ends, out->size, why)))
            return false;
    }
    return true;
}
