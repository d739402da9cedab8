/* Reads Zstandard frames: one where the entry's size is unknown, else as many as it holds. */
#include "plugins/common/bytes.h"
#include "plugins/common/payload.h"
#include "plugins/zstd/zstd_codec.h"

#include <zstd.h>
#include <zstd_errors.h>

enum {
    MAGIC_SIZE = 4,
    SINGLE_SEGMENT = 0x20, /* in the byte after the magic number: RFC 8878, 3.1.1.1.1.2 */
    INPUT_RUN = 64 << 10,
    OUTPUT_RUN = 256 << 10,
    LIBRARY_OVERHEAD = 512 << 10 /* the context, and its buffers apart from the window */
};

typedef enum frame_kind { FRAME_NONE, FRAME_DATA, FRAME_SKIPPABLE } frame_kind;

size_t zstd_decoder_memory(pleat_task task)
{
    return task == PLEAT_DECODE_STREAM ? OUTPUT_RUN : 0;
}

/* The formats from before zstd 1.0 count as no frame. They never were in a ZIP file. */
static frame_kind frame_at(const uint8_t *coded, size_t available)
{
    const uint32_t magic = available >= MAGIC_SIZE ? load_le32(coded) : 0;
    if ((magic & ZSTD_MAGIC_SKIPPABLE_MASK) == ZSTD_MAGIC_SKIPPABLE_START)
        return FRAME_SKIPPABLE;
    return magic == ZSTD_MAGICNUMBER ? FRAME_DATA : FRAME_NONE;
}

static pleat_status explain(pleat_call *call, size_t error)
{
    switch (ZSTD_getErrorCode(error)) {
    case ZSTD_error_memory_allocation:
        return pleat_fail(call, PLEAT_NO_MEMORY, "libzstd ran out of memory");
    case ZSTD_error_frameParameter_windowTooLarge:
        return pleat_fail(call, PLEAT_NO_MEMORY, "the zstd window is larger than the memory limit");
    case ZSTD_error_dictionary_wrong:
        return pleat_fail(call, PLEAT_UNSUPPORTED, "the zstd frame needs a separate dictionary");
    default:
        return pleat_fail(call, PLEAT_DAMAGED, ZSTD_getErrorName(error));
    }
}

static pleat_status limit_window(pleat_call *call, ZSTD_DCtx *context)
{
    const ZSTD_bounds bounds = ZSTD_dParam_getBounds(ZSTD_d_windowLogMax);
    for (int log = bounds.upperBound; log >= bounds.lowerBound; log--) {
        if (((uint64_t)1 << log) + LIBRARY_OVERHEAD <= call->memory_limit) {
            const size_t result = ZSTD_DCtx_setParameter(context, ZSTD_d_windowLogMax, log);
            return ZSTD_isError(result) ? explain(call, result) : PLEAT_OK;
        }
    }
    return pleat_fail(call, PLEAT_NO_MEMORY, "the memory limit is too low for zstd");
}

static pleat_status decode_frame(pleat_call *call, ZSTD_DCtx *context, payload *in)
{
    pleat_part part = {.size = sizeof part};
    if (host_decodes_parts(in->io) && in->io->fetch_part(in->io, &part)) {
        payload_skip(in, (size_t)(part.bits / 8));
        return in->io->write(in->io, part.raw, part.raw_size);
    }
    for (;;) {
        pleat_status status = payload_want(in, 1);
        if (status != PLEAT_OK)
            return status;
        ZSTD_inBuffer coded = {in->io->next, payload_at_hand(in), 0};
        ZSTD_outBuffer raw = {call->workspace, OUTPUT_RUN, 0};
        const size_t pending = ZSTD_decompressStream(context, &raw, &coded);
        if (ZSTD_isError(pending))
            return explain(call, pending);
        payload_skip(in, coded.pos);
        if (raw.pos > 0)
            status = in->io->write(in->io, raw.dst, raw.pos);
        if (status != PLEAT_OK || pending == 0)
            return status;
        if (coded.size == 0 && raw.pos == 0)
            return pleat_fail(call, PLEAT_DAMAGED, "the zstd frame ends early");
    }
}

static pleat_status decode_frames(pleat_call *call, ZSTD_DCtx *context, payload *in)
{
    bool seen_data = false;
    do {
        /* A small frame that is wholly at hand is decoded in one step, with no window. */
        pleat_status status = payload_want(in, seen_data ? MAGIC_SIZE : INPUT_RUN);
        if (status != PLEAT_OK)
            return status;
        const frame_kind kind = frame_at(in->io->next, payload_at_hand(in));
        if (kind == FRAME_NONE)
            return seen_data ? PLEAT_OK : pleat_fail(call, PLEAT_DAMAGED, "there is no zstd frame");
        seen_data |= kind == FRAME_DATA;
        status = decode_frame(call, context, in);
        if (status != PLEAT_OK)
            return status;
    } while (!seen_data || payload_continues(in));
    return PLEAT_OK;
}

pleat_status zstd_decode(pleat_call *call, pleat_io *io)
{
    ZSTD_DCtx *context = ZSTD_createDCtx();
    if (context == NULL)
        return pleat_fail(call, PLEAT_NO_MEMORY, "libzstd ran out of memory");
    payload in = payload_start(io);
    pleat_status status = limit_window(call, context);
    if (status == PLEAT_OK)
        status = decode_frames(call, context, &in);
    ZSTD_freeDCtx(context);
    return status;
}

/* The library cannot tell whether blocks lean on earlier repeat offsets, so only a whole frame is
 * taken. Its window must span it, for decoding in one step does not check offsets against that. */
pleat_status zstd_decode_piece(pleat_call *call, pleat_piece *piece, const uint8_t *coded,
                               size_t available, uint8_t *raw)
{
    if (piece->flags != (PLEAT_PIECE_FIRST | PLEAT_PIECE_LAST) || available <= MAGIC_SIZE ||
        frame_at(coded, available) != FRAME_DATA || (coded[MAGIC_SIZE] & SINGLE_SEGMENT) == 0)
        return pleat_fail(call, PLEAT_UNSUPPORTED, "this zstd frame must be decoded in sequence");

    const size_t coded_size = ZSTD_findFrameCompressedSize(coded, available);
    if (ZSTD_isError(coded_size))
        return explain(call, coded_size);
    const size_t raw_size = ZSTD_decompress(raw, piece->raw_size, coded, coded_size);
    if (ZSTD_isError(raw_size))
        return explain(call, raw_size);
    if (raw_size != piece->raw_size)
        return pleat_fail(call, PLEAT_DAMAGED, "the zstd frame is shorter than its entry");
    piece->coded_size = coded_size;
    return PLEAT_OK;
}
