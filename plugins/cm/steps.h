/* The walk through a block, which is the same for both directions. Include a header of lanes first.
 *
 * Each nibble waits for eight slots from a table far larger than the cache. So the slots of the
 * next two nibbles are fetched ahead for a *guess* at the current byte. The encoder knows the byte,
 * and the decoder takes the one that the first match expects. A guess never changes the result. */
#ifndef PLEAT_CM_STEPS_H
#define PLEAT_CM_STEPS_H

#include "plugins/cm/loops.h"
#include "plugins/cm/matches.h"
#include "plugins/cm/mixer.h"

enum {
    /* The sum of a nibble's four errors, each a fraction of 2^15, below which it counts as well
     * predicted. Errors that small would be lost in rounding, so the mixer learns only from every
     * eighth such nibble, eight times as much. */
    SMALL_ERROR = 640,
    SMALL_ERROR_SHIFT = 3,
    LONG_MATCH_RATE_SHIFT = 6
};

typedef enum direction { ENCODING, DECODING } direction;

/* The contexts of one position, with the hashes for its high nibble. */
typedef struct outlook {
    past past;
    uint32_t contexts[CONTEXTS];
    slot_hashes hashes;
} outlook;

typedef struct walk {
    model *state;
    const uint8_t *raw;
    range_encoder encoder; /* only the direction's own is used */
    range_decoder decoder;
    match_model matches;
    uint32_t small_errors; /* how many nibbles have had one */
} walk;

/* In these functions the decoder ignores the value that it is given, and returns the one it reads.
 */
static LANES_INLINE bool code_bit(walk *self, direction way, uint32_t chance, bool bit)
{
    /* This is range_encode_answer() or its inverse, without a branch on the bit. */
    const uint64_t range = way == ENCODING ? self->encoder.range : self->decoder.range;
    const uint64_t split = (range >> PROBABILITY_BITS) * chance;
    if (way == DECODING)
        bit = self->decoder.offset < split;
    const uint64_t if_zero = (uint64_t)bit - 1;
    const uint64_t share = split ^ ((split ^ (range - split)) & if_zero);
    if (way == ENCODING)
        range_encoder_narrow(&self->encoder, split & if_zero, share);
    else
        range_decoder_narrow(&self->decoder, split & if_zero, share);
    return bit;
}

/* What coding one nibble leaves to learn from. */
typedef struct lesson {
    slots_found found;
    mix mix;
    uint64_t errors; /* 16 bits for each depth */
    uint32_t total_error;
} lesson;

static LANES_INLINE uint32_t code_nibble(walk *self, direction way, const past *before,
                                         uint32_t phase, const slot_hashes *hashes,
                                         const expectation *expected, uint32_t nibble, lesson *out)
{
    model *const state = self->state;
    slots_find(state, hashes, &out->found);
    mix_choose(&out->mix, &state->mixers[kind_of(before)], &out->found, expected, phase,
               (uint8_t)before->bytes);
    row logits;
    lanes_store(&logits, mix_predict(&out->mix, state, &out->found, expected));

    uint32_t node = 1;
    out->errors = out->total_error = 0;
#pragma GCC unroll 4
    for (unsigned depth = 0; depth < NIBBLE_BITS; depth++) {
        const uint32_t chance =
            state->squash[SQUASH_SIZE / 2 + ((ptrdiff_t)logits.nodes[node] >> SQUASH_SHIFT)];
        const bool bit = code_bit(self, way, chance, nibble >> (NIBBLE_BITS - 1 - depth) & 1);
        const uint32_t error = (uint16_t)((chance ^ all_if(bit)) + bit) / 2U;
        out->errors |= (uint64_t)error << 16 * depth;
        out->total_error += error;
        node = 2 * node + bit;
    }
    return node - NIBBLES;
}

static LANES_INLINE void learn(walk *self, const lesson *from, uint32_t nibble, uint32_t position)
{
    lanes errors =
        lanes_times_sign(lanes_by_depth(from->errors), lanes_load(&self->state->paths[nibble]));
    if (from->total_error >= SMALL_ERROR)
        slots_learn(self->state, &from->found, from->mix.inputs, nibble, errors);
    else if (++self->small_errors % (1 << SMALL_ERROR_SHIFT) == 0)
        errors = lanes_shift_left(errors, SMALL_ERROR_SHIFT);
    else
        return;
    mix_learn(&from->mix, errors, mix_boost(position));
}

static LANES_INLINE void look_past(const walk *self, const past *before, uint32_t byte,
                                   outlook *next)
{
    next->past = past_with(before, byte, self->state->traits[byte]);
    contexts_of(&next->past, &self->state->records, self->raw, next->contexts);
    slots_hash(self->state, next->contexts, 0, &next->hashes);
}

