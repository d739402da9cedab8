/* Turns codes back into bytes.
 *
 * Each code announces a phrase: its own text and one more byte. That byte is the first of the next
 * code's text, so the announced phrase stays pending until then. The next code may be the pending
 * one itself, and then its first byte is that of the phrase before.
 *
 * Codes arrive in batches, so their entries can be fetched well before they are needed. */
#include "plugins/lzw/codec.h"

#include "plugins/common/phrase_table.h"
#include "plugins/lzw/code_reader.h"
#include "plugins/lzw/lru.h"

/* No phrase is longer than the dictionary has codes, so any one fits into an empty buffer. */
enum { STREAM_BUFFER_SIZE = 2 << Z_MAX_BITS };

typedef struct decoder {
    lzw_code_reader reader;
    lzw_batch batch;
    size_t done; /* codes of the batch */
    phrase *table;
    lzw_lru lru;
    uint32_t unused;   /* the first code that has not been announced */
    uint32_t pending;  /* or LZW_NO_CODE */
    uint32_t previous; /* the last code */
    uint8_t previous_first;
    uint8_t *out;
    uint8_t *out_end;
} decoder;

typedef enum outcome { BATCH_DONE, OUTPUT_FULL, UNKNOWN_CODE } outcome;

static void clear_dictionary(decoder *state)
{
    state->unused = lzw_first_phrase(state->reader.dialect);
    state->pending = LZW_NO_CODE;
    if (state->reader.dialect.recycles)
        state->lru = lzw_lru_start(state->lru.nodes, state->reader.dialect.bits);
}

static void start_decoder(decoder *state, lzw_dialect dialect, phrase *table, lru_node *nodes)
{
    state->reader = (lzw_code_reader){dialect, lzw_first_width(dialect)};
    state->table = table;
    state->lru.nodes = nodes;
    state->previous = 0;
    state->previous_first = 0;
    for (unsigned byte = 0; byte < LZW_LITERALS; byte++)
        table[byte] = (phrase){.tail = byte, .length = 1};
    clear_dictionary(state);
}

/* The state is copied to locals because a store of output could alias it. */
static ALWAYS_INLINE outcome expand_codes(decoder *state, bool recycles)
{
    phrase *const table = state->table;
    const uint32_t limit = 1U << state->reader.dialect.bits;
    const uint32_t *next = state->batch.codes + state->done;
    const uint32_t *const end = state->batch.codes + state->batch.count;
    uint8_t *out = state->out;
    uint8_t *const out_end = state->out_end;
    uint32_t unused = state->unused;
    uint32_t pending = state->pending;
    uint32_t previous = state->previous;
    uint8_t first = state->previous_first;
    outcome result = BATCH_DONE;
    for (; next < end; next++) {
        const uint32_t code = *next;
        const uint32_t ahead = next[LZW_LOOKAHEAD];
        __builtin_prefetch(table + (ahead < unused ? ahead : unused));
        if (UNLIKELY(code >= unused)) {
            result = UNKNOWN_CODE;
            break;
        }
        if (UNLIKELY(code == pending))
            table[code] = phrase_extended(table[previous], previous, first);
        const phrase text = table[code];
        const size_t room = (size_t)(out_end - out);
        if (UNLIKELY(text.length > room)) {
            result = OUTPUT_FULL;
            break;
        }
        first = phrase_write(table, text, out, room);
        out += text.length;
        if (pending != LZW_NO_CODE)
            table[pending] = phrase_extended(table[previous], previous, first);
        previous = code;
        if (recycles) {
            pending = lzw_lru_claim(&state->lru, code);
            unused = state->lru.unused;
        } else {
            pending = unused < limit ? unused++ : LZW_NO_CODE;
        }
    }
    state->done = (size_t)(next - state->batch.codes);
    state->out = out;
    state->unused = unused;
    state->pending = pending;
    state->previous = previous;
    state->previous_first = first;
    return result;
}

/* Goes on with the batch until it is done or cannot be. */
static outcome expand(decoder *state)
{
    const outcome result =
        state->reader.dialect.recycles ? expand_codes(state, true) : expand_codes(state, false);
    if (result == BATCH_DONE && state->batch.then_clear)
        clear_dictionary(state);
    return result;
}

static void read_batch(decoder *state, const uint8_t **next, const uint8_t *end)
{
    *next += lzw_read_codes(&state->reader, *next, (size_t)(end - *next), &state->batch);
    state->done = 0;
}

static pleat_status check_batch(pleat_call *call, const decoder *state, outcome result)
{
    if (result == UNKNOWN_CODE)
        return pleat_fail(call, PLEAT_DAMAGED, "a code is not in the dictionary");
    if (result == OUTPUT_FULL)
        return pleat_fail(call, PLEAT_DAMAGED, "the codes go on past the end of the block");
    if (state->batch.cut_short)
        return pleat_fail(call, PLEAT_DAMAGED, "the input ends in the middle of a code");
    return PLEAT_OK;
}

