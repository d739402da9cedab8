#include "archiver/containers/tar/wide_regions.h"

#include "formats/tar/spec.h"

bool regions_fit_tar(const entry *described)
{
    if (described->type != ENTRY_FILE || !entry_is_sparse(described))
        return true;
    const metadata *map = described->metadata;
    for (size_t i = 0; i + 1 < map->region_count; i++) {
        if (map->regions[i].size % TAR_BLOCK_SIZE != 0)
            return false;
    }
    return map->region_count <= TAR_MAX_REGIONS;
}

/* Each region grows to a multiple of `unit`, and takes in the regions that it then reaches. */
static bool widen(wide_regions *self, const metadata *map, uint64_t unit, failure *why)
{
    self->widened.regions.count = self->placement.regions.count = 0;
    data_region current = {map->regions[0].offset, 0};
    uint64_t stored = 0; /* by the wide regions before the current one */
    for (size_t i = 0; i < map->region_count; i++) {
        const data_region next = map->regions[i];
        const uint64_t rounded = (current.size + unit - 1) / unit * unit;
        if (next.offset - current.offset > rounded) {
            current.size = rounded;
            if (!array_push(&self->widened.regions, current, why))
                return false;
            stored += rounded;
            current.offset = next.offset;
        }
        current.size = next.offset + next.size - current.offset;
        const data_region place = {stored + next.offset - current.offset, next.size};
        if (!array_push(&self->placement.regions, place, why))
            return false;
    }
    return array_push(&self->widened.regions, current, why);
}

static void adopt_regions(remapped_entry *self, const entry *original)
{
    self->entry = *original;
    self->entry.metadata = &self->metadata;
    self->metadata = *original->metadata;
    self->metadata.regions = self->regions.items;
    self->metadata.region_count = self->regions.count;
}

bool wide_regions_plan(wide_regions *self, const entry *sparse, sink *to, failure *why)
{
    uint64_t unit = TAR_BLOCK_SIZE;
    do {
        if (!widen(self, sparse->metadata, unit, why))
            return false;
        unit *= 2;
    } while (self->widened.regions.count > TAR_MAX_REGIONS);
    adopt_regions(&self->widened, sparse);
    adopt_regions(&self->placement, sparse);
    self->filler = hole_filler_start(&self->placement.entry, to);
    return true;
}

void wide_regions_free(wide_regions *self)
{
    array_free(&self->widened.regions);
    array_free(&self->placement.regions);
}
