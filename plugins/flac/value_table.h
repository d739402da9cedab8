/* Sound that was scaled up without dither, as from 16 bits to 24, takes only values that lie about
 * a step apart. To a predictor their low bits are noise. So the frames get each value's index in a
 * table instead. An index is about the value divided by the step, which keeps the sound's shape. */
#ifndef PLEAT_FLAC_VALUE_TABLE_H
#define PLEAT_FLAC_VALUE_TABLE_H

#include "plugins/common/byte_stream.h"
#include "plugins/flac/pcm.h"

enum { MAX_TABLE_VALUES = 1 << 16 };

/* Each value after the first is the one before it, plus the least gap and an excess. */
typedef struct value_table {
    int32_t first_index;
    int32_t first_value;
    uint32_t least_gap;
    uint32_t gap_count;
    uint8_t excesses[MAX_TABLE_VALUES - 1];
    int32_t values[MAX_TABLE_VALUES]; /* scratch memory */
} value_table;

typedef struct value_slot {
    int32_t value;
    uint32_t number; /* 1 + its place in the table; 0 if the slot is free */
} value_slot;

/* The encoder's table, with a hash table of the values that occur. */
typedef struct value_index {
    value_table table;
    unsigned slot_bits;
    value_slot slots[2 * MAX_TABLE_VALUES];
} value_index;

/* Returns false, mostly after a few samples, if they suit no table. `count` is for each channel. */
bool value_index_build(value_index *index, const pcm_format *format, const uint8_t *bytes,
                       size_t count);
/* Replaces samples that the index was built from by their indices. */
void value_index_apply(const value_index *index, int32_t *samples, size_t count);

/* These two take the workspace of metadata.h. False if the table does not fit, or is invalid. */
bool value_table_write(const value_table *table, void *workspace, byte_sink *to);
bool value_table_read(value_table *table, void *workspace, byte_source *from);

/* Replaces indices by their values. False if either is out of its range. */
bool value_table_apply(value_table *table, const pcm_format *format, uint8_t *bytes, size_t count);

#endif
