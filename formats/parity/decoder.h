/* Finds the damaged shards of one group, and restores them. */
#ifndef PLEAT_FORMATS_PARITY_DECODER_H
#define PLEAT_FORMATS_PARITY_DECODER_H

#include "formats/parity/erasure.h"
#include "formats/parity/group.h"
#include "formats/parity/overlay.h"

/* Both count shards, of data and of parity. */
typedef struct mend_counts {
    uint64_t restored;
    uint64_t lost;
} mend_counts;

/* Patches each stripe whole or not at all, and adds to the counts. Damage is no failure. */
bool parity_mend_group(const parity_group *group, const erasure_module *codes, overlay *file,
                       mend_counts *counts, failure *why);

#endif
