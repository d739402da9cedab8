/* The loops of reader.h, one for each kind of scan (T.81, F.2.2 and G.2). They fill in blocks that
 * begin as zeros. Include this after one of the lanes headers. */
#ifndef PLEAT_JPEG_READ_BLOCKS_H
#define PLEAT_JPEG_READ_BLOCKS_H

#include "plugins/jpeg/scans/block_sets.h"
#include "plugins/jpeg/scans/reader.h"

/* Leaves the symbol's code in the reader, and at least 40 bits behind it. */
static LANES_INLINE read_symbol peek_symbol(stuffed_reader *in, const reading_code *code)
{
    refill(in);
    const read_symbol symbol = code->quick[in->bits >> (64 - QUICK_BITS)];
    if (LIKELY(symbol.length != 0))
        return symbol;
    return find_long_code(code, (uint32_t)(in->bits >> (64 - MAX_CODE_LENGTH)));
}

/* Takes a symbol and its value, whose bits are inverted if it is negative (F.2.2.1). */
static LANES_INLINE int32_t take_value(stuffed_reader *in, read_symbol symbol)
{
    const uint64_t bits = in->bits << symbol.length;
    const int64_t negative = (int64_t)~bits >> 63;
    const int64_t magnitude = (int64_t)top_bits(bits ^ (uint64_t)negative, symbol.category);
    skip_bits(in, symbol.total_length);
    return (int32_t)((magnitude ^ negative) - negative);
}

static LANES_INLINE bool read_dc(stuffed_reader *in, scan_reader *reader, size_t member,
                                 unsigned low_bit, block *b)
{
    const read_symbol symbol = peek_symbol(in, reader->dc_codes[member]);
    const int32_t dc = (reader->cursor.last_dc[member] += take_value(in, symbol)) * (1 << low_bit);
    b->at[0] = (int16_t)dc;
    return symbol.run == 0 && dc >= -(1 << COEFFICIENT_BITS) && dc < 1 << COEFFICIENT_BITS;
}

/* How the symbols of a band ended: with an EOB of some category, 0 to 14, or in one of these ways. */
enum { BAND_IS_FULL = -1, BAND_IS_INVALID = -2 };

/* Reads coefficients from *position on, which it leaves after the last of them. */
static LANES_INLINE int read_band(stuffed_reader *in, const reading_code *code, unsigned *position,
                                  unsigned last, unsigned low_bit, block *b)
{
    unsigned k = *position;
    for (bool follows_zrl = false; k <= last;) {
        const read_symbol symbol = peek_symbol(in, code);
        if (symbol.category == 0) {
            skip_bits(in, symbol.length);
            if (LIKELY(symbol.run < LONGEST_RUN)) {
                *position = k;
                return follows_zrl ? BAND_IS_INVALID : symbol.run;
            }
            k += symbol.run + 1U;
            if (k > last)
                return BAND_IS_INVALID;
            follows_zrl = true;
            continue;
        }
        k += symbol.run;
        if (UNLIKELY(k > last || symbol.category + low_bit > COEFFICIENT_BITS))
            return BAND_IS_INVALID;
        b->at[k++] = (int16_t)(take_value(in, symbol) * (1 << low_bit));
        follows_zrl = false;
    }
    *position = k;
    return BAND_IS_FULL;
}

static LANES_INLINE bool read_mcu_part(stuffed_reader *in, scan_reader *reader, scan_kind kind,
                                       size_t member, block *b)
{
    const unsigned low_bit = kind == SCAN_SEQUENTIAL ? 0 : reader->cursor.header->low_bit;
    if (kind == SCAN_DC_REFINEMENT) {
        if (in->count == 0)
            refill(in);
        b->at[0] = (int16_t)(b->at[0] | (int)take_bits(in, 1) << low_bit);
        return true;
    }
    if (!read_dc(in, reader, member, low_bit, b))
        return false;
    if (kind == SCAN_DC_FIRST)
        return true;
    unsigned position = 1;
    const int ending = read_band(in, reader->ac_codes[member], &position, BLOCK_SIZE - 1, 0, b);
    return ending == 0 || ending == BAND_IS_FULL;
}

/* The kinds of scan that may hold several components. */
static LANES_INLINE bool read_mcus(scan_reader *reader, const mcu_run *run, scan_kind kind)
{
    stuffed_reader in = reader->in;
    for (size_t x = run->start; x < run->end; x++) {
        for (const mcu_part *part = run->parts; part < run->parts + run->part_count; part++) {
            if (!read_mcu_part(&in, reader, kind, part->member, part->first + x * part->stride))
                return false;
        }
    }
    reader->in = in;
    return !has_overrun(&in);
}

/* Accounts for a block that an earlier EOB symbol covers. */
static LANES_INLINE void join_run(scan_reader *reader)
{
    scan_cursor *cursor = &reader->cursor;
    log_choice(reader->log, cutting_habit(cursor, cursor->run), false);
    cursor->run.blocks++;
    reader->eobs_left--;
}

/* Accounts for a block that had symbols of its own, and reads the length of the run that it begins.
 * It `is_empty` if an EOB was its only symbol. */
