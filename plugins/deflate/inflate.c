/* The careful half of the decoder: headers, stored blocks, and one symbol at a time with every
 * check. It alone decides that a stream is damaged, and inflate_fast.c does the bulk. */
#include "plugins/deflate/inflate.h"

const char inflate_ends_early[] = "the compressed data ends early";
static const char too_long[] = "the data is longer than its stated size";

/* Past the end of the input come zeros, which may look like any other fault. */
static inflate_result fail(inflater *state, const char *fault)
{
    state->fault = bit_reader_overran(&state->reader) ? inflate_ends_early : fault;
    return INFLATE_FAILED;
}

static size_t input_left(const inflater *state)
{
    return (size_t)(state->reader.end - state->reader.next);
}

static size_t output_left(const inflater *state)
{
    return (size_t)(state->out_end - state->out);
}

static bool must_pause(const inflater *state)
{
    return input_left(state) < state->input_margin || output_left(state) < state->output_margin;
}

void inflate_return_bytes(inflater *state)
{
    bit_reader *reader = &state->reader;
    reader->next -= reader->count / 8 - reader->phantom_bytes;
    reader->phantom_bytes = 0;
    reader->count %= 8;
    reader->bits = bit_reader_peek(reader, reader->count);
}

static inflate_result open_stored_block(inflater *state)
{
    bit_reader *reader = &state->reader;
    bit_reader_skip(reader, reader->count % 8);
    const uint32_t size = bit_reader_get(reader, 16);
    if ((size ^ bit_reader_take(reader, 16)) != STORED_MAX_SIZE || bit_reader_overran(reader))
        return fail(state, "a stored block's size does not match its complement");
    inflate_return_bytes(state);
    state->stored_left = size;
    state->phase = PHASE_STORED;
    return INFLATE_GOING;
}

static inflate_result open_block(inflater *state)
{
    state->is_last_block = bit_reader_get(&state->reader, 1);
    const char *fault = NULL;
    switch (bit_reader_take(&state->reader, BLOCK_TYPE_BITS)) {
    case BLOCK_STORED:
        return open_stored_block(state);
    case BLOCK_FIXED:
        if (!state->has_fixed_tables)
            decode_tables_fixed(state->tables, state->dialect);
        state->has_fixed_tables = true;
        break;
    case BLOCK_DYNAMIC:
        fault = decode_tables_read(state->tables, state->dialect, &state->reader);
        state->has_fixed_tables = false;
        break;
    default:
        fault = "a block is of an unknown type";
    }
    if (fault != NULL || bit_reader_overran(&state->reader))
        return fail(state, fault);
    state->phase = PHASE_SYMBOLS;
    return INFLATE_GOING;
}

static inflate_result copy_stored(inflater *state)
{
    if (state->stored_left == 0)
        return INFLATE_BLOCK_ENDED;
    const size_t room =
        input_left(state) < output_left(state) ? input_left(state) : output_left(state);
    const size_t size = state->stored_left < room ? state->stored_left : room;
    if (size == 0)
        return fail(state, input_left(state) == 0 ? inflate_ends_early : too_long);
    memcpy(state->out, state->reader.next, size);
    state->out += size;
    state->reader.next += size;
    state->stored_left -= size;
    return INFLATE_GOING;
}

/* Takes a symbol with its extra bits. The value of one that means nothing is 0. */
static ALWAYS_INLINE uint32_t take_symbol(bit_reader *reader, const uint32_t *table,
                                          unsigned table_bits, size_t *value)
{
    bit_reader_refill(reader);
    uint32_t entry = entry_at(table, table_bits, reader->bits);
    if (entry & ENTRY_LINK)
        entry = entry_behind(table, table_bits, entry, reader->bits);
    *value = entry_value(entry, reader->bits);
    bit_reader_skip(reader, entry & ENTRY_BITS_MASK);
    return entry;
}

/* A match that overlaps itself repeats, so each copy may be as long as all before it. */
static void copy_match(uint8_t *out, size_t distance, size_t length)
{
    const uint8_t *from = out - distance;
    for (; distance < length; distance *= 2) {
        memcpy(out, from, distance);
        out += distance;
        length -= distance;
    }
    memcpy(out, from, length);
}

static inflate_result decode_match(inflater *state, size_t length)
{
    size_t distance;
    take_symbol(&state->reader, state->tables->distance, DISTANCE_TABLE_BITS, &distance);
    if (length == 0 || distance == 0 || bit_reader_overran(&state->reader))
        return fail(state, "a block uses a code that stands for nothing");
    if (distance > (size_t)(state->out - state->history))
        return fail(state, "a match reaches back before the start of the data");
    if (length > output_left(state))
        return fail(state, too_long);
    copy_match(state->out, distance, length);
    state->out += length;
    return INFLATE_GOING;
}

static inflate_result decode_symbol(inflater *state)
{
    size_t value;
    const uint32_t entry =
        take_symbol(&state->reader, state->tables->litlen, LITLEN_TABLE_BITS, &value);
    if (bit_reader_overran(&state->reader))
        return fail(state, inflate_ends_early);
    if (entry & ENTRY_END)
        return INFLATE_BLOCK_ENDED;
    if (!(entry & ENTRY_LITERAL))
        return decode_match(state, value);
    if (output_left(state) == 0)
        return fail(state, too_long);
    *state->out++ = (uint8_t)value;
    return INFLATE_GOING;
}

inflate_result inflate_step(inflater *state)
{
    const inflate_result result = state->phase == PHASE_SYMBOLS  ? decode_symbol(state)
                                  : state->phase == PHASE_STORED ? copy_stored(state)
                                                                 : open_block(state);
    if (result != INFLATE_GOING)
        state->phase = PHASE_HEADER;
    return result;
}

inflate_result inflate_block(inflater *state)
{
    inflate_result result = INFLATE_GOING;
    while (result == INFLATE_GOING) {
        if (state->phase == PHASE_SYMBOLS)
            inflate_fast(state);
        if (must_pause(state))
            return INFLATE_PAUSED;
        result = inflate_step(state);
    }
    return result;
}
