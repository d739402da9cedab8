/* What the passes have in common. Each function that codes something serves both directions: it is
 * given the value when encoding, ignores that argument when decoding, and returns the value.
 * Include this after one of the lanes headers. */
#ifndef PLEAT_JPEG_STEPS_H
#define PLEAT_JPEG_STEPS_H

#include "plugins/jpeg/model/model.h"

#include <stdlib.h>

static LANES_INLINE size_t next_symbol(const rans_coder *coder, const distribution *d)
{
    return (size_t)lanes_count_up_to(lanes_load(d->starts), rans_point(coder)) - 1;
}

/* A false payload's symbol is cut down to `max`. */
static LANES_INLINE unsigned code_symbol(direction way, rans_coder *coder, distribution *d,
                                         unsigned symbol, unsigned max)
{
    if (way == ENCODING) {
        rans_note(coder, d, symbol, 0, 0);
        return symbol;
    }
    symbol = (unsigned)next_symbol(coder, d);
    rans_take(coder, d, symbol, 0);
    return symbol < max ? symbol : max;
}

static LANES_INLINE int code_number(direction way, rans_coder *coder, distribution *d,
                                    const alphabet *a, const symbol_finder *finder, int number)
{
    if (way == ENCODING) {
        const unsigned symbol = find_symbol(finder, number);
        const unsigned raw_count = a->raw_counts[symbol];
        const unsigned raw_bits = 2 * (unsigned)(abs(number) - a->bases[symbol]) + (number < 0);
        rans_note(coder, d, symbol, raw_bits & ((1U << raw_count) - 1), raw_count);
        return number;
    }
    const size_t symbol = next_symbol(coder, d);
    const int raw_bits = (int)rans_take(coder, d, symbol, a->raw_counts[symbol]);
    const int negative = -(raw_bits & 1);
    return ((a->bases[symbol] + (raw_bits >> 1)) ^ negative) - negative;
}

/* Turns values with `bits` bits behind the point into magnitudes, as scales.h has them. */
static LANES_INLINE lanes magnitudes_of(lanes values, int bits)
{
    return lanes_shift_left(lanes_min(lanes_abs(values), lanes_of(MAX_MAGNITUDE << bits)),
                            SCALE_BITS - bits);
}

static LANES_INLINE uint32_t magnitude_of(int32_t value, int bits)
{
    const int32_t magnitude = abs(value) < MAX_MAGNITUDE << bits ? abs(value) : MAX_MAGNITUDE << bits;
    return (uint32_t)magnitude << (SCALE_BITS - bits);
}

static LANES_INLINE lanes weigh_features(const group_values *weights, const group_values *features,
                                         size_t count)
{
    lanes scale = lanes_fraction(lanes_load(weights), lanes_load(features));
#pragma GCC unroll 8
    for (size_t i = 1; i < count; i++)
        scale = lanes_add_capped(scale, lanes_fraction(lanes_load(weights + i), lanes_load(features + i)));
    return scale;
}

/* A block's running mean: a quarter of its own magnitude, and the rest from two neighbours. */
static LANES_INLINE lanes running_mean(lanes own, lanes left, lanes above)
{
    return lanes_add(lanes_fraction(own, lanes_of(T(26, 16) << 10)),
                     lanes_fraction(lanes_add(left, above), lanes_of((64 - T(26, 16)) << 9)));
}

/* How far a predictor's weights move for each block. They start fast and slow down. */
static LANES_INLINE int weight_step(const plane *p, size_t x, int least)
{
    return least + (int)((size_t)least * T(27, 2048) / (p->blocks + x + T(28, 256)));
}

/* The sign-sign rule of least mean squares. `push` has the error's sign. */
static LANES_INLINE void nudge_weights(line *weights, lanes inputs, lanes push)
{
    lanes_store(weights, lanes_add(lanes_load(weights), lanes_times_sign(push, inputs)));
}

#endif
