#include "formats/cab/blocks.h"

void cab_blocks_start(cab_blocks *blocks, const cab_set *set, const cab_folder *folder)
{
    *blocks = (cab_blocks){set, folder, .in = blocks->in, .block = blocks->block};
}

/* [MS-CAB] 3.1: the XOR of little-endian words, and of the bytes left over as big-endian. */
static uint32_t sum_of(span bytes)
{
    uint32_t sum = 0;
    for (span word; take_span(&bytes, sizeof sum, &word);)
        sum ^= get32(word.data);
    uint32_t rest = 0;
    for (size_t i = 0; i < bytes.size; i++)
        rest = rest << 8 | bytes.data[i];
    return sum ^ rest;
}

/* The segment that has the next block, or NULL. */
static const cab_segment *find_segment(cab_blocks *blocks, failure *why)
{
    const cab_segment *segments = &blocks->set->segments.items[blocks->folder->first_segment];
    while (blocks->blocks_left == 0) {
        if (blocks->segments_begun == blocks->folder->segment_count) {
            if (blocks->folder->lacks_end)
                *why = blocks->set->no_next;
            else
                failure_set(why, FAILURE_DAMAGED, "damaged: it reaches beyond the cabinet's data");
            return NULL;
        }
        const cab_segment *next = &segments[blocks->segments_begun++];
        if (blocks->in.from != next->file)
            input_reset(&blocks->in, next->file);
        input_seek(&blocks->in, next->first_block);
        blocks->blocks_left = next->block_count;
    }
    return &segments[blocks->segments_begun - 1];
}

/* A checksum of zero means none. Writers differ on whether it covers the reserved field. */
static bool append_piece(cab_blocks *blocks, uint16_t *raw_size, failure *why)
{
    const cab_segment *segment = find_segment(blocks, why);
    span header, data;
    if (segment == NULL ||
        !input_take(&blocks->in, CAB_BLOCK_HEADER_SIZE + segment->block_reserve, &header, why))
        return false;
    blocks->blocks_left--;
    *raw_size = get16(header.data + CAB_RAW_SIZE_AT);
    const uint32_t expected = get32(header.data);
    const uint32_t sizes = get32(header.data + CAB_PACKED_SIZE_AT);
    const uint32_t reserve =
        sum_of((span){header.data + CAB_BLOCK_HEADER_SIZE, segment->block_reserve});
    if (!input_take(&blocks->in, get16(header.data + CAB_PACKED_SIZE_AT), &data, why))
        return false;
    const uint32_t sum = sum_of(data) ^ sizes;
    if (expected != 0 && expected != sum && expected != (sum ^ reserve))
        return fail(why, FAILURE_DAMAGED, "damaged: a block of the cabinet fails its checksum");
    if (*raw_size > CAB_FULL_BLOCK || (*raw_size == 0 && blocks->blocks_left > 0) ||
        blocks->block.size + data.size > UINT16_MAX)
        return fail(why, FAILURE_DAMAGED, "damaged: a block of the cabinet has a wrong size");
    return buffer_append(&blocks->block, data.data, data.size, why);
}

/* Only the last piece of a split block has a raw size. */
bool cab_blocks_next(cab_blocks *blocks, failure *why)
{
    buffer *block = &blocks->block;
    if (!buffer_reserve(block, CAB_BLOCK_HEADER_SIZE, why))
        return false;
    block->size = CAB_BLOCK_HEADER_SIZE;
    uint16_t raw_size = 0;
    while (raw_size == 0) {
        if (!append_piece(blocks, &raw_size, why))
            return false;
    }
    put16(put16(put32(block->data, 0), (uint16_t)(block->size - CAB_BLOCK_HEADER_SIZE)), raw_size);
    return true;
}

void cab_blocks_free(cab_blocks *blocks)
{
    input_free(&blocks->in);
    buffer_free(&blocks->block);
}
