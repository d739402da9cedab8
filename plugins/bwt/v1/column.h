/* Codes a transformed block with the model of model.h. docs/bitstreams/bwt-1.md has the format. */
#ifndef PLEAT_BWT_V1_COLUMN_H
#define PLEAT_BWT_V1_COLUMN_H

#include "plugins/bwt/v1/model.h"
#include "plugins/common/bwt.h"

/* Returns the coded size, which is above `capacity` if it did not fit. */
size_t encode_column(const pleat_call *call, model *scratch, bwt_column column, uint8_t *coded,
                     size_t capacity);

/* Fills last[0..size) and *origin. Returns NULL, or the fault. */
const char *decode_column(const pleat_call *call, model *scratch, const uint8_t *coded,
                          size_t coded_size, uint8_t *last, uint32_t size, uint32_t *origin);

/* The origin takes as many bits as the block's size has. */
static inline unsigned origin_bits(uint32_t size)
{
    return 32 - (unsigned)__builtin_clz(size);
}

#endif
