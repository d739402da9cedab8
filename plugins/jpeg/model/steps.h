/* What the passes have in common. Each function that codes something serves both directions: it is
 * given the value when encoding, ignores that argument when decoding, and returns the value.
 * Include this after one of the lanes headers. */
#ifndef PLEAT_JPEG_STEPS_H
#define PLEAT_JPEG_STEPS_H

#include "plugins/jpeg/model/model.h"

#include <stdlib.h>

/* Makes the compiler keep an address, which it would otherwise work out anew for each access. */
static LANES_INLINE distribution *opaque(distribution *d)
{
    __asm__("" : "+r"(d));
    return d;
}

static LANES_INLINE void note_step(rans_coder *coder, distribution *d, size_t symbol, raw_part raw)
{
    rans_step *step = &coder->steps[coder->count++];
    memcpy(step->share, d->starts + symbol, sizeof step->share);
    memcpy(&step->raw, &raw, sizeof raw);
    count_symbol(d, symbol);
}

static LANES_INLINE size_t next_symbol(const rans_coder *coder, const distribution *d)
{
    return lanes_last_up_to(lanes_load(d->starts), &coder->states[coder->count % RANS_STATES]);
}

/* Takes next_symbol(), and returns the raw bits that go with it. */
static LANES_INLINE size_t take_step(rans_coder *coder, distribution *d, size_t symbol,
                                     unsigned raw_count)
{
    uint64_t *own = &coder->states[coder->count++ % RANS_STATES];
    const uint64_t start = d->starts[symbol];
    const uint64_t size = d->starts[symbol + 1] - start;
    uint64_t state = size * (*own >> SHARE_BITS) + (*own % SHARE_TOTAL - start);
    const size_t raw_bits = low_bits(state, raw_count);
    state >>= raw_count;

    /* No branch, since nothing foretells when a state will have room for a word. */
    const size_t room = (size_t)__builtin_clzll(state) & RANS_WORD_BITS;
    *own = state << room | low_bits(load_le32(coder->next), room);
    coder->next += room / 8;
    count_symbol(d, symbol);
    return raw_bits;
}

/* A false payload's symbol is cut down to `max`. */
static LANES_INLINE unsigned code_symbol(direction way, rans_coder *coder, distribution *d,
                                         unsigned symbol, unsigned max)
{
    d = opaque(d);
    if (way == ENCODING) {
        note_step(coder, d, symbol, (raw_part){0});
        return symbol;
    }
    const size_t found = next_symbol(coder, d);
    take_step(coder, d, found, 0);
    return found < max ? (unsigned)found : max;
}

static LANES_INLINE int code_number(direction way, rans_coder *coder, distribution *d,
                                    const alphabet *a, int number)
{
    d = opaque(d);
    if (way == ENCODING) {
        const ptrdiff_t index = (ptrdiff_t)number + MAX_NUMBER;
        note_step(coder, d, a->symbols[index], a->raw_parts[index]);
        return number;
    }
    const size_t symbol = next_symbol(coder, d);
    return a
        ->numbers[a->first_entries[symbol] + take_step(coder, d, symbol, a->raw_counts[symbol])];
}

/* Turns values with `bits` bits behind the point into magnitudes, as scales.h has them. */
static LANES_INLINE lanes magnitudes_of(lanes values, int bits)
{
    return lanes_shift_left(lanes_min(lanes_abs(values), lanes_of(MAX_MAGNITUDE << bits)),
                            SCALE_BITS - bits);
}

static LANES_INLINE uint32_t magnitude_of(int32_t value, int bits)
{
    const int32_t magnitude =
        abs(value) < MAX_MAGNITUDE << bits ? abs(value) : MAX_MAGNITUDE << bits;
    return (uint32_t)magnitude << (SCALE_BITS - bits);
}

/* Returns the scales as indices of model.levels. */
static LANES_INLINE lanes weigh_features(const group_values *weights, const group_values *features,
                                         size_t count)
{
    lanes scale = lanes_fraction(lanes_load(weights), lanes_load(features));
#pragma GCC unroll 8
    for (size_t i = 1; i < count; i++)
        scale = lanes_add_capped(scale,
                                 lanes_fraction(lanes_load(weights + i), lanes_load(features + i)));
    return lanes_min(lanes_shift_right(scale, SCALE_BITS - COARSE_BITS),
                     lanes_of(COARSE_SCALES - 1));
}

/* A block's running mean: 3/8 of its own magnitude, and 5/16 of each of two neighbours' means. */
static LANES_INLINE lanes running_mean(lanes own, lanes left, lanes above)
{
    return lanes_add(lanes_fraction(own, lanes_of(3 << 13)),
                     lanes_fraction(lanes_add(left, above), lanes_of(5 << 12)));
}

/* The sign-sign rule of least mean squares. `push` has the error's sign. */
static LANES_INLINE void nudge_weights(line *weights, lanes inputs, lanes push)
{
    lanes_store(weights, lanes_add_clamped(lanes_load(weights), lanes_times_sign(push, inputs)));
}

#endif
