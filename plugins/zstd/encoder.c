/* One Zstandard frame, from pieces that know nothing of each other.
 *
 * The blocks of a frame share a window, entropy tables and three repeat offsets. A new encoder uses
 * neither the window nor the tables of earlier blocks, but it does take the repeat offsets to be 1,
 * 4 and 8 (RFC 8878, 3.1.1.5), while the decoder has whatever the piece before left there. So the
 * blocks of two frames cannot simply be strung together.
 *
 * The library's threaded mode has the same problem, and so starts every job but the first with the
 * repeat offsets unknown. A later piece is therefore coded as the second job of a frame of its own,
 * with no overlap. The first job is one byte, and is thrown away with the frame's header. The
 * calling thread sleeps while the library's one worker runs.
 *
 * No piece of a longer stream tells the library its size, so that all of them get the window that
 * the first one declares. Only a frame of one piece has a checksum, since XXH64 cannot be put
 * together from parts. In a ZIP file the entry's CRC-32 covers the content. */
#include "plugins/zstd/zstd_codec.h"

#include <stdbool.h>
#include <zstd.h>
#include <zstd_errors.h>

enum { NO_OVERLAP = 1, PRIMER_CAPACITY = 64, MIB = 1 << 20 };

/* Other decoders refuse a wider one unless they are told not to. */
enum { WIDEST_WINDOW_LOG = 27 };

/* ZSTD_c_useRowMatchFinder, which zstd.h names only for static linking. */
#define USE_ROW_MATCH_FINDER ((ZSTD_cParameter)1011)

size_t zstd_encoder_memory(int level, size_t raw_size)
{
    /* Match tables, rounded up. The library's own estimate is outside its stable interface. */
    static const uint8_t table_mib[ZSTD_CODEC_MAX_LEVEL + 1] = {
        0, 1, 1, 2, 3, 4, 4, 7, 7, 13, 25, 25, 49, 49, 49, 65, 65, 65, 65, 82};
    /* The threaded mode keeps a copy of the input and of the output. */
    return (size_t)(table_mib[level] + 1) * MIB + raw_size + ZSTD_compressBound(raw_size);
}

static pleat_status explain(pleat_call *call, size_t result)
{
    switch (ZSTD_getErrorCode(result)) {
    case ZSTD_error_no_error:
        return PLEAT_OK;
    case ZSTD_error_dstSize_tooSmall:
        return PLEAT_NO_ROOM;
    case ZSTD_error_memory_allocation:
        return pleat_fail(call, PLEAT_NO_MEMORY, "libzstd ran out of memory");
    default:
        return pleat_fail(call, PLEAT_UNSUPPORTED, ZSTD_getErrorName(result));
    }
}

/* Codes all of `in`, and ends the block or the frame. */
static pleat_status drain(pleat_call *call, ZSTD_CCtx *context, ZSTD_inBuffer in,
                          ZSTD_outBuffer *out, ZSTD_EndDirective directive)
{
    for (;;) {
        const size_t pending = ZSTD_compressStream2(context, out, &in, directive);
        if (ZSTD_isError(pending) || (pending == 0 && in.pos == in.size))
            return explain(call, pending);
        if (out->pos == out->size)
            return PLEAT_NO_ROOM;
    }
}

static pleat_status start_job(pleat_call *call, ZSTD_CCtx *context, const pleat_piece *piece)
{
    if (ZSTD_isError(ZSTD_CCtx_setParameter(context, ZSTD_c_nbWorkers, 1)) ||
        ZSTD_isError(ZSTD_CCtx_setParameter(context, ZSTD_c_overlapLog, NO_OVERLAP)) ||
        ZSTD_isError(ZSTD_CCtx_setParameter(context, ZSTD_c_jobSize, (int)piece->raw_size + 1)))
        return pleat_fail(call, PLEAT_UNSUPPORTED,
                          "this libzstd was built without threads, so it cannot code an entry that "
                          "is larger than a block; raise -o block=");
    if ((piece->flags & PLEAT_PIECE_FIRST) != 0)
        return PLEAT_OK;

    const uint8_t primer = 0;
    uint8_t discarded[PRIMER_CAPACITY];
    ZSTD_outBuffer out = {discarded, sizeof discarded, 0};
    return drain(call, context, (ZSTD_inBuffer){&primer, 1, 0}, &out, ZSTD_e_flush);
}

