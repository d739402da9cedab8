/* Writes a scan from the coefficients, for the decoder, straight to its place in the file.
 *
 * A false payload can give any coefficients, also ones that the scan has no code for. Then the bits
 * are nonsense, but they stay within the scan's place. */
#ifndef PLEAT_JPEG_WRITER_H
#define PLEAT_JPEG_WRITER_H

#include "plugins/jpeg/arena.h"
#include "plugins/jpeg/scans/cursor.h"

typedef struct scan_writer {
    scan_cursor cursor;
    stuffed_writer out;
    surprise_replay *replay;
    /* The correction bits of a run of EOBs follow its symbol, so they wait here until it ends. Each
     * block that has some has a word, in which a 1 stands above them. */
    uint64_t *waiting;
    size_t waiting_count;
    const writing_code *dc_codes[MAX_COMPONENTS];
    const writing_code *ac_codes[MAX_COMPONENTS];
} scan_writer;

/* The most that the writers of one image take from the arena. */
size_t writers_memory(void);

/* Returns a writer for each scan, which is to fill its `data` exactly. */
scan_writer *start_writers(arena *memory, const image *parsed, uint8_t *file,
                           surprise_replay *replay);

/* The action at a restart marker. */
bool write_restart(scan_cursor *cursor, uint8_t marker);

/* After the last row: returns whether the scan has come out at its length. */
bool finish_writer(scan_writer *writer);

/* Writes up to 63 bits, or none. */
static ALWAYS_INLINE void put_many_bits(stuffed_writer *out, uint64_t bits, unsigned count)
{
    enum { HALF = 32 };
    if (UNLIKELY(count > BITS_AT_ONCE)) {
        put_bits(out, bits >> HALF, count - HALF);
        bits = (uint32_t)bits;
        count = HALF;
    }
    put_bits(out, bits, count);
}

/* Writes the run of EOBs, if there is one (T.81, G.1.2.2 and G.1.2.3). */
static ALWAYS_INLINE void end_eob_run(stuffed_writer *out, scan_writer *writer)
{
    const unsigned blocks = writer->cursor.run.blocks;
    if (blocks == 0)
        return;
    const unsigned category = 31 - (unsigned)__builtin_clz(blocks);
    const written_symbol eob = writer->ac_codes[0]->symbols[category << CATEGORY_BITS];
    put_bits(out, (eob.bits << category) + blocks - (1U << category), eob.total_length + category);
    for (size_t i = 0; i < writer->waiting_count; i++) {
        const unsigned count = 63 - (unsigned)__builtin_clzll(writer->waiting[i]);
        put_many_bits(out, writer->waiting[i] & positions_below(count), count);
    }
    writer->waiting_count = 0;
    writer->cursor.run = (eob_run){0};
}

#endif
