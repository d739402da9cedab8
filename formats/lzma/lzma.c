/* .lzma and .lz (lzip) files, over liblzma. */

#include <lzma.h>

#include "formats/streams/codec_io.h"

enum { CHUNK_SIZE = 64 << 10 };
/* A .lzma file's header ends in the raw size, which is all ones where it is unknown. */
enum { RAW_SIZE_AT = 5, HEADER_SIZE = 13 };
/* Where liblzma knows the raw size, it calls an end marker corrupt if the input runs out within the
 * marker. So the last byte gets a call of its own, with more input than it and the marker take. */
enum { LAST_BYTE_AND_MARKER = 256 };

static pleat_status explain(pleat_call *call, lzma_ret result)
{
    switch (result) {
    case LZMA_STREAM_END:
        return PLEAT_OK;
    case LZMA_MEM_ERROR:
        return pleat_fail(call, PLEAT_NO_MEMORY, "an allocation failed");
    case LZMA_MEMLIMIT_ERROR:
        return pleat_fail(call, PLEAT_NO_MEMORY, "its dictionary is larger than the memory limit");
    case LZMA_OPTIONS_ERROR:
        return pleat_fail(call, PLEAT_UNSUPPORTED, "this variant is not read by this liblzma");
    default:
        return pleat_fail(call, PLEAT_DAMAGED, "it is corrupt or fails its check");
    }
}

static lzma_ret start_lzip(lzma_stream *stream, uint64_t memory_limit)
{
#if LZMA_VERSION >= 50040002
    return lzma_lzip_decoder(stream, memory_limit, 0);
#else
    (void)stream;
    (void)memory_limit;
    return LZMA_OPTIONS_ERROR;
#endif
}

/* After a fault, the input of the last call stays at hand: the host takes damage with no input
 * left for truncation. */
static pleat_status run(pleat_call *call, pleat_io *io, lzma_stream *stream, uint64_t raw_size)
{
    uint8_t raw[CHUNK_SIZE];
    lzma_ret result = LZMA_OK;
    while (result == LZMA_OK) {
        if (io_want(io, LAST_BYTE_AND_MARKER) != PLEAT_OK)
            return PLEAT_STOPPED;
        const uint64_t to_come = raw_size - stream->total_out;
        const size_t room = to_come > 1 ? min_size(CHUNK_SIZE, to_come - 1) : CHUNK_SIZE;
        stream->next_in = io->next;
        stream->avail_in = io_at_hand(io);
        stream->next_out = raw;
        stream->avail_out = room;
        result = lzma_code(stream, LZMA_RUN);
        if (result == LZMA_OK || result == LZMA_STREAM_END)
            io->next = stream->next_in;
        if (io->write(io, raw, room - stream->avail_out) != PLEAT_OK)
            return PLEAT_STOPPED;
    }
    return explain(call, result);
}

static pleat_status decode(pleat_call *call, pleat_io *io)
{
    if (io_want(io, HEADER_SIZE) != PLEAT_OK)
        return PLEAT_STOPPED;
    const bool is_lzip = io_at_hand(io) >= 4 && memcmp(io->next, "LZIP", 4) == 0;
    const uint64_t raw_size =
        is_lzip || io_at_hand(io) < HEADER_SIZE ? UINT64_MAX : get64(io->next + RAW_SIZE_AT);
    lzma_stream stream = LZMA_STREAM_INIT;
    const lzma_ret result =
        (is_lzip ? start_lzip : lzma_alone_decoder)(&stream, call->memory_limit);
    const pleat_status status =
        result == LZMA_OK ? run(call, io, &stream, raw_size) : explain(call, result);
    lzma_end(&stream);
    return status;
}

__attribute__((visibility("default")))
const pleat_stream_codec pleat_module_codec = {.size = sizeof pleat_module_codec, .decode = decode};
