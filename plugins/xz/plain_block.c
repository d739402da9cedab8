#include "plugins/xz/plain_block.h"

#include "plugins/common/bytes.h"
#include "plugins/xz/pump.h"
#include "plugins/xz/xz_codec.h"

/* .xz format, 3.3 and 3.4: zeros up to a multiple of four bytes, and then the check. */
enum { BLOCK_ALIGNMENT = 4, MAX_TRAILER_SIZE = BLOCK_ALIGNMENT + sizeof(uint64_t) };

static uint32_t dictionary_of(const lzma_block *block)
{
    return ((const lzma_options_lzma *)block->filters[0].options)->dict_size;
}

bool xz_block_is_plain(const lzma_block *block, uint64_t memory_limit)
{
    return block->filters[0].id == LZMA_FILTER_LZMA2 && block->filters[1].id == LZMA_VLI_UNKNOWN &&
           (block->check == LZMA_CHECK_NONE || block->check == LZMA_CHECK_CRC32 ||
            block->check == LZMA_CHECK_CRC64) &&
           lzma2_stream_memory(dictionary_of(block), block->uncompressed_size) <= memory_limit;
}

static uint64_t extend_check(const lzma_block *block, uint64_t so_far, const uint8_t *raw,
                             size_t size)
{
    if (block->check == LZMA_CHECK_CRC32)
        return lzma_crc32(raw, size, (uint32_t)so_far);
    return block->check == LZMA_CHECK_CRC64 ? lzma_crc64(raw, size, so_far) : 0;
}

static size_t padding_size(const lzma_block *block)
{
    return (size_t)(-block->compressed_size % BLOCK_ALIGNMENT);
}

static size_t trailer_size(const lzma_block *block)
{
    return padding_size(block) + lzma_check_size(block->check);
}

static bool is_right_trailer(const lzma_block *block, uint64_t check, const uint8_t *trailer)
{
    uint8_t expected[MAX_TRAILER_SIZE] = {0};
    store_le64(expected + padding_size(block), check);
    return memcmp(trailer, expected, trailer_size(block)) == 0;
}

bool xz_decode_plain_block(lzma2_decoder *decoder, const lzma_block *block, const uint8_t *coded,
                           uint8_t *raw)
{
    const size_t raw_size = (size_t)block->uncompressed_size;
    const size_t end = block->header_size + (size_t)block->compressed_size;
    size_t at = block->header_size;
    lzma2_start(decoder, raw, dictionary_of(block));
    return lzma2_decode_all(decoder, coded, end, &at, raw_size) && at + 1 == end &&
           coded[at] == LZMA2_END &&
           is_right_trailer(block, extend_check(block, 0, raw, raw_size), coded + end);
}

typedef struct block_totals {
    uint64_t coded_size;
    uint64_t raw_size;
    uint64_t check;
} block_totals;

/* Where the header gives a size, it must be the true one. */
static bool record_size(lzma_vli *declared, uint64_t found)
{
    const bool agrees = *declared == LZMA_VLI_UNKNOWN || *declared == found;
    *declared = found;
    return agrees;
}

static pleat_status read_trailer(pleat_call *call, lzma_block *block, block_totals totals,
                                 payload *in)
{
    if (!record_size(&block->compressed_size, totals.coded_size) ||
        !record_size(&block->uncompressed_size, totals.raw_size))
        return xz_explain(call, LZMA_DATA_ERROR);
    const pleat_status status = xz_require(call, in, trailer_size(block));
    if (status != PLEAT_OK)
        return status;
    if (!is_right_trailer(block, totals.check, in->io->next))
        return xz_explain(call, LZMA_DATA_ERROR);
    payload_skip(in, trailer_size(block));
    return PLEAT_OK;
}

/* A chunk is written only after this, so the last one waits for the check. */
static pleat_status read_chunk(lzma2_stream *chunks, lzma_block *block, block_totals *totals,
                               payload *in)
{
    const uint64_t left_before = in->left;
    const pleat_status status = lzma2_stream_read(chunks, in);
    if (status != PLEAT_OK)
        return status;
    totals->coded_size += left_before - in->left;
    totals->raw_size += chunks->output_size;
    totals->check = extend_check(block, totals->check, chunks->output, chunks->output_size);
    if (totals->raw_size > block->uncompressed_size)
        return xz_explain(chunks->call, LZMA_DATA_ERROR);
    return chunks->has_ended ? read_trailer(chunks->call, block, *totals, in) : PLEAT_OK;
}

pleat_status xz_read_plain_block(pleat_call *call, lzma2_stream *chunks, lzma_block *block,
                                 payload *in)
{
    block_totals totals = {0};
    pleat_status status =
        lzma2_stream_start(chunks, call, dictionary_of(block), block->uncompressed_size);
    while (status == PLEAT_OK && !chunks->has_ended) {
        status = read_chunk(chunks, block, &totals, in);
        if (status == PLEAT_DAMAGED && payload_want(in, 1) != PLEAT_OK)
            return PLEAT_STOPPED;
        /* Corruption shows some way after its cause, so the latest output is then withheld. Input
         * that merely ends early has all been taken. */
        size_t size = chunks->output_size;
        if (status == PLEAT_DAMAGED && payload_at_hand(in) > 0)
            size -= size < XZ_STREAM_DECODER_MEMORY ? size : XZ_STREAM_DECODER_MEMORY;
        if (status != PLEAT_STOPPED && xz_write(in->io, chunks->output, size) != PLEAT_OK)
            return PLEAT_STOPPED;
    }
    return status;
}
