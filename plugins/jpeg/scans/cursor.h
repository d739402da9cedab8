/* Where a scan stands, and what reading and writing one have in common.
 *
 * A progressive file spreads each block over many scans, so a decoder usually holds all of the
 * image's coefficients. Here each scan has a cursor of its own instead, and they all advance side
 * by side, through one row of MCUs at a time. Memory then depends on the width alone. */
#ifndef PLEAT_JPEG_CURSOR_H
#define PLEAT_JPEG_CURSOR_H

#include "plugins/jpeg/scans/huffman_codes.h"
#include "plugins/jpeg/scans/stuffed_bits.h"
#include "plugins/jpeg/scans/surprises.h"

enum {
    MAX_EOB_RUN = 0x7FFF,          /* G.1.2.2 */
    LIBJPEG_MAX_CORRECTIONS = 937, /* libjpeg cuts a run of EOBs that holds more correction bits */
    MAX_LEFTOVER = 64              /* bytes between a scan's last block and the next marker */
};

/* Quantised coefficients in zigzag order. */
typedef struct block {
    _Alignas(32) int16_t at[BLOCK_SIZE];
} block;

/* A row of MCUs. Each component has `vertical` rows of `columns` blocks. */
typedef struct mcu_row {
    size_t index;
    block *blocks[MAX_COMPONENTS];
} mcu_row;

/* One of the blocks that make up each MCU of a scan. */
typedef struct mcu_part {
    block *first;  /* in the first MCU of the row */
    size_t stride; /* blocks from one MCU to the next */
    size_t member;
} mcu_part;

/* MCUs that are side by side, with no restart marker between them. */
typedef struct mcu_run {
    size_t start;
    size_t end;
    size_t part_count;
    mcu_part parts[MAX_MCU_BLOCKS];
} mcu_run;

/* The blocks since the last symbol whose bands have ended early. */
typedef struct eob_run {
    unsigned blocks;
    unsigned correction_bits;
} eob_run;

typedef struct scan_cursor {
    const scan *header;
    size_t until_restart; /* MCUs */
    unsigned restarts;
    int32_t last_dc[MAX_COMPONENTS];
    eob_run run;
    habit padding;    /* the bits that fill a byte, in the low ones */
    habit fill_bytes; /* before a restart marker */
    habit cuts[2];    /* 1 to cut a run that could go on: where libjpeg would not, and would */
} scan_cursor;

/* What a direction does with a cursor, which is the first member of its own state. */
typedef struct scan_actions {
    bool (*code_run)(scan_cursor *cursor, const mcu_run *run);
    bool (*restart)(scan_cursor *cursor, uint8_t marker);
} scan_actions;

scan_cursor start_cursor(const scan *header);

/* Takes the scan through a row. Returns false as soon as an action does. */
bool advance_cursor(scan_cursor *cursor, scan_actions actions, const image *parsed,
                    const mcu_row *row);

/* Whether the next block, if it is empty, may join the run, which leaves its encoder a choice. */
static ALWAYS_INLINE bool can_grow(eob_run run)
{
    return run.blocks - 1 < MAX_EOB_RUN - 1;
}

static ALWAYS_INLINE habit *cutting_habit(scan_cursor *cursor, eob_run run)
{
    return &cursor->cuts[run.correction_bits > LIBJPEG_MAX_CORRECTIONS];
}

/* A set of a block's coefficients has bit k for the one at k. These are the first `count`. */
static ALWAYS_INLINE uint64_t positions_below(unsigned count)
{
    return (UINT64_C(1) << count) - 1;
}

/* The positions from `first` to `last`, which may be none. `first` is at least 1. */
static ALWAYS_INLINE uint64_t positions_between(unsigned first, unsigned last)
{
    return (UINT64_MAX - 1) << (first - 1) & UINT64_MAX >> (BLOCK_SIZE - 1 - last);
}

/* Correction bits are in a file with the first one highest, and in a set with the first lowest. */
static ALWAYS_INLINE uint64_t reverse_bits(uint64_t word)
{
    const uint64_t nibbles = UINT64_MAX / 17, pairs = UINT64_MAX / 5, bits = UINT64_MAX / 3;
    word = __builtin_bswap64(word);
    word = (word & nibbles) << 4 | (word >> 4 & nibbles);
    word = (word & pairs) << 2 | (word >> 2 & pairs);
    return (word & bits) << 1 | (word >> 1 & bits);
}

#endif
