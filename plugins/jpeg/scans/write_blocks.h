/* The loops of writer.h, one for each kind of scan (T.81, F.1.2 and G.1.2). Include this after one
 * of the lanes headers. */
#ifndef PLEAT_JPEG_WRITE_BLOCKS_H
#define PLEAT_JPEG_WRITE_BLOCKS_H

#include "plugins/jpeg/scans/block_sets.h"
#include "plugins/jpeg/scans/writer.h"

/* Writes the symbol for a run and a value, and then the value. `negative` is all ones or 0. */
static LANES_INLINE void write_value(stuffed_writer *out, const writing_code *code, unsigned run,
                                     uint32_t magnitude, uint32_t negative)
{
    const unsigned category = 31 - (unsigned)__builtin_clz(2 * magnitude + 1);
    const written_symbol symbol = code->symbols[(run << CATEGORY_BITS) + category];
    const uint32_t bits = (magnitude ^ negative) & ((1U << category) - 1);
    put_bits(out, symbol.bits | bits, symbol.total_length);
}

static LANES_INLINE void write_signed(stuffed_writer *out, const writing_code *code, unsigned run,
                                      int32_t value, unsigned low_bit)
{
    const uint32_t negative = (uint32_t)(value >> 31);
    write_value(out, code, run, (((uint32_t)value ^ negative) - negative) >> low_bit, negative);
}

static LANES_INLINE void write_symbol(stuffed_writer *out, const writing_code *code,
                                      unsigned symbol)
{
    put_bits(out, code->symbols[symbol].bits, code->symbols[symbol].total_length);
}

/* Writes the coefficients of the set, in a band that begins at `position`. */
static LANES_INLINE void write_band(stuffed_writer *out, const writing_code *code, const block *b,
                                    uint64_t set, unsigned position, unsigned low_bit)
{
    for (; set != 0; set &= set - 1) {
        const unsigned k = (unsigned)__builtin_ctzll(set);
        unsigned run = k - position;
        for (; UNLIKELY(run > LONGEST_RUN); run -= LONGEST_RUN + 1)
            write_symbol(out, code, SYMBOL_ZRL);
        write_signed(out, code, run, b->at[k], low_bit);
        position = k + 1;
    }
}

static LANES_INLINE void write_mcu_part(stuffed_writer *out, scan_writer *writer, scan_kind kind,
                                        size_t member, const block *b)
{
    const int32_t dc = b->at[0] >> (kind == SCAN_SEQUENTIAL ? 0 : writer->cursor.header->low_bit);
    if (kind == SCAN_DC_REFINEMENT) {
        put_bits(out, dc & 1, 1);
        return;
    }
    write_signed(out, writer->dc_codes[member], 0, dc - writer->cursor.last_dc[member], 0);
    writer->cursor.last_dc[member] = dc;
    if (kind == SCAN_DC_FIRST)
        return;
    const uint64_t set = positions_at_least(b, 1) & positions_between(1, BLOCK_SIZE - 1);
    write_band(out, writer->ac_codes[member], b, set, 1, 0);
    if (set >> (BLOCK_SIZE - 1) == 0)
        write_symbol(out, writer->ac_codes[member], 0);
}

/* The kinds of scan that may hold several components. */
static LANES_INLINE bool write_mcus(scan_writer *writer, const mcu_run *run, scan_kind kind)
{
    stuffed_writer out = writer->out;
    for (size_t x = run->start; x < run->end; x++) {
        for (const mcu_part *part = run->parts; part < run->parts + run->part_count; part++)
            write_mcu_part(&out, writer, kind, part->member, part->first + x * part->stride);
    }
    writer->out = out;
    return !out.is_full;
}

/* Ends the run of EOBs before a block, unless the block is empty and is to join it. */
static LANES_INLINE void settle_run(stuffed_writer *out, scan_writer *writer, bool is_empty)
{
    scan_cursor *cursor = &writer->cursor;
    if (!is_empty || !can_grow(cursor->run) ||
        replay_choice(writer->replay, cutting_habit(cursor, cursor->run)) != 0)
        end_eob_run(out, writer);
}

static LANES_INLINE void write_first_ac(stuffed_writer *out, scan_writer *writer,
                                        const scan *header, const block *b)
{
    const uint64_t set = positions_at_least(b, 1 << header->low_bit) &
                         positions_between(header->first, header->last);
    settle_run(out, writer, set == 0);
    write_band(out, writer->ac_codes[0], b, set, header->first, header->low_bit);
    writer->cursor.run.blocks += set >> header->last == 0;
}

