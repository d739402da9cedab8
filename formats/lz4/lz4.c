/* .lz4 files, over liblz4: the frame format, and the legacy one that Linux's initramfs uses. */
#include "formats/streams/codec_io.h"

#include <lz4.h>
#include <lz4frame.h>
#include <stdlib.h>

/* LZ4 Frame Format Description, "Legacy frame" */
enum { LEGACY_MAGIC = 0x184C2102, LEGACY_BLOCK = 8 << 20, FIELD_SIZE = 4 };
enum { LEGACY_CODED_MAX = LZ4_COMPRESSBOUND(LEGACY_BLOCK), CHUNK_SIZE = 256 << 10 };

static pleat_status decode_frame(pleat_call *call, pleat_io *io, LZ4F_dctx *context, uint8_t *raw)
{
    pleat_status status = PLEAT_OK;
    for (size_t hint = 1;
         status == PLEAT_OK && hint != 0 && (status = io_want(io, 1)) == PLEAT_OK;) {
        size_t taken = io_at_hand(io);
        size_t given = CHUNK_SIZE;
        hint = LZ4F_decompress(context, raw, &given, io->next, &taken, NULL);
        if (LZ4F_isError(hint))
            return pleat_fail(call, PLEAT_DAMAGED, LZ4F_getErrorName(hint));
        if (hint != 0 && io_at_hand(io) == 0 && given == 0)
            return pleat_fail(call, PLEAT_DAMAGED, "it ends too early");
        io->next += taken;
        status = io->write(io, raw, given);
    }
    return status;
}

/* A legacy frame has no end mark: it stops at the end of the file, or at what cannot be a block's
 * size. `raw` has room for a block, and behind that for its coded bytes. */
static pleat_status decode_legacy(pleat_call *call, pleat_io *io, uint8_t *raw)
{
    uint8_t *const coded = raw + LEGACY_BLOCK;
    pleat_status status = PLEAT_OK;
    io->next += FIELD_SIZE;
    while (status == PLEAT_OK && (status = io_want(io, FIELD_SIZE)) == PLEAT_OK) {
        const uint32_t size = io_at_hand(io) >= FIELD_SIZE ? get32(io->next) : 0;
        if (size == 0 || size > LEGACY_CODED_MAX)
            break;
        io->next += FIELD_SIZE;
        if ((status = io_read(io, coded, size)) != PLEAT_OK)
            break;
        const int given =
            LZ4_decompress_safe((const char *)coded, (char *)raw, (int)size, LEGACY_BLOCK);
        status = given >= 0 ? io->write(io, raw, (size_t)given)
                            : io_reject(call, io, "a block does not decode");
    }
    return status;
}

/* The memory limit is not consulted, since no block of either format is larger than 8 MiB. */
static pleat_status decode(pleat_call *call, pleat_io *io)
{
    if (io_want(io, FIELD_SIZE) != PLEAT_OK)
        return PLEAT_STOPPED;
    const bool is_legacy = io_at_hand(io) >= FIELD_SIZE && get32(io->next) == LEGACY_MAGIC;
    uint8_t *raw = malloc(is_legacy ? LEGACY_BLOCK + LEGACY_CODED_MAX : CHUNK_SIZE);
    LZ4F_dctx *context = NULL;
    pleat_status status;
    if (raw == NULL || LZ4F_isError(LZ4F_createDecompressionContext(&context, LZ4F_VERSION)))
        status = pleat_fail(call, PLEAT_NO_MEMORY, "an allocation failed");
    else
        status = is_legacy ? decode_legacy(call, io, raw) : decode_frame(call, io, context, raw);
    LZ4F_freeDecompressionContext(context);
    free(raw);
    return status;
}

__attribute__((visibility("default")))
const pleat_stream_codec pleat_module_codec = {.size = sizeof pleat_module_codec, .decode = decode};
