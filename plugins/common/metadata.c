/* LZ77 with two Huffman codes, as in deflate, in independent stretches of 128 KiB.
 *
 * A stretch that does not shrink is stored, which the decoder sees from its two sizes being equal.
 * So small input has no overhead at all. Matches come from hash chains, with one step of lazy
 * evaluation. The search strides ever faster through bytes in which it finds nothing, and the
 * symbol counts tell whether coding can pay before any bit is written. That makes data which is
 * compressed already cost little more than a histogram. */
#include "plugins/common/metadata.h"

#include "plugins/common/code_lengths.h"
#include "plugins/common/huffman_decoder.h"

/* docs/bitstreams/metadata.md, "Stretches" and "A coded stretch". */
enum {
    STRETCH_SIZE = 128 << 10,
    SIZE_FIELD = 4,
    MIN_MATCH = 4,
    LITERALS = 256,
    SLOTS = 64,       /* of a number below STRETCH_SIZE */
    DIRECT_SLOTS = 8, /* those that are the number itself */
    MAIN_SYMBOLS = LITERALS + SLOTS,
    ALL_SYMBOLS = MAIN_SYMBOLS + SLOTS, /* the distance slots follow the main code's symbols */
    MAX_CODE_LENGTH = 15
};

enum {
    MAX_HASH_BITS = 15,
    MAX_CHAIN_STEPS = 32,
    MAX_LAZY_LENGTH = 32,   /* a match of this length is taken without a look at the next byte */
    MAX_INSERTED = 256,     /* of the positions within a match, only the last ones are hashed */
    STRIDE_SHIFT = 6,       /* the stride grows by one for every 64 bytes without a match */
    LEAST_SAVING_SHIFT = 7, /* a stretch is coded only if that saves 1/128 */
    TABLE_BITS = 9
};

typedef struct match {
    uint32_t start;
    uint32_t length; /* 0 if there is none */
    uint32_t distance;
} match;

typedef struct encoder {
    const uint8_t *raw; /* the stretch */
    uint32_t size;
    unsigned hash_bits;
    size_t match_count;
    uint64_t scratch[HUFFMAN_SCRATCH_WORDS(MAIN_SYMBOLS)];
    uint32_t counts[ALL_SYMBOLS];
    uint32_t codes[ALL_SYMBOLS];
    uint8_t lengths[ALL_SYMBOLS];
    /* The chains hold positions plus one, so that 0 ends them. */
    uint32_t heads[1 << MAX_HASH_BITS];
    uint32_t links[STRETCH_SIZE];
    match matches[STRETCH_SIZE / MIN_MATCH + 1]; /* the last is empty, and starts at the end */
    uint8_t coded[STRETCH_SIZE];
} encoder;

typedef struct decoder {
    uint32_t main_memory[HUFFMAN_DECODER_WORDS(MAIN_SYMBOLS, TABLE_BITS)];
    uint32_t distance_memory[HUFFMAN_DECODER_WORDS(SLOTS, TABLE_BITS)];
} decoder;

size_t metadata_workspace_size(void)
{
    return sizeof(encoder) > sizeof(decoder) ? sizeof(encoder) : sizeof(decoder);
}

static unsigned floor_log2(uint32_t number)
{
    return 31 - (unsigned)__builtin_clz(number);
}

/* A slot gives the position of a number's highest bit and the two bits below that. */
static unsigned slot_of(uint32_t number)
{
    if (number < DIRECT_SLOTS)
        return number;
    const unsigned extra_bits = floor_log2(number) - 2;
    return 4 * extra_bits + (number >> extra_bits);
}

static unsigned extra_bits_of(unsigned slot)
{
    return slot < DIRECT_SLOTS ? 0 : slot / 4 - 1;
}

static uint32_t base_of(unsigned slot)
{
    return slot < DIRECT_SLOTS ? slot : (4 + slot % 4) << extra_bits_of(slot);
}

/* Puts a position at the head of its chain. MIN_MATCH bytes must be left there. */
static void insert(encoder *state, uint32_t at)
{
    const uint32_t hash = load_le32(state->raw + at) * 0x9E3779B1U >> (32 - state->hash_bits);
    state->links[at] = state->heads[hash];
    state->heads[hash] = at + 1;
}

