#include "plugins/bwt/v2/column.h"
#include "plugins/bwt/v2/rounds.h"

/* So many comparisons can be counted in a byte, which lets a compiler do many at once. */
enum { STRETCH = 128 };

/* How many of the STRETCH bytes differ from the one after them. */
static size_t count_run_ends(const uint8_t *bytes)
{
    uint8_t count = 0;
    for (size_t i = 0; i < STRETCH; i++)
        count = (uint8_t)(count + (bytes[i] != bytes[i + 1]));
    return count;
}

/* Moves *next past `wanted` runs, or to `end` if there are fewer. Returns how many it passed. */
static size_t skip_runs(const uint8_t **next, const uint8_t *end, size_t wanted)
{
    const uint8_t *at = *next;
    size_t passed = 0;
    for (; end - at > STRETCH; at += STRETCH) {
        const size_t count = count_run_ends(at);
        if (passed + count >= wanted)
            break;
        passed += count;
    }
    for (; at < end && passed < wanted; at++)
        passed += at + 1 == end || at[0] != at[1];
    *next = at;
    return passed;
}

/* Gives each stream as many runs, as far as they go. Returns that number. */
static uint32_t cut_streams(bwt_column column, stream_encoder *streams)
{
    const uint8_t *const end = column.last + column.size;
    const uint8_t *next = column.last;
    const size_t rounds = (skip_runs(&next, end, SIZE_MAX) + STREAMS - 1) / STREAMS;
    next = column.last;
    for (size_t i = 0; i < STREAMS; i++) {
        streams[i].next = next;
        skip_runs(&next, end, rounds);
        streams[i].end = next;
    }
    return (uint32_t)rounds;
}

/* Returns false if a stream would pass its `pitch` bytes of the buffer. It has then taken about
 * four bytes for each of its runs, so the block is better stored. */
static bool encode_periods(const pleat_call *call, model *scratch, stream_encoder *streams,
                           uint32_t rounds, const uint8_t *buffer, size_t pitch)
{
    enum { MAX_RUN_SIZE = 16, ROOM = ROUNDS_IN_PERIOD * MAX_RUN_SIZE + CODER_BYTES };
    v2_model_start(scratch);
    for (uint32_t first = 0; first < rounds; first += ROUNDS_IN_PERIOD) {
        for (size_t i = 0; i < STREAMS; i++) {
            if (buffer + (i + 1) * pitch - streams[i].coder.next < ROOM)
                return false;
        }
        round_coder_for(call)->encode(scratch, streams, first,
                                      begin_period(scratch, first, rounds));
    }
    return true;
}

size_t v2_encode_column(const pleat_call *call, model *scratch, bwt_column column, uint8_t *buffer,
                        uint8_t *coded, size_t capacity)
{
    if (capacity < COLUMN_HEADER_SIZE)
        return SIZE_MAX;
    const size_t pitch = (STREAM_BUFFER_BASE + 4 * (size_t)column.size) / STREAMS;
    stream_encoder streams[STREAMS];
    const uint32_t rounds = cut_streams(column, streams);
    store_le32(coded + ORIGIN_AT, column.origin);
    store_le32(coded + ROUNDS_AT, rounds);
    for (size_t i = 0; i < STREAMS; i++) {
        store_le32(coded + STREAMS_AT + i * STREAM_FIELDS_SIZE + STREAM_PART_AT,
                   (uint32_t)(streams[i].end - streams[i].next));
        buffer[i * pitch] = 0;
        streams[i].coder = range_encoder_start(buffer + i * pitch + 1);
    }
    if (!encode_periods(call, scratch, streams, rounds, buffer, pitch))
        return SIZE_MAX;
    size_t size = COLUMN_HEADER_SIZE;
    for (size_t i = 0; i < STREAMS; i++) {
        const uint8_t *const start = buffer + i * pitch + 1;
        const size_t stream_size = (size_t)(range_encoder_finish(&streams[i].coder) - start);
        if (stream_size > capacity - size)
            return SIZE_MAX;
        store_le32(coded + STREAMS_AT + i * STREAM_FIELDS_SIZE + STREAM_CODED_AT,
                   (uint32_t)stream_size);
        memcpy(coded + size, start, stream_size);
        size += stream_size;
    }
    return size;
}
