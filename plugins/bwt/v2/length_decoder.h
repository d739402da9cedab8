/* Reads the rest of a run's length once its class is known, and writes the run. Include a lanes_*.h
 * first. */
#ifndef PLEAT_BWT_V2_LENGTH_DECODER_H
#define PLEAT_BWT_V2_LENGTH_DECODER_H

#include "plugins/bwt/v2/prediction.h"
#include "plugins/bwt/v2/rounds.h"

/* Returns the length. `bounds` is scratch memory. */
static LANES_INLINE size_t decode_offset(const model *self, stream_model *stream,
                                         range_decoder *coder, slot_bounds *bounds,
                                         size_t length_class)
{
    const length_range range = lengths_of_class(length_class);
    guess_offset(self, stream, length_class, bounds);
    const size_t symbol = lanes_first_above(load_ends(bounds), peek_slot(coder));
    take_slots(coder, start_of(bounds, symbol), end_of(bounds, symbol));
    learn_offset(self, stream, length_class, symbol);
    return range.first + (symbol << range.bits) + decode_plain(coder, range.bits);
}

/* A damaged payload gives a length of at most 2^31. */
static ALWAYS_INLINE size_t decode_longest(range_decoder *coder)
{
    enum { MAX_BITS = 30 };
    unsigned bits = LONGEST_CLASS_EXPONENT;
    while (bits < MAX_BITS && decode_plain(coder, 1) != 0)
        bits++;
    size_t number = 1;
    while (bits-- > 0)
        number = 2 * number + decode_plain(coder, 1);
    return number + 1;
}

static LANES_INLINE size_t decode_length(const model *self, stream_model *stream,
                                         range_decoder *coder, slot_bounds *bounds,
                                         size_t length_class)
{
    if (LIKELY(length_class < SHORT_RUN))
        return length_class + 1;
    return LIKELY(length_class < LONGEST_CLASS)
               ? decode_offset(self, stream, coder, bounds, length_class)
               : decode_longest(coder);
}

/* The runs of a stream that is already full are dropped. */
static ALWAYS_INLINE void write_run(stream_decoder *stream, size_t byte, size_t length)
{
    enum { STRIDE = 32 };
    uint8_t *const next = stream->next;
    const size_t room = (size_t)(stream->end - next);
    if (LIKELY(length <= STRIDE && room >= STRIDE)) {
        stream->next += length;
        memset(next, (int)byte, STRIDE);
    } else if (length <= room) {
        stream->next += length;
        memset(next, (int)byte, length);
    } else if (length > 1) {
        stream->has_overrun = true;
    }
}

#endif
