/* Writes the parser's phrases, a section at a time, each in Huffman codes of its own. The codes of
 * one section are the parser's prices for the next. */
#include "plugins/lzfg/codec.h"

#include "plugins/common/block_end.h"
#include "plugins/common/code_lengths.h"
#include "plugins/common/huffman.h"
#include "plugins/lzfg/parser.h"
#include "plugins/lzfg/prices.h"

/* A count or a code for each symbol. */
typedef struct symbol_words {
    uint32_t heads[LZFG_HEAD_SYMBOLS];
    uint32_t distances[LZFG_DISTANCE_CODES][LZFG_DISTANCE_SYMBOLS];
} symbol_words;

static void count_symbols(symbol_words *counts, const lzfg_phrase *phrases, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const lzfg_phrase phrase = phrases[i];
        if (phrase.length < LZFG_MIN_COPY) {
            counts->heads[phrase.value]++;
            continue;
        }
        counts->heads[LZFG_LITERALS + lzfg_split_length(phrase.length).slot]++;
        counts->distances[lzfg_distance_code(phrase.length)]
                         [lzfg_split_distance(phrase.value).slot]++;
    }
}

/* Turns the counts in `words` into codes, and sends their lengths. */
static void write_code(bit_writer *writer, uint32_t *words, uint8_t *lengths, size_t symbols)
{
    uint64_t scratch[HUFFMAN_SCRATCH_WORDS(LZFG_HEAD_SYMBOLS)];
    huffman_lengths(words, symbols, LZFG_MAX_CODE_LENGTH, lengths, scratch);
    huffman_codes_lsb(lengths, symbols, words);
    code_lengths_write(writer, lengths, symbols);
}

static ALWAYS_INLINE void write_number(bit_writer *writer, const uint32_t *codes,
                                       const uint8_t *lengths, lzfg_number number)
{
    bit_writer_add(writer, codes[number.slot], lengths[number.slot]);
    bit_writer_put(writer, number.extra, number.extra_bits);
}

static void write_section(bit_writer *writer, const lzfg_phrase *phrases, size_t count,
                          lzfg_lengths *lengths)
{
    symbol_words words = {0};
    count_symbols(&words, phrases, count);
    write_code(writer, words.heads, lengths->heads, LZFG_HEAD_SYMBOLS);
    for (size_t code = 0; code < LZFG_DISTANCE_CODES; code++)
        write_code(writer, words.distances[code], lengths->distances[code], LZFG_DISTANCE_SYMBOLS);

    bit_writer out = *writer;
    for (size_t i = 0; i < count; i++) {
        const lzfg_phrase phrase = phrases[i];
        if (phrase.length < LZFG_MIN_COPY) {
            bit_writer_put(&out, words.heads[phrase.value], lengths->heads[phrase.value]);
            continue;
        }
        const uint32_t code = lzfg_distance_code(phrase.length);
        write_number(&out, words.heads + LZFG_LITERALS, lengths->heads + LZFG_LITERALS,
                     lzfg_split_length(phrase.length));
        write_number(&out, words.distances[code], lengths->distances[code],
                     lzfg_split_distance(phrase.value));
    }
    *writer = out;
}

size_t lzfg_encoder_size(size_t raw_size)
{
    const size_t phrases = raw_size < LZFG_SECTION_SIZE ? raw_size : LZFG_SECTION_SIZE;
    return boundaries_size(raw_size) + phrases * sizeof(lzfg_phrase);
}

pleat_status lzfg_encode(pleat_call *call, const uint8_t *raw, size_t raw_size, uint8_t *coded,
                         size_t capacity, size_t *coded_size)
{
    lzfg_parser parser;
    lzfg_parser_start(&parser, call->workspace, raw, raw_size, cpu_is_tuned(call));
    lzfg_phrase *phrases = (lzfg_phrase *)((uint8_t *)call->workspace + boundaries_size(raw_size));
    bit_writer writer = bit_writer_start(coded, capacity);
    bit_writer_put(&writer, LZFG_VERSION, LZFG_VERSION_FIELD);
    while (parser.at < parser.end && !writer.overflowed) {
        lzfg_lengths lengths;
        const size_t count = lzfg_parse_section(&parser, phrases);
        write_section(&writer, phrases, count, &lengths);
        lzfg_prices_learn(&parser.prices, &lengths);
    }
    return block_finish(call, &writer, coded, coded_size);
}
