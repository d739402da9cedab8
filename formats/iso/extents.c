#include "formats/iso/extents.h"

#include "formats/base/memory_io.h"

enum { CHUNK_SIZE = 256 << 10 };

static bool pour_extent(source *image, disc_extent extent, buffer *chunk, sink *to, failure *why)
{
    if (extent.offset == DISC_HOLE)
        return sink_write_zeros(to, extent.size, why);
    for (uint64_t done = 0, size; done < extent.size; done += size) {
        size = min_u64(CHUNK_SIZE, extent.size - done);
        if (!buffer_reserve(chunk, (size_t)size, why) ||
            !source_read(image, extent.offset + done, chunk->data, (size_t)size, why) ||
            !to->write(to, chunk->data, (size_t)size, why))
            return false;
    }
    return true;
}

bool disc_extents_pour(source *image, const disc_extent *extents, size_t count, sink *to,
                       failure *why)
{
    buffer chunk = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++)
        ok = pour_extent(image, extents[i], &chunk, to, why);
    buffer_free(&chunk);
    return ok;
}
