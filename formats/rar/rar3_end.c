/* The data is blocks of Huffman codes, high bit first, much as in deflate. A block begins on a
 * whole byte with the lengths of its codes, and may go on through many files. */
#include "formats/rar/rar3_end.h"

#include <string.h>

enum { MAX_CODE_LENGTH = 15, CODE_LENGTH_BITS = 4 };

/* The alphabet in which code lengths are coded. Below 16, a symbol is added to the old length. */
enum { REPEAT_FEW = 16, REPEAT_MANY, ZEROS_FEW, ZEROS_MANY, PRECODE_SYMBOLS };
enum { FEW_BITS = 3, FEW_BASE = 3, MANY_BITS = 7, MANY_BASE = 11, MIN_PRECODE_ZEROS = 2 };

/* The main alphabet, after the literals. */
enum {
    END_OF_BLOCK = 256,
    FILTER,
    REPEAT_MATCH,
    FIRST_OLD_DISTANCE,
    FIRST_SHORT_MATCH = 263,
    FIRST_MATCH = 271
};
enum { LOW_DISTANCE_BITS = 4, REPEAT_LOW_DISTANCE = 16, LOW_DISTANCE_REPEATS = 15 };
enum { FILTER_SIZE_MASK = 7, FILTER_SIZE_IN_BYTE = 7, FILTER_SIZE_IN_WORD = 8 };

typedef struct huffman_code {
    uint16_t counts[MAX_CODE_LENGTH + 1]; /* by length */
    uint16_t symbols[RAR3_MAIN_SYMBOLS];  /* in the order of their codes */
} huffman_code;

typedef struct code_walk {
    input *packed;
    uint32_t bits;
    unsigned bit_count; /* below 8 between calls, so no byte is taken before it is needed */
    bool is_broken;
    rar3_tables *tables;
    huffman_code main, distance, low_distance, length;
} code_walk;

/* Up to 24 bits. */
static unsigned take_bits(code_walk *walk, unsigned count)
{
    for (; walk->bit_count < count; walk->bit_count += 8) {
        failure ignored;
        span byte;
        walk->is_broken = walk->is_broken || !input_take(walk->packed, 1, &byte, &ignored);
        walk->bits = walk->bits << 8 | (walk->is_broken ? 0U : *byte.data);
    }
    walk->bit_count -= count;
    return walk->bits >> walk->bit_count & ((1U << count) - 1);
}

/* Returns the lengths that follow. */
static const uint8_t *build_code(huffman_code *code, const uint8_t *lengths, uint16_t count)
{
    *code = (huffman_code){0};
    uint16_t *next = code->symbols;
    for (unsigned length = 1; length <= MAX_CODE_LENGTH; length++) {
        for (uint16_t symbol = 0; symbol < count; symbol++) {
            if (lengths[symbol] == length) {
                code->counts[length]++;
                *next++ = symbol;
            }
        }
    }
    return lengths + count;
}

static unsigned take_symbol(code_walk *walk, const huffman_code *code)
{
    const uint16_t *symbols = code->symbols;
    unsigned rank = 0; /* among the codes of this length */
    for (unsigned length = 1; length <= MAX_CODE_LENGTH; length++) {
        rank = rank << 1 | take_bits(walk, 1);
        if (rank < code->counts[length])
            return symbols[rank];
        rank -= code->counts[length];
        symbols += code->counts[length];
    }
    walk->is_broken = true;
    return 0;
}

static void build_codes(code_walk *walk)
{
    const uint8_t *next = build_code(&walk->main, walk->tables->code_lengths, RAR3_MAIN_SYMBOLS);
    next = build_code(&walk->distance, next, RAR3_DISTANCE_SYMBOLS);
    next = build_code(&walk->low_distance, next, RAR3_LOW_DISTANCE_SYMBOLS);
    build_code(&walk->length, next, RAR3_LENGTH_SYMBOLS);
}

/* The largest length is followed by a count, which makes it a run of zeros unless it is 0. */
static void read_precode(code_walk *walk, huffman_code *precode)
{
    uint8_t lengths[PRECODE_SYMBOLS] = {0};
    for (unsigned at = 0; at < PRECODE_SYMBOLS;) {
        const unsigned length = take_bits(walk, CODE_LENGTH_BITS);
        const unsigned zeros = length == MAX_CODE_LENGTH ? take_bits(walk, CODE_LENGTH_BITS) : 0;
        if (zeros > 0)
            at += zeros + MIN_PRECODE_ZEROS;
        else
            lengths[at++] = (uint8_t)length;
    }
    build_code(precode, lengths, PRECODE_SYMBOLS);
}

