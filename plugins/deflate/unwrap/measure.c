#include "plugins/deflate/unwrap/measure.h"

#include "plugins/deflate/inflate.h"

static size_t bits_read(const inflater *state, const uint8_t *start)
{
    const bit_reader *reader = &state->reader;
    return 8 * ((size_t)(reader->next - start) + reader->phantom_bytes) - reader->count;
}

static inflater start_inflater(const pleat_call *call, stream_task task, const resumption *place)
{
    unwrap_workspace *memory = call->workspace;
    inflater state = inflater_start(DIALECT_DEFLATE, call, &memory->parsed.tables, text_of(memory),
                                    place->history + task.room);
    state.out += place->history;
    if (place->is_in_block) {
        state.reader = bit_reader_start(place->header.bytes, MAX_HEADER_BYTES);
        bit_reader_get(&state.reader, place->header.first_bit);
        inflate_step(&state);
    }
    state.reader = bit_reader_start(task.coded, task.coded_size);
    bit_reader_get(&state.reader, place->lead_count);
    state.input_margin = task.has_all ? 0 : INFLATE_INPUT_MARGIN;
    state.output_margin = MAX_MATCH;
    return state;
}

static void save_header(stream_task task, size_t first_bit, saved_header *header)
{
    const size_t left = task.coded_size - first_bit / 8;
    *header = (saved_header){.first_bit = first_bit % 8};
    memcpy(header->bytes, task.coded + first_bit / 8,
           left < MAX_HEADER_BYTES ? left : MAX_HEADER_BYTES);
}

static bool is_stored_block(stream_task task, size_t first_bit)
{
    bit_reader reader =
        bit_reader_start(task.coded + first_bit / 8, task.coded_size - first_bit / 8);
    return bit_reader_get(&reader, first_bit % 8 + BLOCK_HEADER_BITS) >> (first_bit % 8 + 1) ==
           BLOCK_STORED;
}

/* A portion ends within a block only if that is its first, since the header of a part of a block
 * cannot be predicted. */
stream_extent measure_stream(const pleat_call *call, stream_task task, resumption *place)
{
    inflater state = start_inflater(call, task, place);
    const uint8_t *const first = state.out;
    stream_extent reached = {.outcome = STREAM_GOES_ON, .end_bit = place->lead_count};
    for (size_t blocks = 0; blocks < MAX_PORTION_BLOCKS && reached.plain_size < task.enough;
         blocks++) {
        const bool is_stored = !place->is_in_block && is_stored_block(task, reached.end_bit);
        const inflate_result result = inflate_block(&state);
        if (result == INFLATE_PAUSED && blocks > 0)
            break;
        const size_t size = (size_t)(state.out - first) - reached.plain_size;
        if (result == INFLATE_PAUSED && !place->is_in_block)
            save_header(task, reached.end_bit, &place->header);
        place->is_in_block = result == INFLATE_PAUSED;
        reached.end_bit = bits_read(&state, task.coded);
        reached.plain_size += size;
        reached.stored_size += is_stored ? size : 0;
        if (result == INFLATE_FAILED || (place->is_in_block && (is_stored || size == 0)))
            reached.outcome = STREAM_IS_BROKEN;
        else if (result == INFLATE_BLOCK_ENDED && state.is_last_block)
            reached.outcome = STREAM_ENDS;
        if (reached.outcome != STREAM_GOES_ON || place->is_in_block)
            break;
    }
    place->lead_count = reached.end_bit % 8;
    return reached;
}
