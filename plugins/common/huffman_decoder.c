/* A table for the short codes, and the canonical order for the long ones.
 *
 * Canonical codes of one length are consecutive numbers, and longer codes are larger. So a long
 * code needs no table of its own: its length is the first whose limit it stays under, and its
 * symbol is at a known place in the sorted alphabet. The table says at which length that search
 * begins, which nearly always is where it ends. Memory is thus linear in the alphabet, whatever
 * the lengths.
 *
 * The table is built for one length at a time, and doubled by a copy in between, so each code is
 * written once. */
#include "plugins/common/huffman_decoder.h"

static const uint32_t max_entry_symbol = UINT32_MAX >> HUFFMAN_ENTRY_SYMBOL_SHIFT;

/* Sets the limits and offsets, and in `starts` where each length begins in the sorted alphabet.
 * Returns whether the code is complete. */
static bool measure_code(huffman_decoder *decoder, const size_t *counts, size_t *starts)
{
    uint64_t code = 0;
    size_t start = 0;
    for (unsigned length = 1; length <= HUFFMAN_MAX_LENGTH; length++) {
        code *= 2;
        starts[length] = start;
        decoder->offsets[length] = (uint32_t)(start - code);
        start += counts[length];
        code += counts[length];
        if (code > (uint64_t)1 << length)
            return false;
        decoder->limits[length] = (uint32_t)code << (HUFFMAN_MAX_LENGTH - length);
    }
    return code == (uint64_t)1 << HUFFMAN_MAX_LENGTH;
}

static uint32_t entry_for(uint32_t symbol, unsigned length)
{
    return length | (symbol <= max_entry_symbol ? symbol << HUFFMAN_ENTRY_SYMBOL_SHIFT
                                                : HUFFMAN_ENTRY_SEARCH);
}

static void fill_table(const huffman_decoder *decoder, const size_t *counts, unsigned table_bits,
                       uint32_t *table)
{
    const uint32_t *symbol = decoder->sorted;
    uint32_t code = 0;
    table[0] = 0;
    for (unsigned length = 1; length <= table_bits; length++) {
        const size_t half = (size_t)1 << (length - 1);
        memcpy(table + half, table, half * sizeof *table);
        code *= 2;
        for (size_t i = 0; i < counts[length]; i++)
            table[huffman_reverse(code++, length)] = entry_for(*symbol++, length);
    }
    for (unsigned length = table_bits; code <= decoder->table_mask; code++) {
        while (code << (HUFFMAN_MAX_LENGTH - table_bits) >= decoder->limits[length])
            length++;
        table[huffman_reverse(code, table_bits)] = HUFFMAN_ENTRY_SEARCH | length;
    }
}

/* For a code of one symbol or none: both values of the next bit mean the same. */
static void build_trivial(huffman_decoder *decoder, const uint8_t *lengths, size_t symbols,
                          uint32_t *memory)
{
    const uint8_t *lone = memchr(lengths, 1, symbols);
    memory[1] = lone != NULL ? (uint32_t)(lone - lengths) : 0;
    memory[2] = memory[1];
    memory[0] = entry_for(memory[1], 1);
    decoder->table_mask = 0;
    decoder->sorted = memory + 1;
    decoder->limits[1] = (uint32_t)1 << HUFFMAN_MAX_LENGTH;
    decoder->offsets[1] = 0;
}

bool huffman_decoder_build(huffman_decoder *decoder, const uint8_t *lengths, size_t symbols,
                           unsigned table_bits, uint32_t *memory)
{
    size_t counts[HUFFMAN_MAX_LENGTH + 1] = {0};
    for (size_t symbol = 0; symbol < symbols; symbol++) {
        if (lengths[symbol] > HUFFMAN_MAX_LENGTH)
            return false;
        counts[lengths[symbol]]++;
    }
    decoder->table = memory;
    if (symbols > 0 && counts[1] <= 1 && counts[0] + counts[1] == symbols) {
        build_trivial(decoder, lengths, symbols, memory);
        return true;
    }

    size_t starts[HUFFMAN_MAX_LENGTH + 1];
    if (!measure_code(decoder, counts, starts))
        return false;
    uint32_t *sorted = memory + ((size_t)1 << table_bits);
    for (size_t symbol = 0; symbol < symbols; symbol++) {
        if (lengths[symbol] != 0)
            sorted[starts[lengths[symbol]]++] = (uint32_t)symbol;
    }
    decoder->table_mask = ((uint32_t)1 << table_bits) - 1;
    decoder->sorted = sorted;
    fill_table(decoder, counts, table_bits, memory);
    return true;
}
