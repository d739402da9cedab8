/* Turns pairs back into bytes. A pair's text is the very phrase that it defines, so each step makes
 * one entry and writes it out. Every bit string is a phrase number that exists.
 *
 * The entries that pairs refer to are scattered over a large table. So a batch of pairs is read
 * first, which needs none of them, and they are fetched meanwhile. */
#include "plugins/lz78/codec.h"

#include "plugins/common/block_end.h"
#include "plugins/common/code_lengths.h"
#include "plugins/common/huffman_decoder.h"
#include "plugins/common/phrase_table.h"
#include "plugins/lz78/format.h"

enum { TABLE_BITS = 10, BATCH = 64 };

typedef struct decoder {
    bit_reader reader;
    phrase *table;
    uint32_t size; /* of the dictionary */
    uint32_t limit;
    uint8_t *out;
    uint8_t *end;
} decoder;

static ALWAYS_INLINE uint32_t take_number(bit_reader *reader, uint32_t size)
{
    const lz78_number_code code = lz78_number_code_for(size);
    const uint32_t low = bit_reader_peek(reader, code.bits);
    const uint32_t is_long = low >= code.shorter;
    const uint32_t is_raised = is_long & (uint32_t)(reader->bits >> code.bits);
    bit_reader_skip(reader, code.bits + is_long);
    return low + (-is_raised & (size - (1U << code.bits)));
}

static void read_pairs(decoder *state, const huffman_decoder *symbols, lz78_pair *pairs,
                       size_t count)
{
    bit_reader reader = state->reader;
    uint32_t size = state->size;
    for (size_t i = 0; i < count; i++) {
        bit_reader_refill(&reader);
        const uint32_t number = take_number(&reader, size);
        __builtin_prefetch(state->table + number);
        pairs[i] = lz78_pair_of(number, (uint8_t)huffman_decode(symbols, &reader));
        size = lz78_next_size(size, state->limit);
    }
    state->reader = reader;
}

/* Returns false if a phrase passes the end of the block. */
static bool expand_pairs(decoder *state, const lz78_pair *pairs, size_t count)
{
    phrase *const table = state->table;
    const uint32_t limit = state->limit;
    uint32_t size = state->size;
    uint8_t *out = state->out;
    uint8_t *const end = state->end;
    for (size_t i = 0; i < count; i++) {
        const lz78_pair pair = pairs[i];
        const phrase text = phrase_extended(table[pair.phrase], pair.phrase, pair.symbol);
        if (UNLIKELY(text.length > (size_t)(end - out)))
            return false;
        phrase_write(table, text, out, (size_t)(end - out));
        out += text.length;
        if (LIKELY(size < limit))
            table[size] = text;
        size = lz78_next_size(size, limit);
    }
    state->size = size;
    state->out = out;
    return true;
}

/* Returns what is wrong, or NULL. */
static const char *decode_section(decoder *state)
{
    size_t left = (size_t)bit_reader_get(&state->reader, LZ78_COUNT_FIELD) + 1;
    huffman_decoder symbols;
    uint32_t memory[HUFFMAN_DECODER_WORDS(LZ78_SYMBOLS, TABLE_BITS)];
    uint8_t lengths[LZ78_SYMBOLS];
    if (!code_lengths_read(&state->reader, lengths, LZ78_SYMBOLS, LZ78_MAX_CODE_LENGTH) ||
        !huffman_decoder_build(&symbols, lengths, LZ78_SYMBOLS, TABLE_BITS, memory))
        return "the symbols' code lengths are invalid";
    if (left > (size_t)(state->end - state->out))
        return "a section has more pairs than the block has bytes left";
    while (left > 0) {
        lz78_pair pairs[BATCH];
        const size_t count = left < BATCH ? left : BATCH;
        read_pairs(state, &symbols, pairs, count);
        if (!expand_pairs(state, pairs, count))
            return "a phrase passes the end of the block";
        left -= count;
    }
    return NULL;
}

size_t lz78_decoder_size(size_t raw_size)
{
    return lz78_phrase_count(LZ78_MAX_BITS, raw_size) * sizeof(phrase);
}

pleat_status lz78_decode(pleat_call *call, const uint8_t *coded, size_t coded_size, uint8_t *raw,
                         size_t raw_size)
{
    decoder state = {.reader = bit_reader_start(coded, coded_size),
                     .table = call->workspace,
                     .size = 1,
                     .out = raw,
                     .end = raw + raw_size};
    const unsigned bits = bit_reader_get(&state.reader, LZ78_BITS_FIELD);
    if (bit_reader_get(&state.reader, LZ78_VERSION_FIELD) != LZ78_VERSION)
        return pleat_fail(call, PLEAT_UNSUPPORTED, "the block is of a newer version of lz78");
    const char *fault = NULL;
    if (bits < LZ78_MIN_BITS || bits > LZ78_MAX_BITS)
        fault = "the dictionary's size is not from 8 to 20 bits";
    state.limit = 1U << bits;
    state.table[0] = (phrase){0};
    while (fault == NULL && state.out < state.end && !bit_reader_overran(&state.reader))
        fault = decode_section(&state);
    return block_verdict(call, &state.reader, fault);
}
