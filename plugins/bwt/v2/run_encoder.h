/* Cuts the streams into runs and codes each with the model's guesses. Include a lanes_*.h first. */
#ifndef PLEAT_BWT_V2_RUN_ENCODER_H
#define PLEAT_BWT_V2_RUN_ENCODER_H

#include "plugins/bwt/v2/prediction.h"
#include "plugins/bwt/v2/rounds.h"
#include "plugins/common/run_length.h"

static ALWAYS_INLINE void encode_symbol(range_encoder *coder, const slot_bounds *bounds,
                                        size_t symbol)
{
    encode_slots(coder, start_of(bounds, symbol), end_of(bounds, symbol));
}

static ALWAYS_INLINE size_t class_of_long_run(size_t length)
{
    const size_t exponent = 63 - (size_t)__builtin_clzll(length - 1);
    if (exponent < 5)
        return 2 * exponent + ((length - 1) >> (exponent - 1));
    return exponent < 8 ? exponent + 7 : LONGEST_CLASS;
}

/* Says which of its class's lengths a long run has. `bounds` is scratch memory. */
static LANES_INLINE void encode_offset(const model *self, stream_model *stream,
                                       range_encoder *coder, slot_bounds *bounds,
                                       size_t length_class, size_t length)
{
    const length_range range = lengths_of_class(length_class);
    const uint32_t offset = (uint32_t)length - range.first;
    guess_offset(self, stream, length_class, bounds);
    encode_symbol(coder, bounds, offset >> range.bits);
    learn_offset(self, stream, length_class, offset >> range.bits);
    encode_plain(coder, offset % (1U << range.bits), range.bits);
}

static ALWAYS_INLINE void encode_longest(range_encoder *coder, size_t length)
{
    const uint32_t number = (uint32_t)length - 1;
    unsigned bits = 31 - (unsigned)__builtin_clz(number);
    for (unsigned passed = LONGEST_CLASS_EXPONENT; passed <= bits; passed++)
        encode_plain(coder, passed < bits, 1);
    while (bits-- > 0)
        encode_plain(coder, number >> bits & 1, 1);
}

/* Returns the class. */
static LANES_INLINE size_t encode_length(const model *self, stream_model *stream,
                                         range_encoder *coder, slot_bounds *bounds, size_t length)
{
    if (LIKELY(length <= SHORT_RUN)) {
        encode_symbol(coder, bounds, length - 1);
        range_encoder_shift(coder);
        return length - 1;
    }
    const size_t length_class = class_of_long_run(length);
    encode_symbol(coder, bounds, length_class);
    range_encoder_shift(coder);
    if (LIKELY(length_class < LONGEST_CLASS))
        encode_offset(self, stream, coder, bounds, length_class, length);
    else
        encode_longest(coder, length);
    return length_class;
}

/* A stream that has ended goes on with runs of one zero. */
static ALWAYS_INLINE size_t next_byte(const stream_encoder *stream)
{
    return LIKELY(stream->next < stream->end) ? *stream->next : 0;
}

static ALWAYS_INLINE size_t take_run(stream_encoder *stream, size_t byte)
{
    const size_t left = (size_t)(stream->end - stream->next);
    if (UNLIKELY(left == 0))
        return 1;
    const size_t length = 1 + run_length(stream->next + 1, left - 1, (uint8_t)byte);
    stream->next += length;
    return length;
}

static LANES_INLINE void encode_round(model *self, stream_encoder *streams, uint32_t round,
                                      round_bounds *bounds)
{
    size_t bytes[STREAMS];
    size_t highs[STREAMS];
    length_guess guesses[STREAMS];
    EACH_STREAM (i) {
        bytes[i] = next_byte(&streams[i]);
        highs[i] = bytes[i] / LANES;
    }
    guess_high_nibbles(self, bounds->high);
    guess_low_nibbles(self, highs, bounds->low);
    EACH_STREAM (i) {
        encode_symbol(&streams[i].coder, &bounds->high[i], highs[i]);
        learn_nibble(self, &self->streams[i], HIGH_NIBBLE, &bounds->high[i], highs[i], false);
    }
    guess_lengths(self, round, bytes, guesses, bounds->length);
    EACH_STREAM (i) {
        encode_symbol(&streams[i].coder, &bounds->low[i], bytes[i] % LANES);
        learn_nibble(self, &self->streams[i], highs[i], &bounds->low[i], bytes[i] % LANES, true);
    }
    EACH_STREAM (i) {
        const size_t length_class =
            encode_length(self, &self->streams[i], &streams[i].coder, &bounds->length[i],
                          take_run(&streams[i], bytes[i]));
        end_run(self, &self->streams[i], round, &guesses[i], bytes[i], length_class);
        note_byte(self, &self->streams[i], bytes[i]);
    }
}

static LANES_TARGET void encode_rounds(model *restrict self, stream_encoder *restrict streams,
                                       uint32_t first, uint32_t end)
{
    round_bounds bounds = {0};
    for (uint32_t round = first; round < end; round++)
        encode_round(self, streams, round, &bounds);
}

#endif
