/* The decoder's inner loop for two streams at once.
 *
 * One stream is slow for two reasons: each look-up waits for the one before, and the processor
 * often guesses wrong whether a symbol is a literal. Code without that branch waits even longer,
 * so it pays only if there is other work to do meanwhile. A second stream is such work.
 *
 * A step takes a literal if one comes next, and then one symbol of either kind. It treats both
 * kinds as a copy: a literal is a match of length 1, whose source is its own entry in the table.
 * The two streams, called lanes, take their steps in turn.
 *
 * The step has three shapes, and the blocks' codes tell which one suits them. Like inflate_fast.c,
 * this stops at whatever is unusual, and leaves that symbol to inflate.c. */
#include "plugins/deflate/inflate_pair.h"

#if HAVE_TUNED_TARGET
#include "plugins/deflate/branchless.h"
#include "plugins/deflate/match_copy.h"

#include <stddef.h>

#define TUNED_INLINE TARGET_TUNED static ALWAYS_INLINE

typedef enum step_shape {
    STEP_PLAIN,
    STEP_LITERALS, /* takes up to LITERAL_RUN more literals first */
    STEP_WIDE      /* copies two wide chunks, so that fewer matches are too long for it */
} step_shape;

enum {
    LITERAL_RUN = 4,
    INPUT_SLACK = 4 * sizeof(uint64_t), /* for the refills of one step */
    OUTPUT_SLACK = LITERAL_RUN + 1 + 2 * WIDE_CHUNK
};

/* Beyond these shares of the symbols, the other shapes are faster than the plain one. */
enum { MANY_LITERALS = ALL_SHARES * 7 / 8, MANY_LONG_MATCHES = ALL_SHARES / 20 };

/* `bits` were loaded from `in`, with the top one set as a marker. So the zeros above the marker
 * count the bits that have been taken, and no register has to. */
typedef struct lane {
    const uint8_t *in;
    uint64_t bits;
    uint8_t *out;
} lane;

typedef struct lane_limits {
    const uint8_t *in;
    const uint8_t *history;
    const uint8_t *out;
} lane_limits;

static const uint64_t marker = (uint64_t)1 << 63;

/* Leaves at least 56 bits below the marker. */
TUNED_INLINE void refill(lane *now)
{
    const uint64_t taken = _lzcnt_u64(now->bits);
    now->in += taken / 8;
    now->bits = (load_le64(now->in) | marker) >> taken % 8;
}

TUNED_INLINE const uint32_t *litlen_place(const decode_tables *tables, uint64_t bits)
{
    return &tables->litlen[bits % (1 << LITLEN_TABLE_BITS)];
}

/* Does nothing that counts unless the entry is a literal's. */
TUNED_INLINE void take_if_literal(lane *now, uint32_t entry)
{
    *now->out = (uint8_t)(entry >> ENTRY_VALUE_SHIFT);
    __asm__("bt %4, %2; cmovc %3, %0; adc $0, %1"
            : "+r"(now->bits), "+r"(now->out)
            : "r"(entry), "r"(bits_after(true, now->bits, entry)), "i"(ENTRY_LITERAL_BIT)
            : "cc");
}

/* The first look-up does not wait for the refill: every step leaves enough bits for it. */
TUNED_INLINE void take_literals(lane *now, const decode_tables *tables, unsigned most)
{
    const uint32_t first = *litlen_place(tables, now->bits);
    refill(now);
    take_if_literal(now, first);
#pragma GCC unroll 4
    for (unsigned taken = 1; taken < most; taken++)
        take_if_literal(now, *litlen_place(tables, now->bits));
}