/* Inserts a position, and returns the longest match that its chain has for it. */
static match find_match(encoder *state, uint32_t at)
{
    match best = {.start = at};
    const uint32_t left = state->size - at;
    if (left < MIN_MATCH)
        return best;
    insert(state, at);
    const uint8_t *here = state->raw + at;
    uint32_t link = state->links[at];
    for (unsigned step = 0; link != 0 && step < MAX_CHAIN_STEPS && best.length < left; step++) {
        const uint8_t *there = state->raw + link - 1;
        link = state->links[link - 1];
        if (there[best.length] != here[best.length])
            continue;
        uint32_t length = 0;
        while (length < left && there[length] == here[length])
            length++;
        if (length >= MIN_MATCH && length > best.length)
            best = (match){at, length, (uint32_t)(here - there)};
    }
    return best;
}

static void parse(encoder *state)
{
    const unsigned size_bits = floor_log2(state->size) + 1;
    state->hash_bits = size_bits < MAX_HASH_BITS ? size_bits : MAX_HASH_BITS;
    memset(state->heads, 0, sizeof state->heads[0] << state->hash_bits);
    state->match_count = 0;
    for (uint32_t at = 0, match_end = 0; at < state->size;) {
        match found = find_match(state, at++);
        if (found.length == 0) {
            at += (at - match_end) >> STRIDE_SHIFT;
            continue;
        }
        while (found.length < MAX_LAZY_LENGTH) {
            const match next = find_match(state, at++);
            if (next.length <= found.length)
                break;
            found = next;
        }
        state->matches[state->match_count++] = found;
        match_end = found.start + found.length;
        if (match_end - at > MAX_INSERTED)
            at = match_end - MAX_INSERTED;
        for (; at < match_end && at + MIN_MATCH <= state->size; at++)
            insert(state, at);
        at = match_end;
    }
    state->matches[state->match_count] = (match){.start = state->size};
}

/* Chooses the code lengths, and returns how many bits the symbols take with them. */
static size_t plan_codes(encoder *state)
{
    uint32_t *counts = state->counts;
    memset(counts, 0, sizeof state->counts);
    const uint8_t *next = state->raw;
    for (size_t i = 0; i <= state->match_count; i++) {
        const match copy = state->matches[i];
        for (const uint8_t *end = state->raw + copy.start; next < end; next++)
            counts[*next]++;
        if (copy.length == 0)
            break;
        counts[LITERALS + slot_of(copy.length - MIN_MATCH)]++;
        counts[MAIN_SYMBOLS + slot_of(copy.distance - 1)]++;
        next += copy.length;
    }
    huffman_lengths(counts, MAIN_SYMBOLS, MAX_CODE_LENGTH, state->lengths, state->scratch);
    huffman_lengths(counts + MAIN_SYMBOLS, SLOTS, MAX_CODE_LENGTH, state->lengths + MAIN_SYMBOLS,
                    state->scratch);
    size_t bits = 0;
    for (unsigned symbol = 0; symbol < ALL_SYMBOLS; symbol++) {
        const unsigned extra = symbol < LITERALS ? 0 : extra_bits_of((symbol - LITERALS) % SLOTS);
        bits += (size_t)counts[symbol] * (state->lengths[symbol] + extra);
    }
    return bits;
}

static void put_number(const encoder *state, bit_writer *writer, unsigned first_slot,
                       uint32_t number)
{
    const unsigned slot = slot_of(number);
    bit_writer_add(writer, state->codes[first_slot + slot], state->lengths[first_slot + slot]);
    bit_writer_put(writer, number - base_of(slot), extra_bits_of(slot));
}

