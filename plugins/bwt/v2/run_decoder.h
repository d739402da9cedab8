/* Reads runs with the model's guesses until the streams are full. Include a lanes_*.h first. */
#ifndef PLEAT_BWT_V2_RUN_DECODER_H
#define PLEAT_BWT_V2_RUN_DECODER_H

#include "plugins/bwt/v2/length_decoder.h"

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
