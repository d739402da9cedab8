/* From a block's header to its tables. For a small file this is much of the work.
 *
 * Canonical codes are handed out by length and then by symbol. The header lists the symbols in
 * order, so dropping each into a list for its length sorts them as they are read, and a run of
 * unused symbols costs nothing. The table then grows with the code length: it is doubled by a copy,
 * which repeats the shorter codes, and each code of the new length is written once. */
#include "plugins/deflate/decode_table.h"

#include "plugins/common/huffman.h"

/* A code's symbols by length, each as an entry that lacks only that length. */
typedef struct sorted_code {
    uint32_t counts[MAX_CODE_LENGTH + 1];
    uint32_t entries[MAX_CODE_LENGTH + 1][LITLEN_SYMBOLS];
} sorted_code;

static ALWAYS_INLINE void add_symbol(sorted_code *code, unsigned length, uint32_t entry)
{
    code->entries[length][code->counts[length]++] = entry;
}

static ALWAYS_INLINE uint32_t range_entry(value_range range)
{
    return (uint32_t)range.base << ENTRY_VALUE_SHIFT | range.extra_bits;
}

static ALWAYS_INLINE uint32_t litlen_entry(unsigned symbol, deflate_dialect dialect)
{
    if (symbol < LITERALS)
        return symbol << ENTRY_VALUE_SHIFT | ENTRY_LITERAL;
    if (symbol == END_OF_BLOCK)
        return ENTRY_RARE | ENTRY_END;
    const unsigned slot = symbol - FIRST_LENGTH_SYMBOL;
    if (dialect == DIALECT_DEFLATE64 && slot == LENGTH_SLOTS - 1)
        return ENTRY_RARE | range_entry((value_range){MIN_MATCH, DEFLATE64_LENGTH_BITS});
    return slot < LENGTH_SLOTS ? range_entry(length_ranges[slot]) : ENTRY_RARE;
}

static ALWAYS_INLINE uint32_t distance_entry(unsigned symbol, deflate_dialect dialect)
{
    const bool exists = symbol < DISTANCE_SLOTS || dialect == DIALECT_DEFLATE64;
    return exists ? range_entry(distance_ranges[symbol]) : ENTRY_RARE;
}

static ALWAYS_INLINE uint32_t with_length(uint32_t entry, unsigned length)
{
    return entry + (length << ENTRY_CODE_SHIFT) + length;
}

/* Returns whether the code is complete. As in zlib, it may also be empty or a single code of one
 * bit, and is then completed with entries that mean nothing. */
static bool complete_code(sorted_code *code)
{
    const uint32_t whole = 1 << MAX_CODE_LENGTH;
    uint32_t used = 0;
    for (unsigned length = 1; length <= MAX_CODE_LENGTH; length++)
        used += code->counts[length] * (whole >> length);
    if (used != code->counts[1] * (whole / 2) || used >= whole)
        return used == whole;
    while (code->counts[1] < 2)
        add_symbol(code, 1, ENTRY_RARE);
    return true;
}

/* The width of the subtable that opens with the last `left` codes of this length. */
static unsigned subtable_bits(const sorted_code *code, unsigned table_bits, unsigned length,
                              uint32_t left)
{
    for (uint32_t used = left; used < 1U << (length - table_bits);)
        used = 2 * used + code->counts[++length];
    return length - table_bits;
}

/* Enters the codes that are longer than table_bits, of which the first begins with `next`. */
static void fill_subtables(const sorted_code *code, uint32_t next, unsigned table_bits,
                           uint32_t *table)
{
    uint32_t prefix = UINT32_MAX;
    uint32_t start = 0;
    uint32_t size = 1U << table_bits;
    for (unsigned length = table_bits + 1; length <= MAX_CODE_LENGTH; length++) {
        const unsigned rest = length - table_bits;
        next *= 2;
        for (uint32_t i = 0; i < code->counts[length]; i++, next++) {
            const uint32_t reversed = huffman_reverse(next, length);
            if (next >> rest != prefix) {
                const unsigned bits =
                    subtable_bits(code, table_bits, length, code->counts[length] - i);
                prefix = next >> rest;
                start += size;
                size = 1U << bits;
                table[reversed % (1U << table_bits)] =
                    start << ENTRY_VALUE_SHIFT | ENTRY_RARE | ENTRY_LINK | bits << ENTRY_CODE_SHIFT;
            }
            for (uint32_t at = reversed >> table_bits; at < size; at += 1U << rest)
                table[start + at] = with_length(code->entries[length][i], length);
        }
    }
}

/* Repeats the first `half` entries after them. A short table is overshot, with entries that will be
 * written again. memcpy() would take longer to start than this takes in all. */
static ALWAYS_INLINE void double_table(uint32_t *table, size_t half)
{
    typedef uint32_t group __attribute__((vector_size(16), aligned(4), may_alias));
#pragma GCC unroll 4
    for (size_t at = 0; at < half; at += sizeof(group) / sizeof *table) {
        const group entries = *(const group *)(table + at);
        *(group *)(table + half + at) = entries;
    }
}

