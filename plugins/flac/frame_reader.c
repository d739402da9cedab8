/* libFLAC is shown a stream that begins with a header made up here, whose one metadata block is
 * marked as the last. So a payload can reach only its code for frames, whose memory the format
 * bounds.
 *
 * The library is made to play on through damage: it searches for the next frame, and puts silence
 * in the place of lost ones. Here the first complaint ends the decoding, and each step must give
 * exactly one frame, which is the next in order. */
#include "plugins/flac/frame_reader.h"

#include "plugins/common/bit_sink.h"
#include "plugins/flac/format.h"

#include <FLAC/stream_decoder.h>

/* RFC 9639, sections 8.1 and 8.2. The sample rate is of no consequence. */
enum {
    MARKER_SIZE = 4,
    LAST_STREAMINFO = 0x80,
    STREAMINFO_SIZE = 34,
    STREAM_HEADER_SIZE = MARKER_SIZE + 4 + STREAMINFO_SIZE,
    SAMPLE_RATE = 44100
};

/* libFLAC keeps the samples and residuals of the longest frame, and a 64-bit side channel. */
enum { LIBRARY_MEMORY = 5 << 20 };

typedef struct frame_reader {
    const pcm_format *format;
    uint8_t header[STREAM_HEADER_SIZE];
    const uint8_t *frames;
    size_t stream_size; /* of the header and the frames together */
    size_t position;    /* in that stream */
    uint8_t *samples;
    size_t count;
    size_t done;
    bool wants_frame;
    bool has_failed;
} frame_reader;

/* The fields that are left at zero mean "unknown": frame sizes, the length and the MD5. */
static void make_header(frame_reader *reader)
{
    memcpy(reader->header, "fLaC", MARKER_SIZE);
    bit_sink sink = {.next = reader->header + MARKER_SIZE,
                     .end = reader->header + STREAM_HEADER_SIZE};
    put_bits(&sink, LAST_STREAMINFO, 8);
    put_bits(&sink, STREAMINFO_SIZE, 24);
    put_bits(&sink, FORMAT_MIN_BLOCK, 16);
    put_bits(&sink, FORMAT_MAX_BLOCK, 16);
    put_bits(&sink, 0, 48);
    put_bits(&sink, SAMPLE_RATE, 20);
    put_bits(&sink, reader->format->channels - 1, 3);
    put_bits(&sink, pcm_depth(reader->format) - 1, 5);
    put_bits(&sink, 0, 36);
}

static FLAC__StreamDecoderReadStatus on_read(const FLAC__StreamDecoder *decoder,
                                             FLAC__byte buffer[], size_t *size, void *context)
{
    (void)decoder;
    frame_reader *reader = context;
    const bool is_in_header = reader->position < STREAM_HEADER_SIZE;
    const size_t left =
        (is_in_header ? STREAM_HEADER_SIZE : reader->stream_size) - reader->position;
    if (reader->has_failed || left == 0) {
        *size = 0;
        return reader->has_failed ? FLAC__STREAM_DECODER_READ_STATUS_ABORT
                                  : FLAC__STREAM_DECODER_READ_STATUS_END_OF_STREAM;
    }
    *size = *size < left ? *size : left;
    memcpy(buffer,
           is_in_header ? reader->header + reader->position
                        : reader->frames + (reader->position - STREAM_HEADER_SIZE),
           *size);
    reader->position += *size;
    return FLAC__STREAM_DECODER_READ_STATUS_CONTINUE;
}

static FLAC__StreamDecoderTellStatus on_tell(const FLAC__StreamDecoder *decoder,
                                             FLAC__uint64 *position, void *context)
{
    (void)decoder;
    *position = ((const frame_reader *)context)->position;
    return FLAC__STREAM_DECODER_TELL_STATUS_OK;
}

static bool is_next_frame(const frame_reader *reader, const FLAC__FrameHeader *header)
{
    return reader->wants_frame && header->channels == reader->format->channels &&
           header->bits_per_sample == pcm_depth(reader->format) &&
           header->number_type == FLAC__FRAME_NUMBER_TYPE_SAMPLE_NUMBER &&
           header->number.sample_number == reader->done &&
           header->blocksize <= reader->count - reader->done;
}

static bool store_frame(frame_reader *reader, const FLAC__int32 *const channels[], size_t count)
{
    const pcm_format *format = reader->format;
    uint8_t *bytes = reader->samples + reader->done * pcm_stride(format);
    for (size_t channel = 0; channel < format->channels; channel++) {
        if (!pcm_store(format, channels[channel], count, bytes + channel * format->width))
            return false;
    }
    reader->done += count;
    reader->wants_frame = false;
    return true;
}

static FLAC__StreamDecoderWriteStatus on_frame(const FLAC__StreamDecoder *decoder,
                                               const FLAC__Frame *frame,
                                               const FLAC__int32 *const channels[], void *context)
{
    (void)decoder;
    frame_reader *reader = context;
    reader->has_failed = reader->has_failed || !is_next_frame(reader, &frame->header) ||
                         !store_frame(reader, channels, frame->header.blocksize);
    return reader->has_failed ? FLAC__STREAM_DECODER_WRITE_STATUS_ABORT
                              : FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
}

static void on_error(const FLAC__StreamDecoder *decoder, FLAC__StreamDecoderErrorStatus status,
                     void *context)
{
    (void)decoder;
    (void)status;
    ((frame_reader *)context)->has_failed = true;
}

static bool read_stream(FLAC__StreamDecoder *decoder, frame_reader *reader)
{
    if (!FLAC__stream_decoder_process_until_end_of_metadata(decoder))
        return false;
    while (reader->done < reader->count) {
        reader->wants_frame = true;
        if (!FLAC__stream_decoder_process_single(decoder) || reader->has_failed ||
            reader->wants_frame)
            return false;
    }
    FLAC__uint64 end;
    return FLAC__stream_decoder_get_decode_position(decoder, &end) && end == reader->stream_size;
}

static pleat_status run_decoder(FLAC__StreamDecoder *decoder, frame_reader *reader)
{
    if (FLAC__stream_decoder_init_stream(decoder, on_read, NULL, on_tell, NULL, NULL, on_frame,
                                         NULL, on_error,
                                         reader) != FLAC__STREAM_DECODER_INIT_STATUS_OK)
        return PLEAT_NO_MEMORY;
    if (read_stream(decoder, reader))
        return PLEAT_OK;
    const FLAC__StreamDecoderState state = FLAC__stream_decoder_get_state(decoder);
    return state == FLAC__STREAM_DECODER_MEMORY_ALLOCATION_ERROR ? PLEAT_NO_MEMORY : PLEAT_DAMAGED;
}

pleat_status frames_read(pleat_call *call, const pcm_format *format, const uint8_t *frames,
                         size_t size, uint8_t *samples, size_t count)
{
    frame_reader reader = {
        .format = format,
        .frames = frames,
        .stream_size = STREAM_HEADER_SIZE + size,
        .samples = samples,
        .count = count,
    };
    make_header(&reader);
    FLAC__StreamDecoder *decoder =
        call->memory_limit >= LIBRARY_MEMORY ? FLAC__stream_decoder_new() : NULL;
    pleat_status status = PLEAT_NO_MEMORY;
    if (decoder != NULL) {
        status = run_decoder(decoder, &reader);
        FLAC__stream_decoder_finish(decoder);
        FLAC__stream_decoder_delete(decoder);
    }
    if (status == PLEAT_DAMAGED)
        return pleat_fail(call, status, "the FLAC frames are invalid");
    return status == PLEAT_OK ? status : pleat_fail(call, status, "libFLAC needs up to 5 MiB");
}
