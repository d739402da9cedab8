/* Reads ZIP's LZMA entries and bare LZMA2, whoever wrote them. */
#include "plugins/common/bytes.h"
#include "plugins/xz/lzma2_stream.h"
#include "plugins/xz/pump.h"
#include "plugins/xz/xz_codec.h"

/* APPNOTE 5.8.8: the writer's version, the size of the properties, and the properties: a byte of
 * context settings and the dictionary size. Bit 1 of the flags announces an end marker. */
enum {
    PROPERTIES_SIZE_AT = 2,
    PROPERTIES_AT = 4,
    PROPERTIES_SIZE = 5,
    ZIP_LZMA_HEADER_SIZE = PROPERTIES_AT + PROPERTIES_SIZE,
    FLAG_END_MARKER = 2
};

enum { LIBLZMA_5_2_6 = 50020062 }; /* as lzma_version_number() gives it */

/* Feeds the decoder the header of a .lzma file: the same properties, and then the raw size. With a
 * known size it takes the data with or without an end marker, whatever the flag says. Before 5.2.6,
 * liblzma took a marker behind a known size for corruption. There the size is withheld, and left
 * for the host to check. */
static lzma_ret start_lzma(const pleat_call *call, lzma_stream *stream, const pleat_io *io)
{
    uint8_t header[PROPERTIES_SIZE + sizeof(uint64_t)];
    memcpy(header, io->next + PROPERTIES_AT, PROPERTIES_SIZE);
    if (load_le32(header + 1) > io->raw_size)
        store_le32(header + 1, (uint32_t)io->raw_size);
    const bool withholds_size =
        (io->zip_flags & FLAG_END_MARKER) != 0 && lzma_version_number() < LIBLZMA_5_2_6;
    store_le64(header + PROPERTIES_SIZE, withholds_size ? LZMA_VLI_UNKNOWN : io->raw_size);

    lzma_ret result = lzma_alone_decoder(stream, call->memory_limit);
    stream->next_in = header;
    stream->avail_in = sizeof header;
    stream->next_out = call->workspace;
    stream->avail_out = XZ_STREAM_DECODER_MEMORY;
    if (result == LZMA_OK)
        result = lzma_code(stream, LZMA_RUN);
    stream->next_in = NULL;
    return result;
}

pleat_status xz_decode_lzma(pleat_call *call, pleat_io *io)
{
    if (io->raw_size == PLEAT_SIZE_UNKNOWN && (io->zip_flags & FLAG_END_MARKER) == 0)
        return pleat_fail(call, PLEAT_UNSUPPORTED, "the LZMA data has no end marker and no size");
    payload in = payload_start(io);
    pleat_status status = payload_want(&in, ZIP_LZMA_HEADER_SIZE);
    if (status != PLEAT_OK)
        return status;
    if (payload_at_hand(&in) < ZIP_LZMA_HEADER_SIZE ||
        load_le16(io->next + PROPERTIES_SIZE_AT) != PROPERTIES_SIZE)
        return pleat_fail(call, PLEAT_DAMAGED, "the LZMA header is invalid");

    lzma_stream stream = LZMA_STREAM_INIT;
    const lzma_ret result = start_lzma(call, &stream, io);
    payload_skip(&in, ZIP_LZMA_HEADER_SIZE);
    if (result == LZMA_FORMAT_ERROR)
        status = pleat_fail(call, PLEAT_UNSUPPORTED, "liblzma reads no LZMA with lc + lp above 4");
    else
        status = result == LZMA_OK ? xz_pump(call, &stream, &in, io->raw_size, KEEP_TAIL)
                                   : xz_explain(call, result);
    lzma_end(&stream);
    return status;
}

/* .xz format, 5.3.1 */
static pleat_status start_lzma2(pleat_call *call, lzma2_stream *chunks, payload *in)
{
    const pleat_status status = xz_require(call, in, 1);
    if (status != PLEAT_OK)
        return status;
    const unsigned property = *in->io->next;
    if (property > LZMA2_MAX_DICTIONARY_CODE)
        return pleat_fail(call, PLEAT_UNSUPPORTED, "the dictionary's size is of an unknown form");
    payload_skip(in, 1);
    return lzma2_stream_start(chunks, call, lzma2_dictionary_size(property), in->io->raw_size);
}

/* All that comes before a fault is written, since the container has a checksum for each file. */
pleat_status xz_decode_lzma2(pleat_call *call, pleat_io *io)
{
    payload in = payload_start(io);
    lzma2_stream chunks = {0};
    pleat_status status = start_lzma2(call, &chunks, &in);
    while (status == PLEAT_OK && !chunks.has_ended) {
        status = lzma2_stream_read(&chunks, &in);
        if (status != PLEAT_STOPPED && xz_write(io, chunks.output, chunks.output_size) != PLEAT_OK)
            status = PLEAT_STOPPED;
    }
    lzma2_stream_free(&chunks);
    return status;
}