static void read_tables(code_walk *walk)
{
    uint8_t *lengths = walk->tables->code_lengths;
    walk->bit_count = 0;
    const bool is_ppmd = take_bits(walk, 1);
    if (is_ppmd) {
        walk->is_broken = true;
        return;
    }
    const bool keeps_old_lengths = take_bits(walk, 1);
    if (!keeps_old_lengths)
        memset(lengths, 0, RAR3_ALL_SYMBOLS);
    huffman_code precode;
    read_precode(walk, &precode);
    for (size_t at = 0; at < RAR3_ALL_SYMBOLS && !walk->is_broken;) {
        const unsigned symbol = take_symbol(walk, &precode);
        if (symbol < REPEAT_FEW) {
            lengths[at] = (lengths[at] + symbol) & MAX_CODE_LENGTH;
            at++;
            continue;
        }
        const size_t run = symbol == REPEAT_FEW || symbol == ZEROS_FEW
                               ? FEW_BASE + take_bits(walk, FEW_BITS)
                               : MANY_BASE + take_bits(walk, MANY_BITS);
        memset(lengths + at, symbol < ZEROS_FEW && at > 0 ? lengths[at - 1] : 0,
               min_size(run, RAR3_ALL_SYMBOLS - at));
        at += run;
    }
    walk->tables->low_distance_repeats = 0;
    build_codes(walk);
}

/* A byte of flags, which has the size of the rest or says where that is. */
static void skip_filter(code_walk *walk)
{
    unsigned size = (take_bits(walk, 8) & FILTER_SIZE_MASK) + 1;
    if (size == FILTER_SIZE_IN_BYTE)
        size += take_bits(walk, 8);
    else if (size == FILTER_SIZE_IN_WORD)
        size = take_bits(walk, 16);
    while (size-- > 0)
        take_bits(walk, 8);
}

/* A slot is a range of lengths or distances, and extra bits choose within it. */
static void skip_length(code_walk *walk, unsigned slot)
{
    take_bits(walk, slot < 8 ? 0 : slot / 4 - 1);
}

static void skip_distance(code_walk *walk)
{
    const unsigned slot = take_symbol(walk, &walk->distance);
    const unsigned extra_bits = slot < 4 ? 0 : slot < 36 ? slot / 2 - 1 : slot < 48 ? 16 : 18;
    if (extra_bits < LOW_DISTANCE_BITS) {
        take_bits(walk, extra_bits);
        return;
    }
    take_bits(walk, extra_bits - LOW_DISTANCE_BITS);
    if (walk->tables->low_distance_repeats > 0)
        walk->tables->low_distance_repeats--;
    else if (take_symbol(walk, &walk->low_distance) == REPEAT_LOW_DISTANCE)
        walk->tables->low_distance_repeats = LOW_DISTANCE_REPEATS;
}

static void skip_operands(code_walk *walk, unsigned symbol)
{
    static const uint8_t short_distance_bits[] = {2, 2, 3, 4, 5, 6, 6, 6};
    if (symbol >= FIRST_MATCH) {
        skip_length(walk, symbol - FIRST_MATCH);
        skip_distance(walk);
    } else if (symbol >= FIRST_SHORT_MATCH) {
        take_bits(walk, short_distance_bits[symbol - FIRST_SHORT_MATCH]);
    } else if (symbol >= FIRST_OLD_DISTANCE) {
        skip_length(walk, take_symbol(walk, &walk->length));
    } else if (symbol == FILTER) {
        skip_filter(walk);
    }
}

/* From the input's position to the mark that ends the file. */
static bool walk_to_end(rar3_tables *tables, input *packed)
{
    code_walk walk = {packed, .tables = tables};
    if (tables->are_current)
        build_codes(&walk);
    else
        read_tables(&walk);
    while (!walk.is_broken) {
        const unsigned symbol = take_symbol(&walk, &walk.main);
        if (symbol != END_OF_BLOCK) {
            skip_operands(&walk, symbol);
            continue;
        }
        const bool file_goes_on = take_bits(&walk, 1);
        if (!file_goes_on)
            break;
        read_tables(&walk);
    }
    const bool asks_for_tables = take_bits(&walk, 1);
    tables->are_current = !asks_for_tables;
    return !walk.is_broken;
}

/* Only its decoder can follow a PPMd block. But RAR closes such a file with a Huffman block of a
 * few bytes, which has just the mark, so each place near the end is tried as the start of that. */
static bool find_closing_block(rar3_tables *tables, input *packed, uint64_t size)
{
    enum { REACH = 32 };
    for (uint64_t back = 1; back <= min_u64(REACH, size); back++) {
        *tables = (rar3_tables){0};
        input_seek(packed, size - back);
        if (walk_to_end(tables, packed))
            return true;
    }
    return false;
}

bool rar3_find_end(rar3_tables *tables, input *packed, uint64_t *size)
{
    if (!walk_to_end(tables, packed) && !find_closing_block(tables, packed, *size))
        return false;
    *size = input_position(packed);
    return true;
}
