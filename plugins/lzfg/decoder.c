/* Turns phrases back into bytes, and notes where each begins.
 *
 * A copy needs two loads from far away: where its source phrase began, and then the bytes there.
 * Neither is needed to read on, since a phrase's place follows from the lengths alone. So phrases
 * are read a batch at a time, and written only once all their sources are fetched together. */
#include "plugins/lzfg/codec.h"

#include "plugins/common/block_end.h"
#include "plugins/common/code_lengths.h"
#include "plugins/common/huffman_decoder.h"
#include "plugins/lzfg/format.h"

enum {
    HEAD_TABLE_BITS = 11,
    DISTANCE_TABLE_BITS = 8,
    MAX_DISTANCE_BITS = LZFG_MAX_CODE_LENGTH + LZFG_MAX_BLOCK_BITS - 1 - LZFG_DISTANCE_PRECISION,
    BATCH = 128,
    STRIDE = 16
};

typedef struct section_codes {
    huffman_decoder heads;
    huffman_decoder distances[LZFG_DISTANCE_CODES];
    uint32_t head_memory[HUFFMAN_DECODER_WORDS(LZFG_HEAD_SYMBOLS, HEAD_TABLE_BITS)];
    uint32_t distance_memory[LZFG_DISTANCE_CODES]
                            [HUFFMAN_DECODER_WORDS(LZFG_DISTANCE_SYMBOLS, DISTANCE_TABLE_BITS)];
} section_codes;

typedef struct copy {
    uint32_t at;
    uint32_t length;
    uint32_t source; /* a phrase's number at first, and then its place */
} copy;

/* The literals are whatever lies between the copies. */
typedef struct batch {
    size_t at;
    size_t copy_count;
    copy copies[BATCH];
    uint8_t literals[BATCH + STRIDE];
} batch;

typedef struct decoder {
    bit_reader reader;
    uint32_t *starts; /* where each phrase began */
    size_t phrases;
    uint8_t *raw;
    size_t at;
    size_t size;
} decoder;

static bool read_code(bit_reader *reader, huffman_decoder *code, size_t symbols,
                      unsigned table_bits, uint32_t *memory)
{
    uint8_t lengths[LZFG_HEAD_SYMBOLS];
    return code_lengths_read(reader, lengths, symbols, LZFG_MAX_CODE_LENGTH) &&
           huffman_decoder_build(code, lengths, symbols, table_bits, memory);
}

static bool read_codes(bit_reader *reader, section_codes *codes)
{
    bool valid =
        read_code(reader, &codes->heads, LZFG_HEAD_SYMBOLS, HEAD_TABLE_BITS, codes->head_memory);
    for (size_t code = 0; valid && code < LZFG_DISTANCE_CODES; code++)
        valid = read_code(reader, &codes->distances[code], LZFG_DISTANCE_SYMBOLS,
                          DISTANCE_TABLE_BITS, codes->distance_memory[code]);
    return valid;
}

/* The inverse of lzfg_split(). */
static ALWAYS_INLINE uint32_t take_number(bit_reader *reader, uint32_t slot, unsigned precision)
{
    const unsigned size = slot >> precision;
    const unsigned extra_bits = size - (size != 0);
    return (slot - (extra_bits << precision)) << extra_bits | bit_reader_take(reader, extra_bits);
}

/* Reads phrases that begin before `stop`. Returns what is wrong, or NULL. */
static ALWAYS_INLINE const char *read_batch(decoder *state, const section_codes *codes, size_t stop,
                                            batch *out)
{
    bit_reader reader = state->reader;
    uint32_t *const starts = state->starts;
    size_t number = state->phrases;
    size_t at = state->at;
    copy *next_copy = out->copies;
    uint8_t *next_literal = out->literals;
    out->at = at;
    for (const size_t last = number + BATCH; number < last && at < stop; number++) {
        bit_reader_refill(&reader);
        const uint32_t head = huffman_decode(&codes->heads, &reader);
        starts[number] = (uint32_t)at;
        if (head < LZFG_LITERALS) {
            *next_literal++ = (uint8_t)head;
            at++;
            continue;
        }
        const uint32_t length =
            LZFG_MIN_COPY + take_number(&reader, head - LZFG_LITERALS, LZFG_LENGTH_PRECISION);
        if (UNLIKELY(reader.count < MAX_DISTANCE_BITS))
            bit_reader_refill(&reader);
        const uint32_t slot =
            huffman_decode(&codes->distances[lzfg_distance_code(length)], &reader);
        const uint32_t distance = 1 + take_number(&reader, slot, LZFG_DISTANCE_PRECISION);
        if (UNLIKELY(distance > number)) {
            state->reader = reader;
            return "a copy starts before the first phrase";
        }
        __builtin_prefetch(starts + number - distance);
        *next_copy++ = (copy){(uint32_t)at, length, (uint32_t)(number - distance)};
        at += length;
    }
    out->copy_count = (size_t)(next_copy - out->copies);
    state->reader = reader;
    state->phrases = number;
    state->at = at;
    return at > state->size ? "a copy passes the end of the block" : NULL;
}

