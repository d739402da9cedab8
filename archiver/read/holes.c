#include "archiver/read/holes.h"

#include "formats/base/array.h"
#include "formats/base/memory_io.h"

size_t find_region(const entry *sparse, uint64_t position)
{
    const data_region *regions = sparse->metadata->regions;
    return PARTITION_POINT(i, 0, sparse->metadata->region_count,
                           regions[i].offset + regions[i].size <= position);
}

static bool fill_up_to(hole_filler *filler, uint64_t offset, failure *why)
{
    const uint64_t count = offset - min_u64(offset, filler->position);
    filler->position += count;
    return sink_write_zeros(filler->to, count, why);
}

static bool write_regions(sink *self, const uint8_t *data, size_t size, failure *why)
{
    hole_filler *filler = (hole_filler *)self;
    const metadata *map = filler->sparse->metadata;
    while (size > 0) {
        if (filler->region == map->region_count)
            return fail(why, FAILURE_DAMAGED, "damaged: it holds more than its map of holes says");
        const data_region region = map->regions[filler->region];
        if (!fill_up_to(filler, region.offset, why))
            return false;
        const size_t step = min_size(size, region.offset + region.size - filler->position);
        if (!filler->to->write(filler->to, data, step, why))
            return false;
        data += step;
        size -= step;
        filler->position += step;
        filler->region += filler->position == region.offset + region.size;
    }
    return true;
}

hole_filler hole_filler_start(const entry *sparse, sink *to)
{
    return (hole_filler){.sink = {write_regions}, .to = to, .sparse = sparse};
}

bool hole_filler_finish(hole_filler *filler, failure *why)
{
    if (filler->region < filler->sparse->metadata->region_count)
        return fail(why, FAILURE_DAMAGED, "damaged: it holds less than its map of holes says");
    return fill_up_to(filler, filler->sparse->size, why);
}