static LANES_INLINE bool begin_run(stuffed_reader *in, scan_reader *reader, int ending,
                                   bool is_empty)
{
    scan_cursor *cursor = &reader->cursor;
    if (UNLIKELY(is_empty && can_grow(cursor->run)))
        log_choice(reader->log, cutting_habit(cursor, cursor->run), true);
    cursor->run = (eob_run){.blocks = ending >= 0};
    if (ending >= 0)
        reader->eobs_left = (1U << ending) + (unsigned)take_bits(in, (unsigned)ending) - 1;
    return ending != BAND_IS_INVALID;
}

static LANES_INLINE bool read_first_ac(stuffed_reader *in, scan_reader *reader, block *b)
{
    const scan *header = reader->cursor.header;
    if (reader->eobs_left > 0) {
        join_run(reader);
        return true;
    }
    unsigned position = header->first;
    const int ending =
        read_band(in, reader->ac_codes[0], &position, header->last, header->low_bit, b);
    return begin_run(in, reader, ending, position == header->first);
}

/* A block in a refinement scan. Coefficients that earlier scans made nonzero each get a correction
 * bit. Runs count only the others, and end at one that becomes nonzero in this scan. */
typedef struct refinement {
    uint64_t zeros;       /* the positions that were zero, and that no run has passed yet */
    unsigned position;    /* the first that no run has passed */
    uint64_t corrections; /* the bits so far, the last one lowest */
} refinement;

static LANES_INLINE void read_corrections(stuffed_reader *in, refinement *r, unsigned count)
{
    enum { HALF = 32 };
    if (UNLIKELY(count > in->count)) {
        refill(in);
        if (count > HALF) {
            r->corrections = r->corrections << HALF | take_bits(in, HALF);
            count -= HALF;
            refill(in);
        }
    }
    r->corrections = r->corrections << count | take_bits(in, count);
}

static LANES_INLINE int read_new_coefficients(stuffed_reader *in, const reading_code *code,
                                              const scan *header, refinement *r, block *b)
{
    const unsigned last = header->last;
    const int bit = 1 << header->low_bit;
    for (bool follows_zrl = false;;) {
        if (r->position > last)
            return follows_zrl ? BAND_IS_INVALID : BAND_IS_FULL;
        const read_symbol symbol = peek_symbol(in, code);
        if (symbol.category == 0 && symbol.run < LONGEST_RUN) {
            skip_bits(in, symbol.length);
            return follows_zrl ? BAND_IS_INVALID : symbol.run;
        }
        if (UNLIKELY(symbol.category > 1 || symbol.run > LONGEST_RUN))
            return BAND_IS_INVALID;
        r->zeros = without_lowest(r->zeros, symbol.run);
        if (UNLIKELY(r->zeros == 0))
            return BAND_IS_INVALID;
        const unsigned k = (unsigned)__builtin_ctzll(r->zeros);
        r->zeros &= r->zeros - 1;
        /* A ZRL has the value 0, and ends on the sixteenth zero. */
        b->at[k] = (int16_t)(take_value(in, symbol) * bit);
        read_corrections(in, r, k - r->position - symbol.run);
        r->position = k + 1;
        follows_zrl = symbol.category == 0;
    }
}

static LANES_INLINE bool read_refined_ac(stuffed_reader *in, scan_reader *reader, block *b)
{
    const scan *header = reader->cursor.header;
    const uint64_t band = positions_between(header->first, header->last);
    const uint64_t known = positions_at_least(b, 1) & band;
    refinement r = {.zeros = band & ~known, .position = header->first};
    if (reader->eobs_left > 0) {
        join_run(reader);
    } else {
        const int ending = read_new_coefficients(in, reader->ac_codes[0], header, &r, b);
        if (!begin_run(in, reader, ending, r.position == header->first))
            return false;
    }
    if (known == 0)
        return true;
    const unsigned rest = count_positions(known & positions_between(r.position, BLOCK_SIZE - 1));
    read_corrections(in, &r, rest);
    reader->cursor.run.correction_bits += rest;
    const uint64_t in_order = reverse_bits(r.corrections) >> (64 - count_positions(known));
    grow_magnitudes(b, deposit_bits(in_order, known), 1 << header->low_bit);
    return true;
}

static LANES_INLINE bool read_ac_blocks(scan_reader *reader, const mcu_run *run, scan_kind kind)
{
    stuffed_reader in = reader->in;
    block *const end = run->parts[0].first + run->end;
    for (block *b = run->parts[0].first + run->start; b < end; b++) {
        if (!(kind == SCAN_AC_FIRST ? read_first_ac(&in, reader, b)
                                    : read_refined_ac(&in, reader, b)))
            return false;
    }
    reader->in = in;
    return !has_overrun(&in);
}

static LANES_TARGET bool read_run(scan_cursor *cursor, const mcu_run *run)
{
    scan_reader *reader = (scan_reader *)cursor;
    switch (cursor->header->kind) {
    case SCAN_SEQUENTIAL:
        return read_mcus(reader, run, SCAN_SEQUENTIAL);
    case SCAN_DC_FIRST:
        return read_mcus(reader, run, SCAN_DC_FIRST);
    case SCAN_DC_REFINEMENT:
        return read_mcus(reader, run, SCAN_DC_REFINEMENT);
    case SCAN_AC_FIRST:
        return read_ac_blocks(reader, run, SCAN_AC_FIRST);
    default:
        return read_ac_blocks(reader, run, SCAN_AC_REFINEMENT);
    }
}

#endif
