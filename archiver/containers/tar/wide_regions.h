/* Fits a sparse file's map to tar, by storing some of its holes as zeros.
 *
 * GNU tar expects each region to begin a block of the archive, while libarchive expects the regions
 * back to back. They agree only if each region but the last is whole blocks. A file system's maps
 * are like that, but another archive's need not be. A map may also have too many regions. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_TAR_WIDE_REGIONS_H
#define PLEAT_ARCHIVER_CONTAINERS_TAR_WIDE_REGIONS_H

#include "archiver/read/holes.h"
#include "formats/base/array.h"

/* An entry with a map of its own. */
typedef struct remapped_entry {
    entry entry;
    metadata metadata;
    ARRAY(data_region) regions;
} remapped_entry;

/* A zeroed one is ready for use. It must not move. */
typedef struct wide_regions {
    remapped_entry widened;   /* the file as its header describes it */
    remapped_entry placement; /* where the original regions lie in the member's content */
    hole_filler filler;       /* takes the original regions, and writes that content */
} wide_regions;

bool regions_fit_tar(const entry *described);
bool wide_regions_plan(wide_regions *self, const entry *sparse, sink *to, failure *why);
void wide_regions_free(wide_regions *self);

#endif
