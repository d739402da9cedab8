/* Reads runs with the model's guesses until the streams are full. Include a lanes_*.h first. */
#ifndef PLEAT_BWT_V2_RUN_DECODER_H
#define PLEAT_BWT_V2_RUN_DECODER_H

#include "plugins/bwt/v2/prediction.h"
#include "plugins/bwt/v2/rounds.h"

/* The divisions are slow but need no guess, so they start before it is made. */
static ALWAYS_INLINE void peek_slots(const stream_decoder *streams, uint16_t *slots)
{
    EACH_STREAM (i)
        slots[i] = (uint16_t)peek_slot(&streams[i].coder);
    FINISH(slots);
}

static LANES_INLINE void decode_symbols(stream_decoder *streams, const uint16_t *slots,
                                        const slot_bounds *bounds, size_t *symbols)
{
    END_STEP();
    EACH_STREAM (i)
        symbols[i] = lanes_first_above(load_ends(&bounds[i]), slots[i]);
    EACH_STREAM (i)
        take_slots(&streams[i].coder, start_of(&bounds[i], symbols[i]),
                   end_of(&bounds[i], symbols[i]));
}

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

/* The high nibbles are already guessed. Learning follows the next guess wherever it can, which
 * gives the processor work while that guess's chain is under way. */
static LANES_INLINE void decode_round(model *self, stream_decoder *streams, uint32_t round,
                                      round_bounds *bounds)
{
    uint16_t slots[STREAMS];
    size_t highs[STREAMS];
    size_t lows[STREAMS];
    size_t bytes[STREAMS];
    size_t classes[STREAMS];
    length_guess guesses[STREAMS];
    peek_slots(streams, slots);
    decode_symbols(streams, slots, bounds->high, highs);

    peek_slots(streams, slots);
    guess_low_nibbles(self, highs, bounds->low);
    END_STEP();
    EACH_STREAM (i)
        learn_nibble(self, &self->streams[i], HIGH_NIBBLE, &bounds->high[i], highs[i], false);
    decode_symbols(streams, slots, bounds->low, lows);
    EACH_STREAM (i)
        bytes[i] = highs[i] * LANES + lows[i];

    peek_slots(streams, slots);
    guess_lengths(self, round, bytes, guesses, bounds->length);
    END_STEP();
    EACH_STREAM (i) {
        learn_nibble(self, &self->streams[i], highs[i], &bounds->low[i], lows[i], true);
        note_byte(self, &self->streams[i], bytes[i]);
    }
    decode_symbols(streams, slots, bounds->length, classes);
    EACH_STREAM (i)
        range_decoder_shift(&streams[i].coder);

    END_STEP();
    guess_high_nibbles(self, bounds->high);
    END_STEP();
    EACH_STREAM (i)
        write_run(&streams[i], bytes[i],
                  decode_length(self, &self->streams[i], &streams[i].coder, &bounds->length[i],
                                classes[i]));
    EACH_STREAM (i)
        end_run(self, &self->streams[i], round, &guesses[i], bytes[i], classes[i]);
}

static LANES_TARGET void decode_rounds(model *self, stream_decoder *streams, uint32_t first,
                                       uint32_t end)
{
    round_bounds bounds = {0};
    guess_high_nibbles(self, bounds.high);
    for (uint32_t round = first; round < end; round++)
        decode_round(self, streams, round, &bounds);
}

#endif
