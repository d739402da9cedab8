/* The coded residual of a subframe: partitions with a Rice parameter each (RFC 9639, 9.2.7). */
#ifndef PLEAT_FLAC_RICE_H
#define PLEAT_FLAC_RICE_H

#include "plugins/common/bit_sink.h"
#include "plugins/flac/kernels.h"

enum {
    MAX_PARTITION_ORDER = 8,
    MAX_PARTITIONS = 1 << MAX_PARTITION_ORDER,
    ALL_ZERO = 0xFF /* in place of a parameter: the partition is escaped, with a width of 0 */
};

typedef struct rice_plan {
    unsigned partition_order;
    unsigned parameter_bits;
    uint8_t parameters[MAX_PARTITIONS];
} rice_plan;

/* Plans the code for a block of `count` samples, and returns exactly how many bits it takes. The
 * first `warm_up` samples, fewer than `count`, have no residual: `folded` must hold zeros there. */
size_t rice_choose(rice_plan *plan, const flac_kernels *kernels, const uint32_t *folded,
                   size_t count, unsigned warm_up);

void rice_write(bit_sink *sink, const rice_plan *plan, const uint32_t *folded, size_t count,
                unsigned warm_up);

#endif