static bool build_table(sorted_code *code, unsigned table_bits, uint32_t *table)
{
    if (!complete_code(code))
        return false;
    uint32_t next = 0;
    for (unsigned length = 1; length <= table_bits; length++) {
        const size_t half = (size_t)1 << (length - 1);
        if (next != 0)
            double_table(table, half);
        next *= 2;
        for (uint32_t i = 0, count = code->counts[length]; i < count; i++)
            table[huffman_reverse(next++, length)] = with_length(code->entries[length][i], length);
    }
    if (next < 1U << table_bits)
        fill_subtables(code, next, table_bits, table);
    return true;
}

void decode_tables_fixed(decode_tables *tables, deflate_dialect dialect)
{
    sorted_code code;
    memset(code.counts, 0, sizeof code.counts);
    for (unsigned symbol = 0; symbol < LITLEN_SYMBOLS; symbol++)
        add_symbol(&code, fixed_lengths[symbol], litlen_entry(symbol, dialect));
    build_table(&code, LITLEN_TABLE_BITS, tables->litlen);

    memset(code.counts, 0, sizeof code.counts);
    for (unsigned symbol = 0; symbol < DISTANCE_SYMBOLS; symbol++)
        add_symbol(&code, fixed_lengths[LITLEN_SYMBOLS + symbol], distance_entry(symbol, dialect));
    build_table(&code, DISTANCE_TABLE_BITS, tables->distance);
    tables->shares.is_estimated = false;
}

/* The code lengths of a header, as runs. One run may reach from one alphabet into the other. */
typedef struct length_reader {
    const uint32_t *precode;
    unsigned length;
    unsigned run; /* how many more symbols have that length */
} length_reader;

enum { NO_LENGTH = MAX_CODE_LENGTH + 1 };

static bool read_precode(bit_reader *reader, sorted_code *code, uint32_t *table)
{
    uint8_t lengths[PRECODE_SYMBOLS] = {0};
    const unsigned count = MIN_PRECODE_COUNT + bit_reader_get(reader, PRECODE_COUNT_BITS);
    for (unsigned i = 0; i < count; i++)
        lengths[precode_order[i]] = (uint8_t)bit_reader_get(reader, PRECODE_LENGTH_BITS);
    memset(code->counts, 0, sizeof code->counts);
    for (unsigned symbol = 0; symbol < PRECODE_SYMBOLS; symbol++)
        add_symbol(code, lengths[symbol], symbol << ENTRY_VALUE_SHIFT);
    return code->counts[0] < PRECODE_SYMBOLS - 1 && build_table(code, MAX_PRECODE_LENGTH, table);
}

static ALWAYS_INLINE void read_run(length_reader *lengths, bit_reader *reader)
{
    bit_reader_refill(reader);
    const uint32_t entry = entry_at(lengths->precode, MAX_PRECODE_LENGTH, reader->bits);
    const unsigned symbol = entry >> ENTRY_VALUE_SHIFT;
    bit_reader_skip(reader, entry & ENTRY_BITS_MASK);
    if (symbol < PRECODE_REPEAT) {
        lengths->length = symbol;
        lengths->run = 1;
        return;
    }
    const value_range range = precode_ranges[symbol];
    lengths->length = symbol == PRECODE_REPEAT ? lengths->length : 0;
    lengths->run = range.base + bit_reader_take(reader, range.extra_bits);
}

static ALWAYS_INLINE bool read_code(length_reader *lengths, bit_reader *reader, unsigned symbols,
                                    uint32_t entry_of(unsigned, deflate_dialect),
                                    deflate_dialect dialect, sorted_code *code)
{
    memset(code->counts, 0, sizeof code->counts);
    for (unsigned symbol = 0; symbol < symbols;) {
        if (lengths->run == 0)
            read_run(lengths, reader);
        if (lengths->length == NO_LENGTH)
            return false;
        const unsigned wanted = lengths->length == 0 ? lengths->run : 1;
        const unsigned taken = wanted < symbols - symbol ? wanted : symbols - symbol;
        add_symbol(code, lengths->length, entry_of(symbol, dialect));
        symbol += taken;
        lengths->run -= taken;
    }
    return true;
}

const char *decode_tables_read(decode_tables *tables, deflate_dialect dialect, bit_reader *source)
{
    bit_reader reader = *source;
    const unsigned litlens = FIRST_LENGTH_SYMBOL + bit_reader_get(&reader, LITLEN_COUNT_BITS);
    const unsigned distances = 1 + bit_reader_get(&reader, DISTANCE_COUNT_BITS);
    sorted_code code;
    uint32_t precode[1 << MAX_PRECODE_LENGTH];
    length_reader lengths = {.precode = precode, .length = NO_LENGTH};

    const char *fault = NULL;
    if (!read_precode(&reader, &code, precode))
        fault = "a block's code for its code lengths is invalid";
    else if (!read_code(&lengths, &reader, litlens, litlen_entry, dialect, &code))
        fault = "a block repeats a code length before it gives one";
    else if (!build_table(&code, LITLEN_TABLE_BITS, tables->litlen))
        fault = "a block's code for literals and lengths is invalid";
    else if (!read_code(&lengths, &reader, distances, distance_entry, dialect, &code) ||
             lengths.run != 0)
        fault = "a block gives more code lengths than it has symbols";
    else if (!build_table(&code, DISTANCE_TABLE_BITS, tables->distance))
        fault = "a block's code for distances is invalid";
    tables->shares.is_estimated = false;
    *source = reader;
    return fault;
}