/* Codes a byte as two nibbles, and fills in the outlook after it. `classes` are the matches'. */
static LANES_INLINE uint32_t code_mixed(walk *self, direction way, const outlook *now,
                                        const uint32_t expected[MATCHES],
                                        const uint32_t classes[MATCHES], uint32_t byte,
                                        outlook *next)
{
    const past *const before = &now->past;
    const uint32_t guess = way == ENCODING ? byte : expected[0];
    slot_hashes low_hashes;
    if (way == ENCODING || guess != NO_BYTE) {
        slots_hash(self->state, now->contexts, 1 + guess / NIBBLES, &low_hashes);
        look_past(self, before, guess, next);
    }

    lesson coded;
    expectation nibbles;
    for (size_t i = 0; i < MATCHES; i++) {
        nibbles.nibbles[i] = pick(expected[i] != NO_BYTE, expected[i] / NIBBLES, NO_NIBBLE);
        nibbles.classes[i] = classes[i];
    }
    const uint32_t high =
        code_nibble(self, way, before, 0, &now->hashes, &nibbles, byte / NIBBLES, &coded);
    if (way == DECODING && high != guess / NIBBLES)
        slots_hash(self->state, now->contexts, 1 + high, &low_hashes);
    learn(self, &coded, high, before->position);
    matches_prefetch(&self->matches, self->raw);

    for (size_t i = 0; i < MATCHES; i++) {
        const bool is_right = nibbles.nibbles[i] == high;
        nibbles.nibbles[i] = pick(is_right, expected[i] % NIBBLES, NO_NIBBLE);
        nibbles.classes[i] =
            pick(is_right | (expected[i] == NO_BYTE), classes[i], CLASS_WRONG_HALF);
    }
    const uint32_t low =
        code_nibble(self, way, before, 1 + high, &low_hashes, &nibbles, byte % NIBBLES, &coded);
    byte = high * NIBBLES + low;
    if (way == DECODING && byte != guess)
        look_past(self, before, byte, next);
    learn(self, &coded, low, before->position);
    return byte;
}

static LANES_INLINE bool code_long_match(walk *self, direction way,
                                         const uint32_t expected[MATCHES], uint32_t byte)
{
    const uint32_t class = long_match_class(self->matches.matches[0].length, expected);
    uint16_t *const chance = &self->state->long_match_chances[class][expected[0]];
    const bool goes_on = code_bit(self, way, *chance, byte == expected[0]);
    /* Rounding upwards lets the chance come within 2^-16 of certainty. */
    if (goes_on)
        *chance += (uint16_t)((UINT16_MAX - *chance + (1 << LONG_MATCH_RATE_SHIFT) - 1) >>
                              LONG_MATCH_RATE_SHIFT);
    else
        *chance -= *chance >> LONG_MATCH_RATE_SHIFT;
    return goes_on;
}

static LANES_INLINE uint32_t code_byte(walk *self, direction way, const outlook *now, uint32_t byte,
                                       outlook *next)
{
    const match *const matches = self->matches.matches;
    const uint32_t expected[MATCHES] = {match_expects(&matches[0], self->raw),
                                        match_expects(&matches[1], self->raw)};
    uint32_t classes[MATCHES] = {match_class(&matches[0]), match_class(&matches[1])};
    if (matches[0].length >= LONG_MATCH) {
        if (code_long_match(self, way, expected, byte)) {
            look_past(self, &now->past, expected[0], next);
            return expected[0];
        }
        classes[0] = CLASS_WRONG_BYTE;
    }
    return code_mixed(self, way, now, expected, classes, byte, next);
}

/* Stops early once the payload has overflowed or run out. `decoded` is `raw`, for the decoder. */
static LANES_INLINE void code_block(walk *self, direction way, uint8_t *decoded, size_t size)
{
    outlook outlooks[2] = {0};
    self->matches = matches_start(self->state);
    contexts_of(&outlooks[0].past, &self->state->records, self->raw, outlooks[0].contexts);
    slots_hash(self->state, outlooks[0].contexts, 0, &outlooks[0].hashes);
    for (size_t at = 0; at < size; at++) {
        const outlook *const now = &outlooks[at % 2];
        const uint32_t byte =
            code_byte(self, way, now, way == ENCODING ? self->raw[at] : 0, &outlooks[1 - at % 2]);
        if (way == DECODING)
            decoded[at] = (uint8_t)byte;
        matches_advance(&self->matches, self->state, self->raw, &now->past, byte);
        if (kind_of(&now->past) == BINARY)
            records_note(&self->state->records, &now->past, byte);
        if (way == ENCODING ? self->encoder.size > self->encoder.capacity
                            : range_decoder_overran(&self->decoder))
            break;
    }
}

static LANES_TARGET void encode_block(model *state, range_encoder *coder, const uint8_t *raw,
                                      size_t size)
{
    walk self = {.state = state, .raw = raw, .encoder = *coder};
    code_block(&self, ENCODING, NULL, size);
    *coder = self.encoder;
}

static LANES_TARGET void decode_block(model *state, range_decoder *coder, uint8_t *raw, size_t size)
{
    walk self = {.state = state, .raw = raw, .decoder = *coder};
    code_block(&self, DECODING, raw, size);
    *coder = self.decoder;
}

#endif
