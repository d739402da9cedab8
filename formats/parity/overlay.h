/* A damaged file with its restored sectors laid over it. The file itself is never written: those
 * sectors go to a sparse scratch file, at their own offsets. */
#ifndef PLEAT_FORMATS_PARITY_OVERLAY_H
#define PLEAT_FORMATS_PARITY_OVERLAY_H

#include "formats/base/output.h"

typedef struct overlay {
    source source; /* any thread may read it, while none patches */
    source *base;
    uint64_t base_size;
    uint64_t size; /* grows with a patch beyond the end. Bytes in between are zeros. */
    storage *patches;
    buffer is_patched; /* a bit for each sector */
} overlay;

overlay overlay_start(source *base, uint64_t size, storage *patches);
/* A zeroed one may be freed too. */
void overlay_free(overlay *self);

bool overlay_patch(overlay *self, uint64_t offset, span bytes, failure *why);
/* The first patched byte from `offset` on, or else `end`. It is exact only to a sector. */
uint64_t overlay_next_patch(const overlay *self, uint64_t offset, uint64_t end);
/* Writes the patched sectors into `out`, which is the base file, and leaves that at its new end. */
bool overlay_apply(overlay *self, output *out, failure *why);

#endif
