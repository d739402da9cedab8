/* Code lengths as tokens, which have a small Huffman code of their own.
 *
 * A token is one length, a run of zeros, or a run of the length before. A run's size is an Elias
 * gamma number, so the cost follows what an alphabet uses and not how large it is. Only the tokens
 * between the shortest and the longest length are described, which helps small files. */
#include "plugins/common/code_lengths.h"

#include "plugins/common/huffman_decoder.h"

enum {
    /* Tokens up to HUFFMAN_MAX_LENGTH stand for themselves. */
    TOKEN_ZEROS = HUFFMAN_MAX_LENGTH + 1,
    TOKEN_REPEAT,
    TOKENS,
    MIN_ZEROS = 2,
    MIN_REPEAT = 5,
    RANGE_FIELD_BITS = 5,
    TOKEN_FIELD_BITS = 3,
    TOKEN_MAX_LENGTH = (1 << TOKEN_FIELD_BITS) - 1,
    GAMMA_MAX_ZEROS = 31
};

typedef struct length_range {
    unsigned shortest;
    unsigned longest;
} length_range;

static bool is_described(unsigned token, length_range range)
{
    return token == 0 || token >= TOKEN_ZEROS ||
           (token >= range.shortest && token <= range.longest);
}

static size_t shortest_run(unsigned token)
{
    return token == TOKEN_ZEROS ? MIN_ZEROS : MIN_REPEAT;
}

/* Returns the token for the lengths from `at` on, and in *covered how many it stands for. */
static unsigned next_token(const uint8_t *lengths, size_t at, size_t symbols, size_t *covered)
{
    const uint8_t length = lengths[at];
    *covered = 1;
    if (length != 0 && (at == 0 || lengths[at - 1] != length))
        return length;
    const unsigned token = length == 0 ? TOKEN_ZEROS : TOKEN_REPEAT;
    size_t run = 1;
    while (at + run < symbols && lengths[at + run] == length)
        run++;
    if (run < shortest_run(token))
        return length;
    *covered = run;
    return token;
}

static void write_gamma(bit_writer *writer, uint32_t value)
{
    const unsigned zeros = 31 - (unsigned)__builtin_clz(value);
    const uint32_t top = (uint32_t)1 << zeros;
    bit_writer_put(writer, top, zeros + 1);
    bit_writer_put(writer, value - top, zeros);
}

static uint64_t read_gamma(bit_reader *reader)
{
    bit_reader_refill(reader);
    const unsigned zeros = (unsigned)__builtin_ctzll(reader->bits | (uint64_t)1 << GAMMA_MAX_ZEROS);
    bit_reader_skip(reader, zeros + 1);
    return (uint64_t)1 << zeros | bit_reader_get(reader, zeros);
}

static void write_token_code(bit_writer *writer, const uint8_t *token_lengths)
{
    length_range range = {0, 0};
    for (unsigned length = 1; length <= HUFFMAN_MAX_LENGTH; length++) {
        if (token_lengths[length] != 0)
            range = (length_range){range.shortest != 0 ? range.shortest : length, length};
    }
    bit_writer_put(writer, range.shortest, RANGE_FIELD_BITS);
    bit_writer_put(writer, range.longest, RANGE_FIELD_BITS);
    for (unsigned token = 0; token < TOKENS; token++) {
        if (is_described(token, range))
            bit_writer_put(writer, token_lengths[token], TOKEN_FIELD_BITS);
    }
}

void code_lengths_write(bit_writer *writer, const uint8_t *lengths, size_t symbols)
{
    uint32_t counts[TOKENS] = {0};
    for (size_t at = 0, covered; at < symbols; at += covered)
        counts[next_token(lengths, at, symbols, &covered)]++;

    uint8_t token_lengths[TOKENS];
    uint32_t codes[TOKENS];
    uint64_t scratch[HUFFMAN_SCRATCH_WORDS(TOKENS)];
    huffman_lengths(counts, TOKENS, TOKEN_MAX_LENGTH, token_lengths, scratch);
    huffman_codes_lsb(token_lengths, TOKENS, codes);
    write_token_code(writer, token_lengths);

    for (size_t at = 0, covered; at < symbols; at += covered) {
        const unsigned token = next_token(lengths, at, symbols, &covered);
        bit_writer_put(writer, codes[token], token_lengths[token]);
        if (token >= TOKEN_ZEROS)
            write_gamma(writer, (uint32_t)(covered - shortest_run(token) + 1));
    }
}

static bool read_token_code(bit_reader *reader, unsigned max_length, huffman_decoder *decoder,
                            uint32_t *memory)
{
    length_range range;
    range.shortest = bit_reader_get(reader, RANGE_FIELD_BITS);
    range.longest = bit_reader_get(reader, RANGE_FIELD_BITS);
    if (range.shortest > range.longest || range.longest > max_length)
        return false;
    uint8_t token_lengths[TOKENS] = {0};
    for (unsigned token = 0; token < TOKENS; token++) {
        if (is_described(token, range))
            token_lengths[token] = (uint8_t)bit_reader_get(reader, TOKEN_FIELD_BITS);
    }
    return huffman_decoder_build(decoder, token_lengths, TOKENS, TOKEN_MAX_LENGTH, memory);
}

bool code_lengths_read(bit_reader *reader, uint8_t *lengths, size_t symbols, unsigned max_length)
{
    huffman_decoder decoder;
    uint32_t memory[HUFFMAN_DECODER_WORDS(TOKENS, TOKEN_MAX_LENGTH)];
    if (!read_token_code(reader, max_length, &decoder, memory))
        return false;
    for (size_t at = 0; at < symbols;) {
        bit_reader_refill(reader);
        const unsigned token = huffman_decode(&decoder, reader);
        if (token < TOKEN_ZEROS) {
            lengths[at++] = (uint8_t)token;
            continue;
        }
        const uint64_t run = read_gamma(reader) - 1 + shortest_run(token);
        if (run > symbols - at || (token == TOKEN_REPEAT && at == 0))
            return false;
        memset(lengths + at, token == TOKEN_ZEROS ? 0 : lengths[at - 1], (size_t)run);
        at += (size_t)run;
    }
    return true;
}
