/* The hash table of counters. Include a header of lanes first.
 *
 * A slot is a row. Each of its nodes is a counter: a logit in which 1 is 2^11, whose lowest three
 * bits count its updates. Lane 0 has ten bits of the context's hash as a check, then the run and
 * the last nibble of the slot's history. A context may use either of two neighbouring slots.
 *
 * The plain loops over contexts are written so that compilers turn them into vector code. */
#ifndef PLEAT_CM_SLOTS_H
#define PLEAT_CM_SLOTS_H

#include "plugins/cm/contexts.h"

#include <string.h>

enum {
    MAX_COUNT = (1 << COUNT_BITS) - 1,
    MAX_RUN = (1 << RUN_BITS) - 1,
    COUNT_SHIFT = RUN_BITS + NIBBLE_BITS, /* of the count in a history, and the check in lane 0 */
    CHECK_MASK = UINT16_MAX >> COUNT_SHIFT,
    NUDGE_RATE =
        1100 /* the share of the mixer's error that a counter gets, as a fraction of 2^15 */
};

/* Where each context of one nibble has its slot, if it has one. */
typedef struct slot_hashes {
    row_offset homes[CONTEXTS];
    uint32_t checks[CONTEXTS];
} slot_hashes;

/* What the table has for each of them. */
typedef struct slots_found {
    row_offset sources[CONTEXTS]; /* its slot, or the blank one */
    row_offset targets[CONTEXTS]; /* its slot, or the one that it would replace */
    uint32_t histories[CONTEXTS];
    uint32_t checks[CONTEXTS];
} slots_found;

/* Also starts to fetch the slots, which are seldom in the cache. */
static LANES_INLINE void slots_hash(const model *state, const uint32_t contexts[restrict CONTEXTS],
                                    uint32_t phase, slot_hashes *restrict hashes)
{
    const unsigned shift = 32 - state->slot_bits;
    for (uint32_t i = 0; i < CONTEXTS; i++) {
        const uint32_t mixed = contexts[i] * HASH_FACTOR;
        const uint32_t salt = (phase * CONTEXTS + i) * UINT32_C(0x9E3779B1);
        const uint32_t hash = ((mixed ^ mixed >> 15) + salt) * UINT32_C(0x2C1B3C6D);
        hashes->homes[i] = (hash >> shift) * ROW_SIZE;
        hashes->checks[i] = hash & CHECK_MASK;
    }
#pragma GCC unroll 8
    for (size_t i = 0; i < CONTEXTS; i++)
        __builtin_prefetch(row_at(state->slots, hashes->homes[i]));
}

/* Lane 0, and above it the root's counter. */
static LANES_INLINE uint32_t slot_head(const row *slot)
{
    uint32_t head;
    memcpy(&head, slot, sizeof head);
    return __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? head : head << 16 | head >> 16;
}

static LANES_INLINE void slots_find(const model *state, const slot_hashes *restrict hashes,
                                    slots_found *restrict found)
{
    const row_offset blank = (row_offset)ROW_SIZE << state->slot_bits;
    uint32_t homes[CONTEXTS], neighbours[CONTEXTS];
#pragma GCC unroll 8
    for (size_t i = 0; i < CONTEXTS; i++) {
        homes[i] = slot_head(row_at(state->slots, hashes->homes[i]));
        neighbours[i] = slot_head(row_at(state->slots, hashes->homes[i] ^ ROW_SIZE));
    }
    for (size_t i = 0; i < CONTEXTS; i++) {
        const uint32_t check = hashes->checks[i], home = homes[i], neighbour = neighbours[i];
        const uint32_t at_home = all_if((home >> COUNT_SHIFT & CHECK_MASK) == check);
        const uint32_t next_door =
            all_if((neighbour >> COUNT_SHIFT & CHECK_MASK) == check) & ~at_home;
        const uint32_t neighbour_is_younger =
            all_if((int32_t)(neighbour >> 16 & MAX_COUNT) < (int32_t)(home >> 16 & MAX_COUNT));
        const row_offset target =
            hashes->homes[i] ^ ((next_door | (neighbour_is_younger & ~at_home)) & ROW_SIZE);
        const uint32_t head = (home & at_home) | (neighbour & next_door);
        found->targets[i] = target;
        found->sources[i] = blank ^ ((target ^ blank) & (at_home | next_door));
        found->histories[i] = (head >> 16 & MAX_COUNT) << COUNT_SHIFT | head % (1 << COUNT_SHIFT);
        found->checks[i] = check;
    }
}

/* Moves the counters on a path towards it: the more, the less they expected it and the younger they
 * are. `nudge` is their share of the mixer's error. */
static LANES_INLINE lanes counters_taught(lanes counters, lanes path, lanes nudge)
{
    /* About 256 times the chance of the other bit, for logits from -6 to 10. */
    static const uint8_t surprises[LANES] = {255, 255, 252, 244, 220, 165, 91, 36, 12, 4, 1};
    static const uint8_t rates[LANES] = {255, 140, 90, 70, 55, 45, 35, 16};
    const lanes right_way = lanes_shift_right_signed(lanes_times_sign(counters, path), 11);
    const lanes from_lowest = lanes_add(right_way, lanes_of(6));
    const lanes index = lanes_min(lanes_and(from_lowest, lanes_greater(from_lowest, lanes_of(0))),
                                  lanes_of(LANES - 1));
    const lanes counts = lanes_and(counters, lanes_of(MAX_COUNT));
    const lanes step = lanes_shift_right(
        lanes_multiply(lanes_look_up(surprises, index), lanes_look_up(rates, counts)), 3);
    const lanes change =
        lanes_and(lanes_add(lanes_times_sign(step, path), nudge), lanes_of(~MAX_COUNT));
    const lanes on_path = lanes_min(path, lanes_of(1));
    const lanes tally = lanes_and(on_path, lanes_greater(lanes_of(MAX_COUNT), counts));
    return lanes_add_clamped(counters, lanes_add(change, tally));
}

/* `counters` are those of the slots as they were found. */
static LANES_INLINE void slots_learn(const model *state, const slots_found *found,
                                     const row counters[CONTEXTS], uint32_t nibble, lanes errors)
{
    uint32_t heads[CONTEXTS];
    for (uint32_t i = 0; i < CONTEXTS; i++) {
        const uint32_t history = found->histories[i], run = history >> NIBBLE_BITS & MAX_RUN;
        const bool repeats = (history >> COUNT_SHIFT != 0) & (history % NIBBLES == nibble);
        heads[i] = found->checks[i] << COUNT_SHIFT |
                   pick(repeats, run + (run != MAX_RUN), 0) << NIBBLE_BITS | nibble;
    }

    row *const slots = state->slots;
    const lanes path = lanes_load(&state->paths[nibble]);
    /* With half a step, so that the change is rounded to the nearest. */
    const lanes nudge =
        lanes_add(lanes_scale(errors, lanes_of(NUDGE_RATE)), lanes_of((MAX_COUNT + 1) / 2));
#pragma GCC unroll 8
    for (size_t i = 0; i < CONTEXTS; i++) {
        row *const slot = row_at(slots, found->targets[i]);
        lanes_store(slot, counters_taught(lanes_load(&counters[i]), path, nudge));
        slot->nodes[0] = (int16_t)heads[i];
    }
}

#endif
