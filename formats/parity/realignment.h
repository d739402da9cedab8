/* A file from which bytes were lost, or into which some were inserted, with every record back at
 * the offset that its header names. Zeros stand in for what was lost. Parity restores only sectors
 * that are in their places, so this comes first. */
#ifndef PLEAT_FORMATS_PARITY_REALIGNMENT_H
#define PLEAT_FORMATS_PARITY_REALIGNMENT_H

#include "formats/base/array.h"
#include "formats/parity/group.h"

typedef struct realignment {
    source source; /* any thread may read it */
    source *base;
    uint64_t base_size;
    uint64_t size;
    uint64_t lost_size;
    uint64_t dropped_size;
    ARRAY(struct shifted_run) runs; /* in order */
} realignment;

/* Free it whatever the result. */
bool realignment_start(realignment *self, source *base, uint64_t size, const archive_id *id,
                       failure *why);
void realignment_free(realignment *self);

static inline bool realignment_has_moved(const realignment *self)
{
    return self->lost_size > 0 || self->dropped_size > 0;
}

#endif