/* Codes the stretch into state->coded. Returns that size, or the raw size if it is to be stored. */
static size_t encode_stretch(encoder *state)
{
    parse(state);
    if (plan_codes(state) / 8 >= state->size - (state->size >> LEAST_SAVING_SHIFT))
        return state->size;
    huffman_codes_lsb(state->lengths, MAIN_SYMBOLS, state->codes);
    huffman_codes_lsb(state->lengths + MAIN_SYMBOLS, SLOTS, state->codes + MAIN_SYMBOLS);
    bit_writer writer = bit_writer_start(state->coded, state->size);
    code_lengths_write(&writer, state->lengths, ALL_SYMBOLS);
    const uint8_t *next = state->raw;
    for (size_t i = 0; i <= state->match_count; i++) {
        const match copy = state->matches[i];
        for (const uint8_t *end = state->raw + copy.start; next < end; next++)
            bit_writer_put(&writer, state->codes[*next], state->lengths[*next]);
        if (copy.length == 0)
            break;
        put_number(state, &writer, LITERALS, copy.length - MIN_MATCH);
        put_number(state, &writer, MAIN_SYMBOLS, copy.distance - 1);
        next += copy.length;
    }
    bit_writer_align(&writer);
    return writer.overflowed ? state->size : (size_t)(writer.next - state->coded);
}

bool metadata_encode(void *workspace, const uint8_t *raw, size_t raw_size, uint8_t *coded,
                     size_t capacity, size_t *coded_size)
{
    encoder *state = workspace;
    size_t used = 0;
    for (size_t done = 0; done < raw_size; done += state->size) {
        const bool is_last = raw_size - done <= STRETCH_SIZE;
        const size_t field_size = is_last ? 0 : SIZE_FIELD;
        state->raw = raw + done;
        state->size = is_last ? (uint32_t)(raw_size - done) : STRETCH_SIZE;
        const size_t size = encode_stretch(state);
        if (field_size + size > capacity - used)
            return false;
        if (!is_last)
            store_le32(coded + used, (uint32_t)size);
        memcpy(coded + used + field_size, size == state->size ? state->raw : state->coded, size);
        used += field_size + size;
    }
    *coded_size = used;
    return true;
}

static size_t get_number(bit_reader *reader, unsigned slot)
{
    return base_of(slot) + bit_reader_get(reader, extra_bits_of(slot));
}

/* Whether the reader is in the last byte of its input, or at the end of that byte. */
static bool is_at_end(bit_reader *reader)
{
    bit_reader_refill(reader);
    return reader->next == reader->end && reader->phantom_bytes == reader->count / 8;
}

static bool decode_stretch(decoder *state, bit_reader reader, uint8_t *raw, size_t raw_size)
{
    uint8_t lengths[ALL_SYMBOLS];
    huffman_decoder main_code;
    huffman_decoder distance_code;
    if (!code_lengths_read(&reader, lengths, ALL_SYMBOLS, MAX_CODE_LENGTH) ||
        !huffman_decoder_build(&main_code, lengths, MAIN_SYMBOLS, TABLE_BITS, state->main_memory) ||
        !huffman_decoder_build(&distance_code, lengths + MAIN_SYMBOLS, SLOTS, TABLE_BITS,
                               state->distance_memory))
        return false;
    for (size_t at = 0; at < raw_size;) {
        bit_reader_refill(&reader);
        const uint32_t symbol = huffman_decode(&main_code, &reader);
        if (symbol < LITERALS) {
            raw[at++] = (uint8_t)symbol;
            continue;
        }
        const size_t length = MIN_MATCH + get_number(&reader, symbol - LITERALS);
        const size_t distance = 1 + get_number(&reader, huffman_decode(&distance_code, &reader));
        if (distance > at || length > raw_size - at)
            return false;
        for (const size_t end = at + length; at < end; at++)
            raw[at] = raw[at - distance];
    }
    return is_at_end(&reader);
}

bool metadata_decode(void *workspace, const uint8_t *coded, size_t coded_size, uint8_t *raw,
                     size_t raw_size)
{
    while (raw_size > 0) {
        const bool is_last = raw_size <= STRETCH_SIZE;
        const size_t stretch_size = is_last ? raw_size : STRETCH_SIZE;
        size_t size = coded_size;
        if (!is_last) {
            if (coded_size < SIZE_FIELD)
                return false;
            size = load_le32(coded);
            coded += SIZE_FIELD;
            coded_size -= SIZE_FIELD;
        }
        if (size > coded_size || size > stretch_size)
            return false;
        if (size == stretch_size)
            memcpy(raw, coded, size);
        else if (!decode_stretch(workspace, bit_reader_start(coded, size), raw, stretch_size))
            return false;
        coded += size;
        coded_size -= size;
        raw += stretch_size;
        raw_size -= stretch_size;
    }
    return coded_size == 0;
}
