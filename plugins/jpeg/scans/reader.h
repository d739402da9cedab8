/* Reads the coefficients out of a scan, for the encoder.
 *
 * It refuses whatever writer.h would not write again bit for bit, such as a ZRL with no coefficient
 * behind it, and logs the choices that the writer must repeat. */
#ifndef PLEAT_JPEG_READER_H
#define PLEAT_JPEG_READER_H

#include "plugins/jpeg/arena.h"
#include "plugins/jpeg/scans/cursor.h"

typedef struct scan_reader {
    scan_cursor cursor;
    stuffed_reader in;
    const uint8_t *data; /* where the scan's begins */
    surprise_log *log;
    unsigned eobs_left; /* blocks that the last EOB symbol has yet to cover */
    const reading_code *dc_codes[MAX_COMPONENTS];
    const reading_code *ac_codes[MAX_COMPONENTS];
} scan_reader;

/* The most that the readers of one image take from the arena. */
size_t readers_memory(void);

/* Returns a reader for each scan. */
scan_reader *start_readers(arena *memory, const image *parsed, const uint8_t *file,
                           surprise_log *log);

/* The action at a restart marker. */
bool read_restart(scan_cursor *cursor, uint8_t marker);

/* After the last row: sets how many bytes the scan's blocks took, or returns false. */
bool finish_reader(scan_reader *reader, size_t *size);

#endif
