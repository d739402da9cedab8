/* Computes the parity of a group from its bytes, for some neighbouring stripes at a time, so memory
 * is bounded whatever the group's size. The shards of one column of those stripes are neighbours in
 * the file, and make one read of up to 1 MiB. */
#ifndef PLEAT_FORMATS_PARITY_BATCH_H
#define PLEAT_FORMATS_PARITY_BATCH_H

#include "formats/parity/erasure.h"
#include "formats/parity/group.h"

typedef struct stripe_state {
    uint8_t checksums[MAX_STRIPE_SHARDS * SHARD_CHECKSUM_SIZE];
    bool has_checksums;              /* they are known beforehand, and the shards must match */
    bool is_lost[MAX_STRIPE_SHARDS]; /* by column. Such a shard counts as zeros in the sums. */
} stripe_state;

typedef struct parity_batch {
    const parity_group *group;
    const erasure_module *codes;
    uint64_t first; /* stripe */
    size_t count;
    size_t capacity;
    stripe_state *stripes;
    uint8_t *matrix; /* the coefficients, by row and column */
    uint8_t *tables;
    uint8_t *sums; /* begins the one allocation that also holds `window`, `tables` and `matrix` */
    uint8_t *window;
    failure read_error; /* the first, if there was any */
} parity_batch;

/* Free the batch whatever the result. */
bool batch_start(parity_batch *self, const parity_group *group, const erasure_module *codes,
                 failure *why);
void batch_free(parity_batch *self);

/* Moves on to the next stripes, and clears their state. False after the last. */
bool batch_next(parity_batch *self);
/* Reads the stripes' data, and sums it. What cannot be read, or fails its checksum, is lost. */
void batch_sum(parity_batch *self, source *from);
/* Adds a restored shard to the sums. In both calls, `stripe` counts from the batch's first. */
void batch_add_shard(parity_batch *self, size_t stripe, unsigned column, uint8_t *shard);
uint8_t *batch_parity(const parity_batch *self, unsigned row, size_t stripe);

#endif
