#include "plugins/jpeg/scans/huffman_codes.h"

#include <string.h>

static const read_symbol invalid = {.run = INVALID_RUN};

static unsigned category_of(uint8_t symbol)
{
    return symbol % (1 << CATEGORY_BITS);
}

static read_symbol describe(uint8_t symbol, unsigned length)
{
    const unsigned category = category_of(symbol);
    if (category > COEFFICIENT_BITS)
        return invalid;
    return (read_symbol){(uint8_t)(length + category), (uint8_t)length, symbol >> CATEGORY_BITS,
                         (uint8_t)category};
}

void build_reading_code(reading_code *code, const uint8_t *table)
{
    const uint8_t *symbols = table + MAX_CODE_LENGTH;
    bool has_code[SYMBOLS] = {false};
    uint32_t codeword = 0;
    uint32_t index = 0;
    size_t filled = 0;
    for (unsigned length = 1; length <= MAX_CODE_LENGTH; length++, codeword *= 2) {
        code->offsets[length] = index - codeword;
        for (unsigned i = 0; i < table[length - 1]; i++, index++, codeword++) {
            const uint8_t symbol = symbols[index];
            const read_symbol entry = has_code[symbol] ? invalid : describe(symbol, length);
            has_code[symbol] = true;
            code->in_order[index] = entry;
            while (length <= QUICK_BITS && filled < (codeword + 1) << (QUICK_BITS - length))
                code->quick[filled++] = entry;
        }
        code->limits[length] = codeword << (MAX_CODE_LENGTH - length);
    }
    while (filled < 1 << QUICK_BITS)
        code->quick[filled++] = invalid;
}

read_symbol find_long_code(const reading_code *code, uint32_t next)
{
    if (next < code->limits[QUICK_BITS])
        return invalid;
    for (unsigned length = QUICK_BITS + 1; length <= MAX_CODE_LENGTH; length++) {
        if (next < code->limits[length])
            return code->in_order[code->offsets[length] + (next >> (MAX_CODE_LENGTH - length))];
    }
    return invalid;
}

void build_writing_code(writing_code *code, const uint8_t *table)
{
    memset(code, 0, sizeof *code);
    const uint8_t *symbol = table + MAX_CODE_LENGTH;
    uint32_t codeword = 0;
    for (unsigned length = 1; length <= MAX_CODE_LENGTH; length++, codeword *= 2) {
        for (unsigned i = 0; i < table[length - 1]; i++, symbol++, codeword++) {
            const unsigned category = category_of(*symbol);
            if (code->symbols[*symbol].total_length == 0)
                code->symbols[*symbol] = (written_symbol){codeword << category, length + category};
        }
    }
}