/* May read and write up to STRIDE bytes too many. */
static ALWAYS_INLINE void copy_in_strides(uint8_t *to, const uint8_t *from, size_t length)
{
    size_t done = 0;
    do {
        memcpy(to + done, from + done, STRIDE);
        done += STRIDE;
    } while (UNLIKELY(done < length));
}

/* What lies between an overlapping source and its target repeats, so each step can double. */
static void copy_exactly(uint8_t *to, const uint8_t *from, size_t length)
{
    while (length > 0) {
        const size_t step = (size_t)(to - from) < length ? (size_t)(to - from) : length;
        memcpy(to, from, step);
        to += step;
        length -= step;
    }
}

static ALWAYS_INLINE void write_batch(const decoder *state, batch *in)
{
    uint8_t *const raw = state->raw;
    copy *const end = in->copies + in->copy_count;
    for (copy *next = in->copies; next < end; next++) {
        next->source = state->starts[next->source];
        __builtin_prefetch(raw + next->source);
    }

    const bool has_slack = state->size - state->at >= STRIDE;
    const uint8_t *literals = in->literals;
    size_t at = in->at;
    for (const copy *next = in->copies; next < end; next++) {
        const copy step = *next;
        if (LIKELY(has_slack))
            copy_in_strides(raw + at, literals, step.at - at);
        else
            memcpy(raw + at, literals, step.at - at);
        if (LIKELY(has_slack && step.at - step.source >= STRIDE))
            copy_in_strides(raw + step.at, raw + step.source, step.length);
        else
            copy_exactly(raw + step.at, raw + step.source, step.length);
        literals += step.at - at;
        at = step.at + step.length;
    }
    memcpy(raw + at, literals, state->at - at);
}

static ALWAYS_INLINE const char *decode_phrases(decoder *state, const section_codes *codes)
{
    const size_t stop =
        state->size - state->at > LZFG_SECTION_SIZE ? state->at + LZFG_SECTION_SIZE : state->size;
    while (state->at < stop) {
        batch phrases;
        const char *fault = read_batch(state, codes, stop, &phrases);
        if (fault != NULL)
            return fault;
        write_batch(state, &phrases);
    }
    return NULL;
}

static TARGET_TUNED const char *decode_phrases_tuned(decoder *state, const section_codes *codes)
{
    return decode_phrases(state, codes);
}

static const char *decode_section(decoder *state, bool tuned)
{
    section_codes codes;
    if (!read_codes(&state->reader, &codes))
        return "a section's code lengths are invalid";
    return tuned ? decode_phrases_tuned(state, &codes) : decode_phrases(state, &codes);
}

size_t lzfg_decoder_size(size_t raw_size)
{
    return raw_size * sizeof(uint32_t);
}

pleat_status lzfg_decode(pleat_call *call, const uint8_t *coded, size_t coded_size, uint8_t *raw,
                         size_t raw_size)
{
    decoder state = {.reader = bit_reader_start(coded, coded_size),
                     .starts = call->workspace,
                     .raw = raw,
                     .size = raw_size};
    if (bit_reader_get(&state.reader, LZFG_VERSION_FIELD) != LZFG_VERSION)
        return pleat_fail(call, PLEAT_UNSUPPORTED, "the block is of a newer version of lzfg");
    const char *fault = NULL;
    while (fault == NULL && state.at < raw_size && !bit_reader_overran(&state.reader))
        fault = decode_section(&state, cpu_is_tuned(call));
    return block_verdict(call, &state.reader, fault);
}
