/* Literals and matches alternate unpredictably, so both are written by one path with no branch: a
 * literal is treated as a match whose distance takes no bits. Vector code prepares the table
 * indexes for a batch of tokens, and the bits go out two tokens at a time. */
#include "plugins/deflate/block_writer.h"

#include "plugins/common/huffman.h"

/* A token is written as a head, which is its literal or its length, and a tail, which is its
 * distance or nothing. No match has the length 0, so that head is free to end the block. */
enum { HEADS = LITERALS + MAX_MATCH + 1 };

typedef struct token_codes {
    uint32_t head_bits[HEADS];
    uint32_t head_count[HEADS];
    /* A tail's bits are its distance times the scale, plus the offset. */
    uint32_t tail_scale[DISTANCE_SYMBOLS];
    uint32_t tail_offset[DISTANCE_SYMBOLS];
    uint32_t tail_count[DISTANCE_SYMBOLS];
} token_codes;

static void open_block(block_writer *writer, block_type type, size_t raw_size)
{
    writer->raw += raw_size;
    bit_writer_put(&writer->bits, (writer->raw == writer->stream_end) | type << 1,
                   BLOCK_HEADER_BITS);
}

void write_stored(block_writer *writer, size_t size)
{
    bit_writer *bits = &writer->bits;
    do {
        const size_t taken = size < STORED_MAX_SIZE ? size : STORED_MAX_SIZE;
        open_block(writer, BLOCK_STORED, taken);
        bit_writer_align(bits);
        bit_writer_put(bits, taken | (taken ^ STORED_MAX_SIZE) << 16, 8 * STORED_HEADER_BYTES);
        if (taken > (size_t)(bits->end - bits->next)) {
            bits->overflowed = true;
        } else if (taken != 0) {
            memcpy(bits->next, writer->raw - taken, taken);
            bits->next += taken;
        }
        size -= taken;
    } while (size != 0);
}

/* The last two length slots both hold MAX_MATCH. The later one is right, and prevails. */
static void make_token_codes(const uint8_t *restrict lengths, token_codes *restrict table)
{
    uint32_t codes[ALL_SYMBOLS];
    huffman_codes_lsb(lengths, LITLEN_SYMBOLS, codes);
    huffman_codes_lsb(lengths + LITLEN_SYMBOLS, DISTANCE_SYMBOLS, codes + LITLEN_SYMBOLS);
    memcpy(table->head_bits, codes, (END_OF_BLOCK + 1) * sizeof *codes);
    for (unsigned symbol = 0; symbol < LITLEN_SYMBOLS; symbol++)
        table->head_count[symbol] = lengths[symbol];
    for (unsigned slot = 0; slot < LENGTH_SLOTS; slot++) {
        const value_range range = length_ranges[slot];
        const unsigned symbol = FIRST_LENGTH_SYMBOL + slot;
        for (uint32_t extra = 0; lengths[symbol] != 0 && extra < 1U << range.extra_bits; extra++) {
            table->head_bits[LITERALS + range.base + extra] =
                codes[symbol] | extra << lengths[symbol];
            table->head_count[LITERALS + range.base + extra] =
                (uint32_t)lengths[symbol] + range.extra_bits;
        }
    }
    for (unsigned slot = 0; slot < DISTANCE_SLOTS; slot++) {
        const uint32_t length = lengths[LITLEN_SYMBOLS + slot];
        table->tail_scale[slot] = 1U << length;
        table->tail_offset[slot] =
            codes[LITLEN_SYMBOLS + slot] - ((uint32_t)distance_ranges[slot].base << length);
        table->tail_count[slot] = length + distance_ranges[slot].extra_bits;
    }
    table->tail_scale[NO_DISTANCE] = table->tail_offset[NO_DISTANCE] =
        table->tail_count[NO_DISTANCE] = 0;
}

typedef struct token_batch {
    uint32_t heads[TOKEN_BATCH];
    uint32_t tails[TOKEN_BATCH];
    uint32_t values[TOKEN_BATCH];
} token_batch;

typedef struct bit_string {
    uint64_t bits;
    unsigned count;
} bit_string;

static ALWAYS_INLINE bit_string bits_of(const token_codes *table, const token_batch *batch,
                                        size_t i)
{
    const uint32_t head = batch->heads[i];
    const uint32_t tail = batch->tails[i];
    const uint64_t tail_bits =
        batch->values[i] * table->tail_scale[tail] + table->tail_offset[tail];
    return (bit_string){table->head_bits[head] | tail_bits << table->head_count[head],
                        table->head_count[head] + table->tail_count[tail]};
}

static ALWAYS_INLINE void write_tokens(bit_writer *target, const token_codes *table,
                                       const token *tokens, size_t count)
{
    bit_writer bits = *target;
    for (size_t done = 0; done < count; done += TOKEN_BATCH) {
        token_batch batch;
        for (size_t i = 0; i < TOKEN_BATCH; i++) {
            const token item = tokens[done + i];
            batch.values[i] = token_value(item);
            batch.heads[i] = (uint32_t)blend(token_length(item) == 1, (int32_t)token_value(item),
                                             (int32_t)(LITERALS + token_length(item)));
            batch.tails[i] = token_distance_slot(item);
        }
        const size_t size = count - done < TOKEN_BATCH ? count - done : TOKEN_BATCH;
        size_t i = 0;
        for (; i + 1 < size; i += 2) {
            const bit_string first = bits_of(table, &batch, i);
            bit_writer_add(&bits, first.bits, first.count);
            const bit_string second = bits_of(table, &batch, i + 1);
            if (UNLIKELY(bits.count + second.count >= 64))
                bit_writer_flush(&bits);
            bit_writer_put(&bits, second.bits, second.count);
        }
        if (i < size) {
            const bit_string last = bits_of(table, &batch, i);
            bit_writer_put(&bits, last.bits, last.count);
        }
    }
    *target = bits;
}

TARGET_TUNED static void write_tokens_tuned(bit_writer *bits, const token_codes *table,
                                            const token *tokens, size_t count)
{
    write_tokens(bits, table, tokens, count);
}

void write_symbols(bit_writer *bits, const uint8_t *lengths, const token *tokens, size_t count,
                   bool ends_block, bool tuned)
{
    token_codes table;
    make_token_codes(lengths, &table);
    if (tuned)
        write_tokens_tuned(bits, &table, tokens, count);
    else
        write_tokens(bits, &table, tokens, count);
    if (ends_block)
        bit_writer_put(bits, table.head_bits[END_OF_BLOCK], table.head_count[END_OF_BLOCK]);
}

void write_block(block_writer *writer, const block_plan *plan, const token *tokens, size_t count)
{
    if (plan->type == BLOCK_STORED) {
        write_stored(writer, plan->raw_size);
        return;
    }
    open_block(writer, plan->type, plan->raw_size);
    if (plan->type == BLOCK_DYNAMIC)
        header_write(&plan->header, &writer->bits);
    write_symbols(&writer->bits, plan->lengths, tokens, count, true, writer->tuned);
}