/* Returns false, having changed nothing, if the symbol is rare or faulty or nears the end. */
TUNED_INLINE bool take_symbol(lane *now, const lane_limits *limits, const decode_tables *tables,
                              step_shape shape)
{
    /* What a literal has in place of a match's length and the entry of its distance. */
    static const uint64_t literal_length = 1;
    static const uint64_t literal_far = 1 << ENTRY_VALUE_SHIFT;

    const uint32_t *place = litlen_place(tables, now->bits);
    const uint32_t entry = *place;
    const uint64_t rest = bits_after(true, now->bits, entry);
    uint32_t far = entry_at(tables->distance, DISTANCE_TABLE_BITS, rest);
    size_t length = value_of(true, entry, now->bits);
    __asm__("test %w2, %w2; cmovs %3, %0; cmovs %4, %1"
            : "+r"(far), "+r"(length)
            : "r"(entry), "m"(literal_far), "m"(literal_length)
            : "cc");
    if (UNLIKELY((entry | far) & ENTRY_RARE))
        return false;
    const size_t distance = value_of(true, far, rest);
    if (UNLIKELY(distance > (size_t)(now->out - limits->history)))
        return false;

    const size_t widest = shape == STEP_WIDE ? 2 * WIDE_CHUNK : WIDE_CHUNK;
    if (UNLIKELY(length > widest) || UNLIKELY(opaque(distance) < length)) {
        if ((ptrdiff_t)length > limits->out - now->out)
            return false;
        copy_long_match_tuned(now->out, distance, length);
        now->out += length;
        now->bits = bits_after(true, rest, far);
        refill(now);
        return true;
    }
    const uint8_t *from = now->out - distance;
    __asm__("test %w1, %w1; cmovs %2, %0"
            : "+r"(from)
            : "r"(entry), "r"((const uint8_t *)place + ENTRY_VALUE_SHIFT / 8)
            : "cc");
    for (size_t at = 0; at < widest; at += WIDE_CHUNK)
        copy_wide_chunk(now->out + at, from + at);
    now->out += length;
    now->bits = bits_after(true, rest, far);
    /* A literal, a length up to WIDE_CHUNK and a distance take at most 11 + 13 + 21 bits, which
     * leaves 11. A longer length has one more extra bit. */
    if (shape == STEP_WIDE && UNLIKELY(now->bits < 1 << LITLEN_TABLE_BITS))
        refill(now);
    return true;
}

TUNED_INLINE bool take_step(lane *now, const lane_limits *limits, const decode_tables *tables,
                            step_shape shape)
{
    if (UNLIKELY(now->in >= limits->in) || UNLIKELY(now->out >= limits->out))
        return false;
    if (shape == STEP_LITERALS)
        take_literals(now, tables, LITERAL_RUN);
    take_literals(now, tables, 1);
    return take_symbol(now, limits, tables, shape);
}

TUNED_INLINE lane enter(const inflater *state, lane_limits *limits)
{
    const bit_reader *reader = &state->reader;
    *limits =
        (lane_limits){reader->end - INPUT_SLACK, state->history, state->out_end - OUTPUT_SLACK};
    lane now = {reader->next - (reader->count + 7) / 8, marker >> -reader->count % 8, state->out};
    refill(&now);
    return now;
}

TUNED_INLINE void leave(inflater *state, lane now)
{
    const size_t taken = _lzcnt_u64(now.bits);
    state->reader.next = now.in + taken / 8 + 1;
    state->reader.bits = now.in[taken / 8] >> taken % 8;
    state->reader.count = (unsigned)(8 - taken % 8);
    state->out = now.out;
}

TUNED_INLINE size_t run(inflater *first, inflater *second, step_shape shape)
{
    const decode_tables *tables = first->tables;
    lane_limits limits[2];
    lane one = enter(first, &limits[0]);
    lane other = enter(second, &limits[1]);
    size_t stopped = 0;
    while (take_step(&one, &limits[0], &tables[0], shape)) {
        /* This keeps the limits in memory: there are no registers to spare. */
        __asm__("" : "+m"(limits));
        if (!take_step(&other, &limits[1], &tables[1], shape)) {
            stopped = 1;
            break;
        }
    }
    leave(first, one);
    leave(second, other);
    return stopped;
}

/* The table's first entries are those for every possible byte of input. */
static NEVER_INLINE void estimate_shares(decode_tables *tables)
{
    uint32_t literals = 0;
    uint32_t long_matches = 0;
    for (size_t i = 0; i < ALL_SHARES; i++) {
        const uint32_t entry = tables->litlen[i];
        literals += entry >> ENTRY_LITERAL_BIT & 1;
        long_matches += ((entry & (ENTRY_LITERAL | ENTRY_RARE)) == 0) &
                        (entry >> ENTRY_VALUE_SHIFT > LONG_MATCH_BASE);
    }
    tables->shares = (symbol_shares){true, literals, long_matches};
}

TARGET_TUNED size_t inflate_pair(inflater *first, inflater *second)
{
    if (UNLIKELY(!first->tables->shares.is_estimated))
        estimate_shares(first->tables);
    if (UNLIKELY(!second->tables->shares.is_estimated))
        estimate_shares(second->tables);
    const symbol_shares one = first->tables->shares;
    const symbol_shares other = second->tables->shares;
    if (one.literals + other.literals > 2 * MANY_LITERALS)
        return run(first, second, STEP_LITERALS);
    if (one.long_matches + other.long_matches > 2 * MANY_LONG_MATCHES)
        return run(first, second, STEP_WIDE);
    return run(first, second, STEP_PLAIN);
}

bool inflate_can_pair(const inflater *state)
{
    return state->phase == PHASE_SYMBOLS && state->reader.end - state->reader.next > INPUT_SLACK &&
           state->out_end - state->out > OUTPUT_SLACK;
}
#endif
