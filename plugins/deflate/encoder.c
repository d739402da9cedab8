/* A piece is a run of blocks that refer to nothing before it. One that is not the last ends in an
 * empty stored block, which brings it to a byte boundary, so pieces join by being put in a row.
 *
 * Either encoder goes the same way: a parser turns bytes into tokens, the splitter groups those
 * into blocks, and each block is planned from its counts and then written. */
#include "plugins/deflate/encoder.h"

size_t encoder_workspace_size(int level)
{
    return level < MIN_SPAN_LEVEL ? segments_workspace_size() : spans_workspace_size();
}

pleat_status encode_piece(pleat_call *call, pleat_piece *piece, const uint8_t *raw, uint8_t *coded,
                          size_t capacity)
{
    const bool is_last = piece->flags & PLEAT_PIECE_LAST;
    block_writer writer = {.bits = bit_writer_start(coded, capacity),
                           .raw = raw,
                           .stream_end = is_last ? raw + piece->raw_size : NULL,
                           .tuned = cpu_is_tuned(call)};
    if (call->level < MIN_SPAN_LEVEL)
        encode_segments(&writer, call->workspace, call->level, piece->raw_size);
    else
        encode_spans(&writer, call->workspace, call->level, piece->raw_size);
    if (!is_last)
        write_stored(&writer, 0);
    bit_writer_align(&writer.bits);
    if (writer.bits.overflowed)
        return pleat_fail(call, PLEAT_NO_ROOM, "the compressed data does not fit");
    piece->coded_size = (size_t)(writer.bits.next - coded);
    return PLEAT_OK;
}
