#include "plugins/bwt/v2/column.h"
#include "plugins/bwt/v2/rounds.h"

/* `coded` has a whole header. Returns NULL, or the fault. */
static const char *start_streams(stream_decoder *streams, const uint8_t *coded, size_t coded_size,
                                 uint8_t *last, size_t size)
{
    size_t read = COLUMN_HEADER_SIZE;
    size_t filled = 0;
    for (size_t i = 0; i < STREAMS; i++) {
        const uint8_t *const fields = coded + STREAMS_AT + i * STREAM_FIELDS_SIZE;
        const size_t part = load_le32(fields + STREAM_PART_AT);
        const size_t stream_size = load_le32(fields + STREAM_CODED_AT);
        if (stream_size > coded_size - read)
            return "the payload ends early";
        if (part > size - filled)
            return "a stream passes the end of the block";
        streams[i] = (stream_decoder){.coder = range_decoder_start(coded + read, stream_size),
                                      .next = last + filled,
                                      .end = last + filled + part};
        read += stream_size;
        filled += part;
    }
    return read < coded_size || filled < size ? "the payload does not end with the block" : NULL;
}

static const char *fault_so_far(const stream_decoder *streams)
{
    for (size_t i = 0; i < STREAMS; i++) {
        if (streams[i].coder.read > streams[i].coder.size)
            return "a stream ends early";
        if (streams[i].has_overrun)
            return "a run passes the end of its stream";
    }
    return NULL;
}

static bool has_ended(const stream_decoder *stream)
{
    return stream->next == stream->end && stream->coder.read == stream->coder.size &&
           stream->coder.code == 0;
}

const char *v2_decode_column(const pleat_call *call, model *scratch, const uint8_t *coded,
                             size_t coded_size, uint8_t *last, uint32_t size, uint32_t *origin)
{
    if (coded_size < COLUMN_HEADER_SIZE)
        return "the payload ends early";
    *origin = load_le32(coded + ORIGIN_AT);
    const uint32_t rounds = load_le32(coded + ROUNDS_AT);
    if (*origin >= size)
        return "the origin lies outside the block";
    if (rounds > size)
        return "the block has more runs than bytes";
    stream_decoder streams[STREAMS];
    const char *fault = start_streams(streams, coded, coded_size, last, size);
    v2_model_start(scratch);
    for (uint32_t first = 0; fault == NULL && first < rounds; first += ROUNDS_IN_PERIOD) {
        round_decoder_for(call)(scratch, streams, first, begin_period(scratch, first, rounds));
        fault = fault_so_far(streams);
    }
    for (size_t i = 0; fault == NULL && i < STREAMS; i++) {
        if (!has_ended(&streams[i]))
            fault = "a stream does not end with its last run";
    }
    return fault;
}