size_t lzw_block_decoder_size(size_t raw_size)
{
    return lzw_code_count(LZW_MAX_BITS, raw_size) * (sizeof(phrase) + sizeof(lru_node));
}

pleat_status lzw_decode_block(pleat_call *call, const uint8_t *coded, size_t coded_size,
                              uint8_t *raw, size_t raw_size)
{
    if (coded_size == 0)
        return pleat_fail(call, PLEAT_DAMAGED, "the block has no header");
    if ((coded[0] & LZW_BLOCK_VERSION_MASK) != 0)
        return pleat_fail(call, PLEAT_UNSUPPORTED, "the block is of a newer version of lzw");
    const unsigned bits = coded[0] & LZW_BLOCK_BITS_MASK;
    if (bits < LZW_MIN_BITS || bits > LZW_MAX_BITS)
        return pleat_fail(call, PLEAT_DAMAGED, "the code width is not from 9 to 20 bits");

    decoder state;
    phrase *table = call->workspace;
    start_decoder(&state, lzw_block_dialect(bits, (coded[0] & LZW_BLOCK_LRU) != 0), table,
                  (lru_node *)(table + lzw_code_count(bits, raw_size)));
    state.out = raw;
    state.out_end = raw + raw_size;
    for (const uint8_t *next = coded + 1, *end = coded + coded_size; next < end;) {
        read_batch(&state, &next, end);
        const pleat_status status = check_batch(call, &state, expand(&state));
        if (status != PLEAT_OK)
            return status;
    }
    if (state.out != state.out_end)
        return pleat_fail(call, PLEAT_DAMAGED, "the codes end before the block does");
    return PLEAT_OK;
}

static pleat_status ensure_batch(pleat_io *io)
{
    return io->end - io->next < LZW_BATCH_BYTES ? io->refill(io) : PLEAT_OK;
}

static pleat_status read_z_header(pleat_call *call, pleat_io *io, lzw_dialect *dialect)
{
    const pleat_status status = ensure_batch(io);
    if (status != PLEAT_OK)
        return status;
    if (io->end - io->next < Z_HEADER_SIZE)
        return pleat_fail(call, PLEAT_DAMAGED, "the input ends within the .Z header");
    if (io->next[0] != Z_MAGIC_0 || io->next[1] != Z_MAGIC_1)
        return pleat_fail(call, PLEAT_DAMAGED, "the input is not a .Z stream");
    const unsigned flags = io->next[2];
    const unsigned bits = flags & Z_BITS_MASK;
    if ((flags & Z_RESERVED_MASK) != 0)
        return pleat_fail(call, PLEAT_UNSUPPORTED, "the .Z header has unknown flags");
    if (bits < LZW_MIN_BITS || bits > Z_MAX_BITS)
        return pleat_fail(call, PLEAT_UNSUPPORTED, "the code width is not from 9 to 16 bits");
    io->next += Z_HEADER_SIZE;
    *dialect = lzw_z_dialect(bits, (flags & Z_BLOCK_MODE) != 0);
    return PLEAT_OK;
}

static pleat_status deliver(decoder *state, pleat_io *io)
{
    uint8_t *buffer = state->out_end - STREAM_BUFFER_SIZE;
    const size_t size = (size_t)(state->out - buffer);
    state->out = buffer;
    return size > 0 ? io->write(io, buffer, size) : PLEAT_OK;
}

static pleat_status decode_z_codes(pleat_call *call, pleat_io *io, decoder *state)
{
    pleat_status status;
    while ((status = ensure_batch(io)) == PLEAT_OK && io->next < io->end) {
        read_batch(state, &io->next, io->end);
        outcome result;
        while ((result = expand(state)) == OUTPUT_FULL) {
            status = deliver(state, io);
            if (status != PLEAT_OK)
                return status;
        }
        status = check_batch(call, state, result);
        if (status != PLEAT_OK)
            break;
    }
    return status;
}

size_t lzw_stream_decoder_size(void)
{
    return (sizeof(phrase) << Z_MAX_BITS) + STREAM_BUFFER_SIZE;
}

pleat_status lzw_decode_stream(pleat_call *call, pleat_io *io)
{
    lzw_dialect dialect = {0};
    pleat_status status = read_z_header(call, io, &dialect);
    if (status != PLEAT_OK)
        return status;

    decoder state;
    phrase *table = call->workspace;
    start_decoder(&state, dialect, table, NULL);
    state.out = (uint8_t *)(table + ((size_t)1 << dialect.bits));
    state.out_end = state.out + STREAM_BUFFER_SIZE;
    status = decode_z_codes(call, io, &state);
    if (status != PLEAT_OK && status != PLEAT_DAMAGED)
        return status;
    /* What came before any damage is worth having. */
    const pleat_status delivered = deliver(&state, io);
    return delivered != PLEAT_OK ? delivered : status;
}
