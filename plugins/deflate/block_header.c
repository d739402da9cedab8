/* The lengths of both codes are sent as one row, in which runs have symbols of their own. */
#include "plugins/deflate/block_header.h"

#include "plugins/common/huffman_decoder.h"

enum { UNUSED_ITEM_BITS = 9, ROW_END = 0xFF };

void make_complete_code(const uint32_t *counts, unsigned symbols, unsigned max_length,
                        uint8_t *lengths)
{
    uint64_t scratch[HUFFMAN_SCRATCH_WORDS(LITLEN_SYMBOLS)];
    huffman_lengths(counts, symbols, max_length, lengths, scratch);
    unsigned used = 0;
    for (unsigned symbol = 0; symbol < symbols && used < 2; symbol++)
        used += lengths[symbol] != 0;
    for (unsigned symbol = 0; used < 2; symbol++) {
        used += lengths[symbol] == 0;
        lengths[symbol] = 1;
    }
}

/* How many lengths from here on are the same. The row's end differs from every length. */
static unsigned run_at(const uint8_t *row)
{
    const uint64_t pattern = row[0] * 0x0101010101010101U;
    unsigned run = 0;
    while (load_le64(row + run) == pattern)
        run += sizeof pattern;
    return run + (unsigned)__builtin_ctzll(load_le64(row + run) ^ pattern) / 8;
}

/* Takes every run that there is. `row` has a byte before it. */
static void list_items_quickly(block_header *header, const uint8_t *row)
{
    header_item *next = header->items;
    while (*row != ROW_END) {
        const uint8_t length = *row;
        const unsigned unlike =
            (length ^ row[1]) | (length ^ row[2]) | ((length ^ row[-1]) * length);
        if (unlike != 0) {
            *next++ = (header_item){*row++, 0};
            continue;
        }
        const unsigned run = run_at(row);
        const unsigned symbol = length != 0                             ? PRECODE_REPEAT
                                : run <= longest_run(PRECODE_FEW_ZEROS) ? PRECODE_FEW_ZEROS
                                                                        : PRECODE_MANY_ZEROS;
        const unsigned taken = run < longest_run(symbol) ? run : longest_run(symbol);
        *next++ = run_item(symbol, taken);
        row += taken;
    }
    header->item_count = (unsigned)(next - header->items);
}

static unsigned item_bits(const block_header *header, unsigned symbol)
{
    const unsigned length = header->precode_lengths[symbol];
    return (length != 0 ? length : UNUSED_ITEM_BITS) + precode_ranges[symbol].extra_bits;
}

/* Finds the items that are cheapest in the header's present precode, from the last one back. */
static void list_items_cheaply(block_header *header, const uint8_t *row)
{
    const unsigned count = header->litlen_count + header->distance_count;
    unsigned bits[ALL_SYMBOLS + 1];
    header_item choices[ALL_SYMBOLS];
    bits[count] = 0;
    for (unsigned at = count; at-- > 0;) {
        const uint8_t *here = row + at;
        const unsigned same = run_at(here);
        bits[at] = bits[at + 1] + item_bits(header, *here);
        choices[at] = (header_item){*here, 0};
        for (unsigned symbol = PRECODE_REPEAT; symbol < PRECODE_SYMBOLS; symbol++) {
            if (*here != (symbol == PRECODE_REPEAT ? here[-1] : 0))
                continue;
            const unsigned price = item_bits(header, symbol);
            for (unsigned run = precode_ranges[symbol].base;
                 run <= same && run <= longest_run(symbol); run++) {
                if (bits[at + run] + price < bits[at]) {
                    bits[at] = bits[at + run] + price;
                    choices[at] = run_item(symbol, run);
                }
            }
        }
    }
    header->item_count = 0;
    for (unsigned at = 0; at < count;) {
        const header_item item = header->items[header->item_count++] = choices[at];
        at += item_span(item);
    }
}

static void make_precode(block_header *header)
{
    uint32_t counts[PRECODE_SYMBOLS] = {0};
    for (unsigned i = 0; i < header->item_count; i++)
        counts[header->items[i].symbol]++;
    make_complete_code(counts, PRECODE_SYMBOLS, MAX_PRECODE_LENGTH, header->precode_lengths);
    header->precode_count = PRECODE_SYMBOLS;
    while (header->precode_lengths[precode_order[header->precode_count - 1]] == 0)
        header->precode_count--;

    header->bits = LITLEN_COUNT_BITS + DISTANCE_COUNT_BITS + PRECODE_COUNT_BITS +
                   PRECODE_LENGTH_BITS * header->precode_count;
    for (unsigned symbol = 0; symbol < PRECODE_SYMBOLS; symbol++)
        header->bits += (size_t)counts[symbol] * item_bits(header, symbol);
}