/* With a window that spans it, a frame is also decoded in one step, straight into its place. */
static size_t widen_window(ZSTD_CCtx *context, zstd_window window)
{
    if (window == WINDOW_OF_LEVEL)
        return 0;
    /* The library shrinks the window to the input. */
    const size_t result = ZSTD_CCtx_setParameter(context, ZSTD_c_windowLog, WIDEST_WINDOW_LOG);
    return ZSTD_isError(result) || window != WINDOW_LONG
               ? result
               : ZSTD_CCtx_setParameter(context, ZSTD_c_enableLongDistanceMatching, 1);
}

/* Up to 1.5.6, libzstd picks the match finder for an input of 16 to 128 KiB by whether the
 * processor has SSE2 or NEON, which changes the bytes. This asks on every processor for the choice
 * of those that do. The parameter is outside the stable interface, so only versions known to have
 * it see it. */
static size_t pin_match_finder(ZSTD_CCtx *context, size_t raw_size)
{
    enum {
        FIRST_VERSION = 10501,
        LAST_VERSION = 10506,
        LARGEST_WITHOUT_ROWS = 16 << 10,
        ENABLE = 1
    };
    const unsigned version = ZSTD_versionNumber();
    if (version < FIRST_VERSION || version > LAST_VERSION || raw_size <= LARGEST_WITHOUT_ROWS)
        return 0;
    return ZSTD_CCtx_setParameter(context, USE_ROW_MATCH_FINDER, ENABLE);
}

static pleat_status encode_whole(pleat_call *call, ZSTD_CCtx *context, const uint8_t *raw,
                                 size_t raw_size, ZSTD_outBuffer *out)
{
    size_t result = ZSTD_CCtx_setParameter(context, ZSTD_c_checksumFlag, 1);
    if (!ZSTD_isError(result))
        result = widen_window(context, (zstd_window)call->options[0]);
    if (!ZSTD_isError(result))
        result = pin_match_finder(context, raw_size);
    if (!ZSTD_isError(result))
        result = ZSTD_compress2(context, out->dst, out->size, raw, raw_size);
    out->pos = ZSTD_isError(result) ? 0 : result;
    return explain(call, result);
}

static pleat_status encode(pleat_call *call, ZSTD_CCtx *context, const pleat_piece *piece,
                           const uint8_t *raw, ZSTD_outBuffer *out)
{
    pleat_status status =
        explain(call, ZSTD_CCtx_setParameter(context, ZSTD_c_compressionLevel, call->level));
    if (status != PLEAT_OK)
        return status;
    if (piece->flags == (PLEAT_PIECE_FIRST | PLEAT_PIECE_LAST))
        return encode_whole(call, context, raw, piece->raw_size, out);
    status = start_job(call, context, piece);
    if (status != PLEAT_OK)
        return status;
    const bool last = (piece->flags & PLEAT_PIECE_LAST) != 0;
    const ZSTD_inBuffer in = {raw, piece->raw_size, 0};
    return drain(call, context, in, out, last ? ZSTD_e_end : ZSTD_e_flush);
}

pleat_status zstd_encode_piece(pleat_call *call, pleat_piece *piece, const uint8_t *raw,
                               uint8_t *coded, size_t capacity)
{
    ZSTD_CCtx *context = ZSTD_createCCtx();
    if (context == NULL)
        return pleat_fail(call, PLEAT_NO_MEMORY, "libzstd ran out of memory");
    ZSTD_outBuffer out = {coded, capacity, 0};
    const pleat_status status = encode(call, context, piece, raw, &out);
    piece->coded_size = out.pos;
    ZSTD_freeCCtx(context);
    return status;
}
