/* .lzma and .lz (lzip) files, over liblzma. */
#include "formats/streams/decoder.h"

#include <lzma.h>

enum { CHUNK_SIZE = 256 << 10 };
/* A .lzma file's header ends in the raw size, which is all ones where it is unknown. */
enum { RAW_SIZE_AT = 5, HEADER_SIZE = 13 };
/* Where liblzma knows the raw size, it calls an end marker corrupt if the input runs out within the
 * marker. So the last byte gets a call of its own, with more input than it and the marker take. */
enum { LAST_BYTE_AND_MARKER = 256 };

static bool explain(lzma_ret status, const char *format, failure *why)
{
    switch (status) {
    case LZMA_MEM_ERROR:
        return fail_memory(why);
    case LZMA_MEMLIMIT_ERROR:
        return fail(why, FAILURE_NO_MEMORY, "its dictionary is larger than the memory limit");
    case LZMA_BUF_ERROR:
        return fail_truncated(why);
    case LZMA_OPTIONS_ERROR:
        return fail(why, FAILURE_UNSUPPORTED, "this variant of %s is not read by this liblzma",
                    format);
    default:
        return fail(why, FAILURE_DAMAGED, "damaged: the %s data is corrupt or fails its check",
                    format);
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

static bool run(lzma_stream *stream, input *in, sink *to, uint8_t *out, uint64_t raw_size,
                lzma_ret *status, failure *why)
{
    while (*status == LZMA_OK) {
        if (!input_fill(in, LAST_BYTE_AND_MARKER, why))
            return false;
        const span coded = input_at_hand(in);
        const uint64_t to_come = raw_size - stream->total_out;
        const size_t room = to_come > 1 ? min_size(CHUNK_SIZE, to_come - 1) : CHUNK_SIZE;
        stream->next_in = coded.data;
        stream->avail_in = coded.size;
        stream->next_out = out;
        stream->avail_out = room;
        *status = lzma_code(stream, LZMA_RUN);
        input_consume(in, coded.size - stream->avail_in);
        const size_t given = room - stream->avail_out;
        if (given > 0 && !to->write(to, out, given, why))
            return false;
    }
    return true;
}

static bool decode(input *in, sink *to, uint64_t memory_limit, failure *why)
{
    const span head = input_at_hand(in);
    const bool is_lzip = head.size >= 4 && memcmp(head.data, "LZIP", 4) == 0;
    const uint64_t raw_size =
        is_lzip || head.size < HEADER_SIZE ? UINT64_MAX : get64(head.data + RAW_SIZE_AT);
    lzma_stream stream = LZMA_STREAM_INIT;
    lzma_ret status =
        is_lzip ? start_lzip(&stream, memory_limit) : lzma_alone_decoder(&stream, memory_limit);
    buffer out = {0};
    const bool ok = buffer_reserve(&out, CHUNK_SIZE, why) &&
                    run(&stream, in, to, out.data, raw_size, &status, why) &&
                    (status == LZMA_STREAM_END || explain(status, is_lzip ? "lzip" : "lzma", why));
    lzma_end(&stream);
    buffer_free(&out);
    return ok;
}

__attribute__((visibility("default"))) const stream_decoder pleat_stream_decoder = {decode};
