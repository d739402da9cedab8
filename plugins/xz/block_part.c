/* A block of an xz stream as a part, which the host decodes on any thread. */
#include "plugins/xz/arena.h"
#include "plugins/xz/block_header.h"
#include "plugins/xz/plain_block.h"
#include "plugins/xz/xz_codec.h"

static size_t workspace_for(const lzma_block *block)
{
    return xz_block_is_plain(block, UINT64_MAX)
               ? sizeof(lzma2_decoder)
               : (size_t)lzma_raw_decoder_memusage(block->filters) + ARENA_SLACK;
}

pleat_status xz_measure_part(pleat_call *call, pleat_part *part, const uint8_t *coded,
                             size_t available)
{
    if (coded[0] == XZ_INDEX_INDICATOR || available < xz_block_header_size(coded[0]))
        return pleat_fail(call, PLEAT_DAMAGED, "no block begins here");
    xz_block_header header;
    const lzma_block *const block = &header.block;
    const bool is_part =
        xz_block_header_read(&header, (lzma_check)part->context, coded) == LZMA_OK &&
        xz_block_has_sizes(block) && block->compressed_size < call->memory_limit / 2 &&
        block->uncompressed_size < SIZE_MAX / 2 &&
        lzma_raw_decoder_memusage(block->filters) < SIZE_MAX / 2;
    if (is_part) {
        part->bits = 8 * lzma_block_total_size(block);
        part->raw_size = (size_t)block->uncompressed_size;
        part->workspace_size = workspace_for(block);
    }
    xz_block_header_free(&header);
    return is_part ? PLEAT_OK
                   : pleat_fail(call, PLEAT_UNSUPPORTED, "the block must be decoded in sequence");
}

static bool decode_block(pleat_call *call, lzma_block *block, const uint8_t *coded, uint8_t *raw)
{
    if (xz_block_is_plain(block, UINT64_MAX))
        return xz_decode_plain_block(call->workspace, block, coded, raw);
    arena memory;
    const lzma_allocator allocator = arena_start(&memory, call);
    size_t read = block->header_size;
    size_t written = 0;
    return lzma_block_buffer_decode(block, &allocator, coded, &read,
                                    (size_t)lzma_block_total_size(block), raw, &written,
                                    (size_t)block->uncompressed_size) == LZMA_OK;
}

pleat_status xz_decode_part(pleat_call *call, pleat_part *part, const uint8_t *coded, uint8_t *raw)
{
    xz_block_header header;
    const bool is_sound =
        xz_block_header_read(&header, (lzma_check)part->context, coded) == LZMA_OK &&
        decode_block(call, &header.block, coded, raw);
    xz_block_header_free(&header);
    return is_sound ? PLEAT_OK : pleat_fail(call, PLEAT_DAMAGED, "the LZMA data is corrupt");
}
