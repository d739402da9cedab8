/* The match model: two earlier places that end like the present one, and so expect its next byte.
 *
 * Candidates come from two hash tables, of the last 12 bytes and of the last 5. Each is looked up
 * one byte late, so that neither the table nor the place that it names is waited for. A match
 * survives a few wrong bytes, since copies of a text often differ only in a name or a number. */
#ifndef PLEAT_CM_MATCHES_H
#define PLEAT_CM_MATCHES_H

#include "plugins/cm/contexts.h"
#include "plugins/common/bytes.h"

enum {
    MIN_MATCH = 4,
    MAX_VERIFIED = 32,
    MAX_MISSES = 8,    /* among the last 16 bytes */
    LONG_MATCH = 64,   /* from this length on, one bit says whether a match goes on */
    NO_BYTE = 1 << 12, /* differs from every byte in both nibbles */

    /* The classes that are not those of a length. */
    CLASS_NO_MATCH = 0,
    CLASS_WRONG_HALF = MATCH_CLASSES - 2, /* the high nibble was not the expected one */
    CLASS_WRONG_BYTE = MATCH_CLASSES - 1  /* a long match is known to end here */
};

typedef struct match {
    uint32_t position; /* of the byte that it expects; 0 if there is no match */
    uint32_t length;   /* since its last miss */
    uint32_t misses;   /* a bit for each of the last 16 bytes */
} match;

typedef struct match_model {
    match matches[MATCHES];     /* the better one first */
    uint32_t *buckets[MATCHES]; /* the entries for the bytes before the one being coded */
    uint32_t older_bytes;       /* the four before those of `past` */
} match_model;

static ALWAYS_INLINE match_model matches_start(const model *state)
{
    return (match_model){
        .buckets = {state->positions, state->positions + ((size_t)1 << (state->slot_bits - 1))}};
}

static ALWAYS_INLINE uint32_t match_expects(const match *self, const uint8_t *raw)
{
    return self->position != 0 ? raw[self->position] : NO_BYTE;
}

static ALWAYS_INLINE uint32_t match_class(const match *self)
{
    static const uint8_t by_length[MAX_VERIFIED + 1] = {0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4,
                                                        4, 5, 5, 5, 5, 6, 6, 6, 6, 6, 6,
                                                        6, 6, 7, 7, 7, 7, 7, 7, 7, 7, 8};
    static const uint8_t by_misses[MAX_MISSES + 1] = {0, 1, 2, 2, 3, 3, 3, 3, 3};
    const uint32_t length = self->length < MAX_VERIFIED ? self->length : MAX_VERIFIED;
    return pick(self->position != 0,
                1U + 4U * by_length[length] + by_misses[__builtin_popcount(self->misses)],
                CLASS_NO_MATCH);
}

/* For a first match of LONG_MATCH bytes or more. */
static ALWAYS_INLINE uint32_t long_match_class(uint32_t length, const uint32_t expected[MATCHES])
{
    const agreement second = expected[1] == NO_BYTE       ? NOTHING_EXPECTED
                             : expected[1] == expected[0] ? AGREES
                                                          : DISAGREES;
    const uint32_t size = (uint32_t)(length >= 2 * LONG_MATCH) + (length >= 4 * LONG_MATCH) +
                          (length >= 16 * LONG_MATCH);
    return size * AGREEMENTS + second;
}

static ALWAYS_INLINE void matches_prefetch(const match_model *self, const uint8_t *raw)
{
    for (size_t i = 0; i < MATCHES; i++)
        __builtin_prefetch(raw + *self->buckets[i]);
}

static ALWAYS_INLINE void match_advance(match *self, const uint8_t *raw, uint32_t byte)
{
    const bool is_right = raw[self->position] == byte;
    const uint32_t misses = (self->misses << 1 | !is_right) & UINT16_MAX;
    const bool goes_on = (self->position != 0) & (__builtin_popcount(misses) <= MAX_MISSES);
    *self = (match){pick(goes_on, self->position + 1, 0),
                    pick(goes_on & is_right, self->length + 1, 0), pick(goes_on, misses, 0)};
}

/* How many bytes before two places are equal, in whole words as far as the block's start allows. */
static ALWAYS_INLINE uint32_t length_before(const uint8_t *raw, uint32_t earlier, uint32_t later)
{
    uint32_t length = 0;
    for (; length < MAX_VERIFIED && length + 8 <= earlier; length += 8) {
        const uint64_t differences =
            load_be64(raw + earlier - length - 8) ^ load_be64(raw + later - length - 8);
        if (differences != 0)
            return length + (uint32_t)__builtin_ctzll(differences) / 8;
    }
    return length;
}

static ALWAYS_INLINE void consider(match matches[MATCHES], const uint8_t *raw, uint32_t candidate,
                                   uint32_t position, bool is_latest)
{
    if (candidate == matches[0].position || candidate == matches[1].position)
        return;
    const match found = {candidate, length_before(raw, candidate, position), 0};
    if (found.length < MIN_MATCH)
        return;
    if (found.length >= matches[0].length + (found.length == MAX_VERIFIED)) {
        matches[1] = matches[0];
        matches[0] = found;
    } else if (is_latest || found.length >= matches[1].length) {
        matches[1] = found;
    }
}

/* Follows the byte at the position of `before`, which `raw` now holds. */
static ALWAYS_INLINE void matches_advance(match_model *self, const model *state, const uint8_t *raw,
                                          const past *before, uint32_t byte)
{
    match *const matches = self->matches;
    match_advance(&matches[0], raw, byte);
    match_advance(&matches[1], raw, byte);
#pragma GCC unroll 2
    for (size_t i = 0; i < MATCHES; i++) {
        const uint32_t earlier = *self->buckets[i];
        *self->buckets[i] = before->position;
        if (earlier != 0)
            consider(matches, raw, earlier + 1, before->position + 1, i == 1);
    }
    if (matches[1].length > matches[0].length) {
        const match better = matches[1];
        matches[1] = matches[0];
        matches[0] = better;
    }

    const unsigned bits = state->slot_bits - 1;
    const uint64_t bytes = before->bytes << 8 | byte;
    self->older_bytes = self->older_bytes << 8 | (uint32_t)(before->bytes >> 56);
    const uint32_t hashes[MATCHES] = {hash_wide(bytes + self->older_bytes * WIDE_HASH_FACTOR),
                                      hash_wide(bytes << 24)};
    for (size_t i = 0; i < MATCHES; i++) {
        self->buckets[i] = &state->positions[(i << bits) + (hashes[i] >> (32 - bits))];
        __builtin_prefetch(self->buckets[i]);
    }
}

#endif
