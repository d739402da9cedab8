#include "plugins/deflate/predict/token_reader.h"

#include "plugins/deflate/match_copy.h"

typedef struct token_reader {
    bit_reader bits;
    const uint8_t *start;
    const portion *part;
    uint32_t at; /* in the text */
    parsed_portion *parsed;
} token_reader;

static size_t bits_read(const token_reader *self)
{
    return 8 * ((size_t)(self->bits.next - self->start) + self->bits.phantom_bytes) -
           self->bits.count;
}

static bool read_header(bit_reader *bits, decode_tables *tables, parsed_block *block)
{
    *block = (parsed_block){.is_final = bit_reader_get(bits, 1)};
    block->type = (block_type)bit_reader_take(bits, BLOCK_TYPE_BITS);
    block->codes = *bits;
    if (block->type == BLOCK_DYNAMIC)
        return decode_tables_read(tables, DIALECT_DEFLATE, bits) == NULL;
    if (block->type == BLOCK_FIXED)
        decode_tables_fixed(tables, DIALECT_DEFLATE);
    return block->type <= BLOCK_FIXED;
}

static bool read_stored(token_reader *self, parsed_block *block)
{
    bit_reader *bits = &self->bits;
    block->padding = (uint8_t)bit_reader_take(bits, bits->count % 8);
    block->count = bit_reader_get(bits, 16);
    if ((block->count ^ bit_reader_take(bits, 16)) != STORED_MAX_SIZE || bit_reader_overran(bits))
        return false;
    const uint8_t *bytes = self->start + bits_read(self) / 8;
    const size_t left = (size_t)(bits->end - bytes);
    if (block->count > left || block->count > self->part->size - self->at)
        return false;
    memcpy(self->part->text + self->at, bytes, block->count);
    self->at += block->count;
    *bits = bit_reader_start(bytes + block->count, left - block->count);
    return true;
}

static ALWAYS_INLINE uint32_t take_entry(bit_reader *bits, const uint32_t *table,
                                         unsigned table_bits, uint32_t *value)
{
    uint32_t entry = entry_at(table, table_bits, bits->bits);
    if (UNLIKELY(entry & ENTRY_LINK))
        entry = entry_behind(table, table_bits, entry, bits->bits);
    *value = (uint32_t)entry_value(entry, bits->bits);
    bit_reader_skip(bits, entry & ENTRY_BITS_MASK);
    return entry;
}

/* The longest match can also be spelt with the length symbol before its own. A token cannot say
 * that, so such a stream stays wrapped. */
static ALWAYS_INLINE bool is_usual_length(uint32_t entry, uint32_t length)
{
    return length >= MIN_MATCH && (length < MAX_MATCH || entry >> ENTRY_VALUE_SHIFT == MAX_MATCH);
}

static bool read_symbols(token_reader *self, parsed_block *block)
{
    const decode_tables *tables = &self->parsed->tables;
    token *const first = self->parsed->tokens + self->parsed->token_count;
    token *next = first;
    uint8_t *const text = self->part->text;
    const uint32_t size = self->part->size;
    const uint32_t stop = self->part->ends_in_block ? size : UINT32_MAX;
    bit_reader bits = self->bits;
    uint32_t at = self->at;
    while (at != stop) {
        uint32_t value;
        uint32_t distance;
        bit_reader_refill(&bits);
        const uint32_t entry = take_entry(&bits, tables->litlen, LITLEN_TABLE_BITS, &value);
        if ((entry & ENTRY_LITERAL) && at < size) {
            text[at++] = (uint8_t)value;
            *next++ = literal_token(value);
            continue;
        }
        if (entry & ENTRY_END)
            break;
        take_entry(&bits, tables->distance, DISTANCE_TABLE_BITS, &distance);
        if (!is_usual_length(entry, value) || value > size - at || distance - 1 >= at)
            return false;
        copy_long_match(text + at, distance, value);
        at += value;
        *next++ = match_token(value, distance);
    }
    block->count = (uint32_t)(next - first);
    self->parsed->token_count += block->count;
    self->bits = bits;
    self->at = at;
    return true;
}

bool read_portion(const portion *part, coded_portion coded, parsed_portion *parsed)
{
    token_reader self = {bit_reader_start(coded.bytes, (coded.end_bit + 7) / 8), coded.bytes, part,
                         part->history, parsed};
    bit_reader saved = bit_reader_start(coded.header->bytes, MAX_HEADER_BYTES);
    if (part->starts_in_block)
        bit_reader_get(&saved, coded.header->first_bit);
    bit_reader_get(&self.bits, part->lead_count);
    parsed->block_count = parsed->token_count = 0;
    do {
        if (parsed->block_count == MAX_PORTION_BLOCKS)
            return false;
        const bool is_resumed = parsed->block_count == 0 && part->starts_in_block;
        parsed_block *block = &parsed->blocks[parsed->block_count++];
        if (!read_header(is_resumed ? &saved : &self.bits, &parsed->tables, block) ||
            !(block->type == BLOCK_STORED ? read_stored : read_symbols)(&self, block))
            return false;
        block->end = self.at;
    } while (bits_read(&self) < coded.end_bit);
    parsed->padding =
        coded.end_bit % 8 > 0 ? coded.bytes[coded.end_bit / 8] >> coded.end_bit % 8 : 0;
    return bits_read(&self) == coded.end_bit && self.at == part->size;
}
