/* The decoder's inner loop.
 *
 * It runs only while both buffers have slack, so it reads eight bytes at a time and copies whole
 * chunks without asking where they end. One refill is enough for three literals, or for a match.
 *
 * What it spends most on is guessing wrong whether a symbol is a literal. So the bits after each
 * symbol are looked up in both tables before that is asked: whichever way the branch goes, the
 * entry it needs next is already there. Likewise a look-up never waits for a refill, because the
 * word always holds enough bits for one more.
 *
 * It changes nothing for a match until it knows that all of it is in order. On anything else it
 * just stops, and leaves the symbol to inflate.c. */
#include "plugins/deflate/branchless.h"
#include "plugins/deflate/inflate.h"
#include "plugins/deflate/match_copy.h"

#include <stddef.h>

enum {
    SHORT_MATCH = 2 * CHUNK,
    LITERAL_RUN = 3,
    INPUT_SLACK = 2 * sizeof(uint64_t),
    OUTPUT_SLACK = LITERAL_RUN + SHORT_MATCH,
    SHIFT_MASK = 63
};

/* The loop's state, for the compiler to keep in registers. Whole entries are subtracted from
 * `count`, so only its bits under SHIFT_MASK mean anything. */
typedef struct machine {
    bool tuned;
    uint64_t bits;
    uint32_t count;
    const uint8_t *in;
    uint8_t *out;
    const decode_tables *tables;
    uint32_t entry;       /* for the symbol that `bits` begins with */
    uint32_t if_distance; /* for the symbol after it, should that be a distance */
} machine;

static ALWAYS_INLINE void refill(machine *now)
{
    now->bits |= load_le64(now->in) << (now->count & SHIFT_MASK);
    now->in += 7 - (now->count >> 3 & 7);
    now->count |= BIT_READER_MIN_BITS;
}

static ALWAYS_INLINE uint32_t litlen_at(const machine *now, uint64_t bits)
{
    return (uint32_t)opaque(now->tables->litlen[bits % (1 << LITLEN_TABLE_BITS)]);
}

static ALWAYS_INLINE uint32_t distance_at(const machine *now, uint64_t bits)
{
    return (uint32_t)opaque(now->tables->distance[bits % (1 << DISTANCE_TABLE_BITS)]);
}

/* Takes literals for as long as one refill allows. Returns whether something else came first. */
static ALWAYS_INLINE bool take_literals(machine *now)
{
#pragma GCC unroll 3
    for (unsigned taken = 0; taken < LITERAL_RUN; taken++) {
        const uint64_t rest = bits_after(now->tuned, now->bits, now->entry);
        const uint32_t if_literal = litlen_at(now, rest);
        now->if_distance = distance_at(now, rest);
        if (!(now->entry & ENTRY_LITERAL)) {
            if (taken > 0)
                refill(now);
            return true;
        }
        *now->out++ = (uint8_t)(now->entry >> ENTRY_VALUE_SHIFT);
        now->count -= now->entry;
        now->bits = rest;
        now->entry = if_literal;
    }
    return false;
}

/* Returns false, having changed nothing, if the match is faulty or would run into the slack. */
static ALWAYS_INLINE bool take_match(machine *now, const uint8_t *history, const uint8_t *out_limit)
{
    const size_t length = value_of(now->tuned, now->entry, now->bits);
    const uint64_t rest = bits_after(now->tuned, now->bits, now->entry);
    uint32_t far = now->if_distance;
    if (UNLIKELY(far & ENTRY_RARE)) {
        if (far & ENTRY_LINK)
            far = entry_behind(now->tables->distance, DISTANCE_TABLE_BITS, far, rest);
        if (far & ENTRY_RARE)
            return false;
    }
    const size_t distance = value_of(now->tuned, far, rest);
    const uint64_t left = bits_after(now->tuned, rest, far);
    const uint32_t next = litlen_at(now, left);
    if (UNLIKELY(distance > (size_t)(now->out - history)))
        return false;
    if (LIKELY(length <= SHORT_MATCH) && LIKELY(opaque(distance) >= length)) {
        copy_chunk(now->out, now->out - distance);
        copy_chunk(now->out + CHUNK, now->out + CHUNK - distance);
    } else {
        if ((ptrdiff_t)length > out_limit - now->out)
            return false;
        (now->tuned ? copy_long_match_tuned : copy_long_match)(now->out, distance, length);
    }
    now->out += length;
    now->count -= now->entry + far;
    now->bits = left;
    now->entry = next;
    return true;
}

static ALWAYS_INLINE void run(inflater *state, bool tuned)
{
    bit_reader *reader = &state->reader;
    const uint8_t *const in_limit = reader->end - INPUT_SLACK;
    const uint8_t *const out_limit = state->out_end - OUTPUT_SLACK;
    const uint8_t *const history = state->history;
    machine now = {.tuned = tuned,
                   .bits = reader->bits,
                   .count = reader->count,
                   .in = reader->next,
                   .out = state->out,
                   .tables = state->tables};
    refill(&now);
    now.entry = litlen_at(&now, now.bits);
    while (now.in < in_limit && now.out < out_limit) {
        if (take_literals(&now)) {
            if (LIKELY(!(now.entry & ENTRY_RARE))) {
                if (!take_match(&now, history, out_limit))
                    break;
            } else if (now.entry & ENTRY_LINK) {
                now.entry =
                    entry_behind(now.tables->litlen, LITLEN_TABLE_BITS, now.entry, now.bits);
            } else {
                break;
            }
        }
        refill(&now);
    }
    reader->bits = now.bits;
    reader->count = now.count & SHIFT_MASK;
    reader->next = now.in;
    state->out = now.out;
}

TARGET_TUNED static void run_tuned(inflater *state)
{
    run(state, true);
}

void inflate_fast(inflater *state)
{
    if (state->reader.end - state->reader.next <= INPUT_SLACK ||
        state->out_end - state->out <= OUTPUT_SLACK)
        return;
    if (state->tuned)
        run_tuned(state);
    else
        run(state, false);
}