/* Writes a symbol and its sign, if any, and the first `count` of the corrections, which it drops. */
static LANES_INLINE void write_with_corrections(stuffed_writer *out, written_symbol symbol,
                                                uint64_t *corrections, unsigned count)
{
    const uint64_t bits = top_bits(*corrections, count);
    *corrections <<= count;
    if (LIKELY(symbol.total_length + count <= BITS_AT_ONCE)) {
        put_bits(out, (uint64_t)symbol.bits << count | bits, symbol.total_length + count);
    } else {
        put_bits(out, symbol.bits, symbol.total_length);
        put_many_bits(out, bits, count);
    }
}

/* Writes the coefficients that become nonzero. `zeros` are the positions in the band that were zero
 * until this scan. Returns the position after the last new coefficient. */
static LANES_INLINE unsigned write_new_coefficients(stuffed_writer *out, const writing_code *code,
                                                    const block *b, uint64_t fresh, uint64_t zeros,
                                                    unsigned position, uint64_t *corrections)
{
    for (; fresh != 0; fresh &= fresh - 1) {
        const unsigned k = (unsigned)__builtin_ctzll(fresh);
        unsigned run = count_positions((zeros & positions_below(k)) >> position);
        for (; UNLIKELY(run > LONGEST_RUN); run -= LONGEST_RUN + 1) {
            const uint64_t from_last = without_lowest(zeros >> position, LONGEST_RUN);
            const unsigned passed = (unsigned)__builtin_ctzll(from_last);
            write_with_corrections(out, code->symbols[SYMBOL_ZRL], corrections,
                                   passed - LONGEST_RUN);
            position += passed + 1;
        }
        written_symbol symbol = code->symbols[(run << CATEGORY_BITS) + 1];
        symbol.bits |= b->at[k] > 0;
        write_with_corrections(out, symbol, corrections, k - position - run);
        position = k + 1;
    }
    return position;
}

static LANES_INLINE void write_refined_ac(stuffed_writer *out, scan_writer *writer,
                                          const scan *header, const block *b)
{
    const uint64_t band = positions_between(header->first, header->last);
    const uint64_t known = positions_at_least(b, 2 << header->low_bit) & band;
    const uint64_t with_bit = positions_with_bit(b, 1 << header->low_bit) & band;
    const uint64_t fresh = with_bit & ~known;
    uint64_t corrections = reverse_bits(extract_bits(with_bit, known)); /* the first is highest */

    settle_run(out, writer, fresh == 0);
    const unsigned position = write_new_coefficients(out, writer->ac_codes[0], b, fresh,
                                                     band & ~known, header->first, &corrections);
    if (position > header->last)
        return;
    const unsigned rest = count_positions(known >> position);
    writer->waiting[writer->waiting_count] = UINT64_C(1) << rest | top_bits(corrections, rest);
    writer->waiting_count += rest > 0;
    writer->cursor.run.blocks++;
    writer->cursor.run.correction_bits += rest;
}

static LANES_INLINE bool write_ac_blocks(scan_writer *writer, const mcu_run *run, scan_kind kind)
{
    stuffed_writer out = writer->out;
    const scan header = *writer->cursor.header;
    const block *const end = run->parts[0].first + run->end;
    for (const block *b = run->parts[0].first + run->start; b < end; b++) {
        if (kind == SCAN_AC_FIRST)
            write_first_ac(&out, writer, &header, b);
        else
            write_refined_ac(&out, writer, &header, b);
    }
    writer->out = out;
    return !out.is_full;
}

static LANES_TARGET bool write_run(scan_cursor *cursor, const mcu_run *run)
{
    scan_writer *writer = (scan_writer *)cursor;
    switch (cursor->header->kind) {
    case SCAN_SEQUENTIAL:
        return write_mcus(writer, run, SCAN_SEQUENTIAL);
    case SCAN_DC_FIRST:
        return write_mcus(writer, run, SCAN_DC_FIRST);
    case SCAN_DC_REFINEMENT:
        return write_mcus(writer, run, SCAN_DC_REFINEMENT);
    case SCAN_AC_FIRST:
        return write_ac_blocks(writer, run, SCAN_AC_FIRST);
    default:
        return write_ac_blocks(writer, run, SCAN_AC_REFINEMENT);
    }
}

#endif
