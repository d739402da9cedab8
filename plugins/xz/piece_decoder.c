/* Decodes one piece of the streams that framing.h describes, and refuses every other shape. */
#include "plugins/xz/framing.h"
#include "plugins/xz/lzma2.h"
#include "plugins/xz/xz_codec.h"

#include <lzma.h>
#include <stdbool.h>
#include <string.h>

static bool skip_trailer(const uint8_t *coded, size_t available, const pleat_piece *piece,
                         size_t *at)
{
    uint8_t trailer[XZ_MAX_TRAILER_SIZE];
    const size_t length =
        xz_write_trailer(trailer, *at, piece->raw_size, (uint32_t)piece->note[XZ_NOTE_CRC]);
    if (available - *at < length || memcmp(coded + *at, trailer, length) != 0)
        return false;
    *at += length;
    return true;
}

pleat_status xz_decode_piece(pleat_call *call, pleat_piece *piece, const uint8_t *coded,
                             size_t available, uint8_t *raw)
{
    const bool first = (piece->flags & PLEAT_PIECE_FIRST) != 0;
    const bool whole = first && (piece->flags & PLEAT_PIECE_LAST) != 0;
    const size_t start = first ? XZ_HEADERS_SIZE : 0;
    uint64_t reach = piece->raw_size;
    if (first) {
        const uint64_t declared = available >= start ? xz_read_headers(coded) : 0;
        if (declared == 0)
            return pleat_fail(call, PLEAT_UNSUPPORTED, "the xz stream is not made of pieces");
        piece->note[XZ_NOTE_DICTIONARY] = declared;
        reach = declared < reach ? declared : reach;
    }

    size_t end = start;
    lzma2_start(call->workspace, raw, (size_t)reach);
    if (!lzma2_decode_all(call->workspace, coded, available, &end, piece->raw_size))
        return pleat_fail(call, PLEAT_DAMAGED, "the LZMA2 data is corrupt");
    piece->note[XZ_NOTE_CRC] = lzma_crc32(raw, piece->raw_size, 0);
    if (whole && !skip_trailer(coded, available, piece, &end))
        return pleat_fail(call, PLEAT_DAMAGED, "the xz trailer does not match the content");
    piece->coded_size = end;
    return PLEAT_OK;
}
