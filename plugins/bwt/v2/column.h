/* Cuts a transformed block into streams, and codes them with the model of model.h. */
#ifndef PLEAT_BWT_V2_COLUMN_H
#define PLEAT_BWT_V2_COLUMN_H

#include "plugins/bwt/v2/model.h"
#include "plugins/common/bwt.h"

/* The encoder gathers the streams in a buffer of this size and 4 bytes for each of the column. */
enum { STREAM_BUFFER_BASE = STREAMS * 4096 };

/* Returns the coded size, which is above `capacity` if it did not fit. */
size_t v2_encode_column(const pleat_call *call, model *scratch, bwt_column column, uint8_t *buffer,
                        uint8_t *coded, size_t capacity);

/* Fills last[0..size) and *origin. Returns NULL, or the fault. */
const char *v2_decode_column(const pleat_call *call, model *scratch, const uint8_t *coded,
                             size_t coded_size, uint8_t *last, uint32_t size, uint32_t *origin);

/* The header's fields, of 4 bytes each: the origin, the number of rounds, and then for each stream
 * the size of its part of the column and its coded size. */
enum {
    ORIGIN_AT = 0,
    ROUNDS_AT = 4,
    STREAMS_AT = 8,
    STREAM_PART_AT = 0,
    STREAM_CODED_AT = 4,
    STREAM_FIELDS_SIZE = 8,
    COLUMN_HEADER_SIZE = STREAMS_AT + STREAMS * STREAM_FIELDS_SIZE,
};

/* Sets the learning rate for the period that begins with round `first`. Returns its end. */
static inline uint32_t begin_period(model *scratch, uint32_t first, uint32_t rounds)
{
    v2_model_set_rate(scratch, first / ROUNDS_IN_PERIOD);
    return rounds - first < ROUNDS_IN_PERIOD ? rounds : first + ROUNDS_IN_PERIOD;
}

#endif
