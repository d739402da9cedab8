#include "plugins/jpeg/syntax/stock_tables.h"

#include "plugins/jpeg/syntax/image.h"

#include <string.h>

enum { HUFFMAN_TABLES = 4, DC_TABLES = 2, QUALITIES = 100, MAX_SHORT_CODES = 43 };
enum { MAX_AC_CATEGORY = 10 };

/* Tables K.3 to K.6. Each lists its symbols up to the last that has a code of under 16 bits. The
 * AC tables go on with all other symbols in rising order. */
static const struct {
    uint8_t counts[MAX_CODE_LENGTH];
    uint8_t symbols[MAX_SHORT_CODES];
} huffman_tables[HUFFMAN_TABLES] = {
    {{0, 1, 5, 1, 1, 1, 1, 1, 1}, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}},
    {{0, 3, 1, 1, 1, 1, 1, 1, 1, 1, 1}, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}},
    {{0, 2, 1, 3, 3, 2, 4, 3, 5, 5, 4, 4, 0, 0, 1, 125},
     {0x01, 0x02, 0x03, 0x00, 0x04, 0x11, 0x05, 0x12, 0x21, 0x31, 0x41, 0x06, 0x13, 0x51, 0x61, 0x07, 0x22, 0x71, 0x14, 0x32, 0x81, 0x91, 0xA1, 0x08, 0x23, 0x42, 0xB1, 0xC1, 0x15, 0x52, 0xD1, 0xF0, 0x24, 0x33, 0x62, 0x72, 0x82}},
    {{0, 2, 1, 2, 4, 4, 3, 4, 7, 5, 4, 4, 0, 1, 2, 119},
     {0x00, 0x01, 0x02, 0x03, 0x11, 0x04, 0x05, 0x21, 0x31, 0x06, 0x12, 0x41, 0x51, 0x07, 0x61, 0x71, 0x13, 0x22, 0x32, 0x81, 0x08, 0x14, 0x42, 0x91, 0xA1, 0xB1, 0xC1, 0x09, 0x23, 0x33, 0x52, 0xF0, 0x15, 0x62, 0x72, 0xD1, 0x0A, 0x16, 0x24, 0x34, 0xE1, 0x25, 0xF1}},
};

/* Tables K.1 and K.2 in zigzag order, which are those of quality 50. */
static const uint8_t quantisers[2][BLOCK_SIZE] = {
    {16, 11, 12, 14, 12, 10, 16, 14, 13, 14, 18, 17, 16, 19, 24, 40, 26, 24, 22, 22, 24, 49, 35, 37, 29, 40, 58, 51, 61, 60, 57, 51, 56, 55, 64, 72, 92, 78, 64, 68, 87, 69, 55, 56, 80, 109, 81, 87, 95, 98, 103, 104, 103, 62, 77, 113, 121, 112, 100, 120, 92, 101, 103, 99},
    {17, 18, 18, 24, 21, 24, 47, 26, 26, 47, 99, 66, 56, 66, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99},
};

static size_t write_huffman_table(size_t number, uint8_t *table)
{
    const uint8_t *listed = huffman_tables[number].symbols;
    size_t listed_count = 0;
    for (size_t i = 0; i + 1 < MAX_CODE_LENGTH; i++)
        listed_count += huffman_tables[number].counts[i];
    memcpy(table, huffman_tables[number].counts, MAX_CODE_LENGTH);
    memcpy(table + MAX_CODE_LENGTH, listed, listed_count);

    size_t size = MAX_CODE_LENGTH + listed_count;
    for (int symbol = 0; number >= DC_TABLES && symbol <= UINT8_MAX; symbol++) {
        const int category = symbol & 15;
        if (category >= 1 && category <= MAX_AC_CATEGORY && !memchr(listed, symbol, listed_count))
            table[size++] = (uint8_t)symbol;
    }
    return size;
}

static size_t write_quantiser(size_t number, uint8_t *table)
{
    const unsigned quality = (unsigned)(number % QUALITIES) + 1;
    const unsigned percent = quality < 50 ? 5000 / quality : 200 - 2 * quality;
    for (size_t k = 0; k < BLOCK_SIZE; k++) {
        const unsigned step = (quantisers[number / QUALITIES][k] * percent + 50) / 100;
        table[k] = (uint8_t)(step < 1 ? 1 : step > UINT8_MAX ? UINT8_MAX : step);
    }
    return BLOCK_SIZE;
}

size_t stock_table(size_t number, uint8_t table[MAX_STOCK_TABLE_SIZE])
{
    return number < HUFFMAN_TABLES ? write_huffman_table(number, table)
                                   : write_quantiser(number - HUFFMAN_TABLES, table);
}

size_t find_stock_table(const uint8_t *content, size_t size)
{
    const size_t candidates = size == BLOCK_SIZE ? STOCK_TABLES : HUFFMAN_TABLES;
    for (size_t number = 0; number < candidates; number++) {
        uint8_t table[MAX_STOCK_TABLE_SIZE];
        if (stock_table(number, table) == size && memcmp(table, content, size) == 0)
            return number;
    }
    return STOCK_TABLES;
}
