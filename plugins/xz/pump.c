#include "plugins/xz/pump.h"

#include "plugins/xz/xz_codec.h"

pleat_status xz_explain(pleat_call *call, lzma_ret result)
{
    switch (result) {
    case LZMA_MEM_ERROR:
        return pleat_fail(call, PLEAT_NO_MEMORY, "liblzma ran out of memory");
    case LZMA_MEMLIMIT_ERROR:
        return pleat_fail(call, PLEAT_NO_MEMORY, "the dictionary is larger than the memory limit");
    case LZMA_OPTIONS_ERROR:
        return pleat_fail(call, PLEAT_UNSUPPORTED,
                          "liblzma lacks a filter or setting of the entry");
    case LZMA_FORMAT_ERROR:
        return pleat_fail(call, PLEAT_DAMAGED, "liblzma does not recognise the header");
    case LZMA_BUF_ERROR:
        return pleat_fail(call, PLEAT_DAMAGED, "the LZMA data ends early");
    default:
        return pleat_fail(call, PLEAT_DAMAGED, "the LZMA data is corrupt");
    }
}

/* Where liblzma knows the raw size, it calls an end marker corrupt if the input runs out within the
 * marker. So no call yields the last byte together with earlier ones, and each begins with more
 * input at hand than that byte and the marker can take. */
enum { LAST_BYTE_AND_MARKER = 256 };

static lzma_ret decode_some(lzma_stream *stream, uint64_t raw_size)
{
    const uint64_t to_come = raw_size - stream->total_out;
    const size_t withheld =
        to_come > 1 && to_come <= stream->avail_out ? stream->avail_out - (size_t)(to_come - 1) : 0;
    stream->avail_out -= withheld;
    const lzma_ret result = lzma_code(stream, LZMA_RUN);
    stream->avail_out += withheld;
    return result;
}

/* The library reports a second call with no progress as LZMA_BUF_ERROR. */
pleat_status xz_pump(pleat_call *call, lzma_stream *stream, payload *in, uint64_t raw_size,
                     tail_policy policy)
{
    lzma_ret result = LZMA_OK;
    pleat_status status = PLEAT_OK;
    while (result == LZMA_OK && status == PLEAT_OK) {
        stream->next_out = call->workspace;
        stream->avail_out = XZ_STREAM_DECODER_MEMORY;
        while (result == LZMA_OK && stream->avail_out > 0 &&
               (status = payload_want(in, LAST_BYTE_AND_MARKER)) == PLEAT_OK) {
            const size_t at_hand = payload_at_hand(in);
            stream->next_in = in->io->next;
            stream->avail_in = at_hand;
            result = decode_some(stream, raw_size);
            if (result != LZMA_DATA_ERROR)
                payload_skip(in, at_hand - stream->avail_in);
        }
        const size_t produced = XZ_STREAM_DECODER_MEMORY - stream->avail_out;
        if (result == LZMA_DATA_ERROR && policy == DROP_TAIL && stream->avail_out > 0)
            break;
        if (produced > 0 && status == PLEAT_OK)
            status = in->io->write(in->io, call->workspace, produced);
    }
    return status != PLEAT_OK || result == LZMA_STREAM_END ? status : xz_explain(call, result);
}

pleat_status xz_write(pleat_io *io, const uint8_t *raw, size_t size)
{
    pleat_status status = PLEAT_OK;
    for (size_t at = 0; at < size && status == PLEAT_OK; at += XZ_STREAM_DECODER_MEMORY) {
        const size_t left = size - at;
        status = io->write(io, raw + at,
                           left < XZ_STREAM_DECODER_MEMORY ? left : XZ_STREAM_DECODER_MEMORY);
    }
    return status;
}

pleat_status xz_require(pleat_call *call, payload *in, size_t size)
{
    const pleat_status status = payload_want(in, size);
    if (status != PLEAT_OK || payload_at_hand(in) >= size)
        return status;
    payload_skip(in, payload_at_hand(in));
    return xz_explain(call, LZMA_BUF_ERROR);
}
