/* Decodes deflate blocks from one buffer into another. It can pause between any two symbols. */
#ifndef PLEAT_DEFLATE_INFLATE_H
#define PLEAT_DEFLATE_INFLATE_H

#include "plugins/deflate/decode_table.h"

/* With this much input at hand, any header or symbol is whole. */
enum { INFLATE_INPUT_MARGIN = 1024 };

typedef enum inflate_phase { PHASE_HEADER, PHASE_STORED, PHASE_SYMBOLS } inflate_phase;

typedef enum inflate_result {
    INFLATE_GOING, /* from inflate_step() only */
    INFLATE_BLOCK_ENDED,
    INFLATE_PAUSED, /* a margin was reached */
    INFLATE_FAILED  /* `fault` says why */
} inflate_result;

typedef struct inflater {
    /* The caller's: it may move the buffers during a pause. A margin of 0 means that there is no
     * more than the buffer holds, so that to pass its end is a fault. */
    bit_reader reader;
    size_t input_margin;
    const uint8_t *history; /* the earliest byte that a match may copy */
    uint8_t *out;
    uint8_t *out_end;
    size_t output_margin;

    bool is_last_block;
    const char *fault;

    deflate_dialect dialect;
    bool tuned;
    inflate_phase phase;
    size_t stored_left;
    bool has_fixed_tables;
    decode_tables *tables;
} inflater;

static inline inflater inflater_start(deflate_dialect dialect, const pleat_call *call,
                                      decode_tables *tables, uint8_t *out, size_t capacity)
{
    return (inflater){.history = out,
                      .out = out,
                      .out_end = out + capacity,
                      .dialect = dialect,
                      .tuned = cpu_is_tuned(call),
                      .tables = tables};
}

static inline bool has_no_bits_left(const bit_reader *reader)
{
    return reader->next == reader->end && reader->count == 8 * reader->phantom_bytes;
}

/* Decodes a block, or goes on with the one that was paused. */
inflate_result inflate_block(inflater *state);

/* Decodes just one header, symbol or run of stored bytes, and never pauses. */
inflate_result inflate_step(inflater *state);

/* Moves reader.next back to the first byte of which no bit was taken. */
void inflate_return_bytes(inflater *state);

/* Decodes symbols for as long as they are common ones and far from the ends of both buffers.
 * Whatever stops it is left untouched, for careful code to deal with. */
void inflate_fast(inflater *state);

/* The one fault that leaves the output so far sound. */
extern const char inflate_ends_early[];

#endif