static unsigned without_trailing_zeros(const uint8_t *lengths, unsigned count)
{
    while (lengths[count - 1] == 0)
        count--;
    return count;
}

void header_plan(block_header *header, const uint8_t *lengths, bool thorough)
{
    header->litlen_count = without_trailing_zeros(lengths, LITLEN_SYMBOLS);
    header->distance_count = without_trailing_zeros(lengths + LITLEN_SYMBOLS, DISTANCE_SYMBOLS);
    uint8_t fenced[1 + ALL_SYMBOLS + sizeof(uint64_t)];
    uint8_t *row = fenced + 1;
    row[-1] = ROW_END;
    memcpy(row, lengths, LITLEN_SYMBOLS);
    memcpy(row + header->litlen_count, lengths + LITLEN_SYMBOLS, DISTANCE_SYMBOLS);
    memset(row + header->litlen_count + header->distance_count, ROW_END, sizeof(uint64_t));

    list_items_quickly(header, row);
    make_precode(header);
    while (thorough) {
        block_header trial = *header;
        list_items_cheaply(&trial, row);
        make_precode(&trial);
        if (trial.bits >= header->bits)
            break;
        *header = trial;
    }
}

void header_write(const block_header *header, bit_writer *target)
{
    bit_writer bits = *target;
    bit_writer_add(&bits, header->litlen_count - FIRST_LENGTH_SYMBOL, LITLEN_COUNT_BITS);
    bit_writer_add(&bits, header->distance_count - 1, DISTANCE_COUNT_BITS);
    bit_writer_add(&bits, header->precode_count - MIN_PRECODE_COUNT, PRECODE_COUNT_BITS);
    for (unsigned i = 0; i < header->precode_count; i++)
        bit_writer_put(&bits, header->precode_lengths[precode_order[i]], PRECODE_LENGTH_BITS);

    uint32_t codes[PRECODE_SYMBOLS];
    huffman_codes_lsb(header->precode_lengths, PRECODE_SYMBOLS, codes);
    for (unsigned i = 0; i < header->item_count; i++) {
        const header_item item = header->items[i];
        const unsigned length = header->precode_lengths[item.symbol];
        bit_writer_put(&bits, codes[item.symbol] | (uint32_t)item.extra << length,
                       length + precode_ranges[item.symbol].extra_bits);
    }
    *target = bits;
}

void header_read(block_header *header, uint8_t *lengths, bit_reader *source)
{
    bit_reader bits = *source;
    header->litlen_count = FIRST_LENGTH_SYMBOL + bit_reader_get(&bits, LITLEN_COUNT_BITS);
    header->distance_count = 1 + bit_reader_take(&bits, DISTANCE_COUNT_BITS);
    header->precode_count = MIN_PRECODE_COUNT + bit_reader_take(&bits, PRECODE_COUNT_BITS);
    memset(header->precode_lengths, 0, PRECODE_SYMBOLS);
    for (unsigned i = 0; i < header->precode_count; i++)
        header->precode_lengths[precode_order[i]] =
            (uint8_t)bit_reader_get(&bits, PRECODE_LENGTH_BITS);

    huffman_decoder precode;
    uint32_t memory[HUFFMAN_DECODER_WORDS(PRECODE_SYMBOLS, MAX_PRECODE_LENGTH)];
    huffman_decoder_build(&precode, header->precode_lengths, PRECODE_SYMBOLS, MAX_PRECODE_LENGTH,
                          memory);
    memset(lengths, 0, ALL_SYMBOLS);
    header->item_count = 0;
    uint8_t length = 0;
    for (unsigned place = 0; place < header->litlen_count + header->distance_count;) {
        bit_reader_refill(&bits);
        header_item item = {.symbol = (uint8_t)huffman_decode(&precode, &bits)};
        item.extra = (uint8_t)bit_reader_take(&bits, precode_ranges[item.symbol].extra_bits);
        header->items[header->item_count++] = item;
        if (item.symbol != PRECODE_REPEAT)
            length = item.symbol < PRECODE_REPEAT ? item.symbol : 0;
        for (const unsigned end = place + item_span(item); place < end; place++)
            lengths[header_symbol(header, place)] = length;
    }
    *source = bits;
}
