/* Writes a FLAC frame around its subframes (RFC 9639, sections 9.1 and 9.3). */
#ifndef PLEAT_FLAC_FRAME_WRITER_H
#define PLEAT_FLAC_FRAME_WRITER_H

#include "plugins/flac/subframe.h"

enum { CRC_SLICES = 8 };

/* rows[n][byte] is the CRC-16 of that byte followed by n zero bytes. */
typedef struct crc_table {
    uint16_t rows[CRC_SLICES][256];
} crc_table;

typedef struct frame_plan {
    uint32_t first_sample;
    unsigned channel_code;
    unsigned channels;
    subframe *subframes[MAX_CHANNELS];
} frame_plan;

void crc_table_fill(crc_table *table);

/* Exactly the bytes that frame_write() writes. */
size_t frame_size(const frame_plan *frame);

/* `out` has room for frame_size() bytes. */
void frame_write(uint8_t *out, const frame_plan *frame, const crc_table *table,
                 subframe_scratch *scratch);

#endif
