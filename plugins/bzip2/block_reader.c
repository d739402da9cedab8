#include "plugins/bzip2/block_reader.h"

#include "plugins/bzip2/group_decoder.h"
#include "plugins/bzip2/randomised.h"
#include "plugins/bzip2/symbols.h"
#include "plugins/bzip2/tables.h"
#include "plugins/common/bwt.h"

static const char oversized_block[] = "a block is larger than its stream allows";

typedef struct block_header {
    byte_set used;
    unsigned tables;
    size_t groups;
    group_decoder decoders[MAX_TABLES];
    uint8_t selectors[MAX_SELECTORS];
} block_header;

/* The workspace holds the header, the column, and the inverse transform's own workspace, where the
 * symbols lie until it is needed. */
static size_t column_room(size_t capacity)
{
    return (capacity + SYMBOL_SLACK + 7) / 8 * 8;
}

size_t read_block_workspace(size_t capacity)
{
    return sizeof(block_header) + column_room(capacity) +
           bwt_inverse_workspace(capacity + GROUP_SIZE);
}

static const char *read_used_bytes(bit_source *source, byte_set *used)
{
    *used = (byte_set){.count = 0};
    const uint64_t ranges = get_bits(source, BYTE_RANGE);
    for (unsigned range = 0; range < BYTE_RANGE; range++) {
        if ((ranges >> (BYTE_RANGE - 1 - range) & 1) == 0)
            continue;
        const uint64_t bytes = get_bits(source, BYTE_RANGE);
        for (unsigned i = 0; i < BYTE_RANGE; i++) {
            if ((bytes >> (BYTE_RANGE - 1 - i) & 1) != 0)
                used->list.bytes[used->count++] = (uint8_t)(range * BYTE_RANGE + i);
        }
    }
    return used->count == 0 ? "a block uses no bytes" : NULL;
}

static const char *read_selectors(bit_source *source, block_header *header)
{
    header->tables = (unsigned)get_bits(source, TABLE_COUNT_BITS);
    if (header->tables < MIN_TABLES || header->tables > MAX_TABLES)
        return "a block has an invalid number of Huffman tables";
    const size_t count = (size_t)get_bits(source, SELECTOR_COUNT_BITS);
    header->groups = count < MAX_SELECTORS ? count : MAX_SELECTORS;
    uint32_t list = FIRST_SELECTOR_LIST;
    for (size_t group = 0; group < count; group++) {
        source_top_up(source);
        const unsigned rank = (unsigned)__builtin_clzll(~peek_bits(source) | 1);
        if (rank >= header->tables)
            return "a selector names a table that does not exist";
        source->position += rank + 1;
        if (group < header->groups)
            header->selectors[group] = select_rank(&list, rank);
    }
    return NULL;
}

static const char *read_table(bit_source *source, unsigned alphabet, group_decoder *decoder)
{
    uint8_t lengths[MAX_ALPHABET];
    uint64_t length = get_bits(source, FIRST_LENGTH_BITS);
    for (size_t symbol = 0; symbol < alphabet;) {
        if (length < 1 || length > MAX_CODE_LENGTH)
            return "a code length is out of range";
        if (get_bits(source, 1) == 0)
            lengths[symbol++] = (uint8_t)length;
        else
            length += 1 - 2 * get_bits(source, 1);
    }
    group_decoder_build(decoder, lengths, alphabet);
    return NULL;
}

static const char *read_header(bit_source *source, block_header *header)
{
    const char *fault = read_used_bytes(source, &header->used);
    if (fault == NULL)
        fault = read_selectors(source, header);
    for (size_t table = 0; fault == NULL && table < header->tables; table++)
        fault = read_table(source, alphabet_size(&header->used), &header->decoders[table]);
    return fault;
}

/* Each symbol stands for at least one byte, so `capacity` limits them too. */
static const char *read_symbols(bit_source *source, const block_header *header, size_t capacity,
                                uint16_t *symbols, size_t *count)
{
    for (size_t group = 0; group < header->groups; group++) {
        const group_decoder *const decoder = &header->decoders[header->selectors[group]];
        const group_result result = decode_group(decoder, source, symbols, count);
        if (result == GROUP_INVALID || source_overran(source))
            return "a block holds an invalid Huffman code";
        if (result == GROUP_ENDS_BLOCK)
            return NULL;
        if (*count > capacity)
            return oversized_block;
    }
    return "a block has too few selectors";
}

const char *read_block(bit_source *source, size_t capacity, void *workspace, plain_block *block)
{
    block_header *const header = workspace;
    uint8_t *const column = (uint8_t *)(header + 1);
    void *const scratch = column + column_room(capacity);

    block->crc = (uint32_t)get_bits(source, CRC_BITS);
    const bool is_randomised = get_bits(source, 1) != 0;
    const uint32_t origin = (uint32_t)get_bits(source, ORIGIN_BITS);
    size_t count = 0;
    const char *fault = read_header(source, header);
    if (fault == NULL)
        fault = read_symbols(source, header, capacity, scratch, &count);
    if (fault != NULL)
        return fault;

    block->size = symbols_to_column(scratch, count, &header->used, column, capacity);
    if (block->size > capacity)
        return oversized_block;
    if (origin >= block->size)
        return "a block's origin lies outside it";
    bwt_inverse((bwt_column){column, (uint32_t)block->size, origin}, column, scratch);
    if (is_randomised)
        undo_randomising(column, block->size);
    block->bytes = column;
    return NULL;
}
