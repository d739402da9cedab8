/* .lz4 files, over liblz4: the frame format, and the legacy one that Linux's initramfs uses. */
#include "formats/streams/decoder.h"

#include <lz4.h>
#include <lz4frame.h>

/* LZ4 Frame Format Description, "Legacy frame" */
enum { LEGACY_MAGIC = 0x184C2102, LEGACY_BLOCK = 8 << 20, FIELD_SIZE = 4 };
enum { CHUNK_SIZE = 256 << 10 };

static bool decode_frame(LZ4F_dctx *context, input *in, sink *to, buffer *out, failure *why)
{
    for (size_t hint = 1; hint != 0;) {
        if (!input_fill(in, 1, why))
            return false;
        const span coded = input_at_hand(in);
        size_t taken = coded.size;
        size_t given = CHUNK_SIZE;
        hint = LZ4F_decompress(context, out->data, &given, coded.data, &taken, NULL);
        if (LZ4F_isError(hint))
            return fail(why, FAILURE_DAMAGED, "damaged lz4 data: %s", LZ4F_getErrorName(hint));
        if (hint != 0 && coded.size == 0 && given == 0)
            return fail_truncated(why);
        input_consume(in, taken);
        if (given > 0 && !to->write(to, out->data, given, why))
            return false;
    }
    return true;
}

/* It has no end mark: it stops at the end of the file, or at what cannot be a block's size. */
static bool decode_legacy(input *in, sink *to, buffer *out, failure *why)
{
    for (input_consume(in, FIELD_SIZE); input_fill(in, FIELD_SIZE, why);) {
        span coded = input_at_hand(in);
        const uint32_t size = coded.size >= FIELD_SIZE ? get32(coded.data) : 0;
        if (size == 0 || size > LZ4_COMPRESSBOUND(LEGACY_BLOCK))
            return true;
        input_consume(in, FIELD_SIZE);
        if (!input_take(in, size, &coded, why))
            return false;
        const int given = LZ4_decompress_safe((const char *)coded.data, (char *)out->data,
                                              (int)size, LEGACY_BLOCK);
        if (given < 0)
            return fail(why, FAILURE_DAMAGED, "damaged lz4 data: a block does not decode");
        if (!to->write(to, out->data, (size_t)given, why))
            return false;
    }
    return false;
}

/* No block of either format is larger than 8 MiB. */
static bool decode(input *in, sink *to, uint64_t memory_limit, failure *why)
{
    (void)memory_limit;
    const span head = input_at_hand(in);
    const bool is_legacy = head.size >= FIELD_SIZE && get32(head.data) == LEGACY_MAGIC;
    buffer out = {0};
    LZ4F_dctx *context = NULL;
    bool ok = buffer_reserve(&out, is_legacy ? LEGACY_BLOCK : CHUNK_SIZE, why);
    if (ok && is_legacy)
        ok = decode_legacy(in, to, &out, why);
    else if (ok && LZ4F_isError(LZ4F_createDecompressionContext(&context, LZ4F_VERSION)))
        ok = fail_memory(why);
    else if (ok)
        ok = decode_frame(context, in, to, &out, why);
    LZ4F_freeDecompressionContext(context);
    buffer_free(&out);
    return ok;
}

__attribute__((visibility("default"))) const stream_decoder pleat_stream_decoder = {decode};
