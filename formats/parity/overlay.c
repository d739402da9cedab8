#include "formats/parity/overlay.h"

enum { SECTOR_SIZE = 4096 };

static bool has_patch(const overlay *self, uint64_t offset)
{
    const uint64_t sector = offset / SECTOR_SIZE;
    return sector / 8 < self->is_patched.size &&
           self->is_patched.data[sector / 8] >> sector % 8 & 1;
}

/* The first byte from `offset` on that is patched, or is not, as `wanted` says; or else `end`. */
static uint64_t find_sector(const overlay *self, uint64_t offset, uint64_t end, bool wanted)
{
    while (offset < end && has_patch(self, offset) != wanted)
        offset += SECTOR_SIZE - offset % SECTOR_SIZE;
    return min_u64(offset, end);
}

uint64_t overlay_next_patch(const overlay *self, uint64_t offset, uint64_t end)
{
    return find_sector(self, offset, end, true);
}

static bool read_overlaid(source *base, uint64_t offset, uint8_t *to, size_t size, size_t *got,
                          failure *why)
{
    overlay *self = (overlay *)base;
    *got = 0;
    if (offset >= self->size)
        return true;
    const bool is_patched = has_patch(self, offset);
    const uint64_t end = offset + min_u64(size, self->size - offset);
    size = (size_t)(find_sector(self, offset, end, !is_patched) - offset);
    if (is_patched)
        return self->patches->source.read(&self->patches->source, offset, to, size, got, why);
    if (offset < self->base_size)
        return self->base->read(self->base, offset, to, min_size(size, self->base_size - offset),
                                got, why);
    memset(to, 0, size);
    *got = size;
    return true;
}

overlay overlay_start(source *base, uint64_t size, storage *patches)
{
    return (overlay){.source = {read_overlaid},
                     .base = base,
                     .base_size = size,
                     .size = size,
                     .patches = patches};
}

void overlay_free(overlay *self)
{
    buffer_free(&self->is_patched);
    *self = (overlay){0};
}

static bool mark_sector(overlay *self, uint64_t sector, failure *why)
{
    buffer *bits = &self->is_patched;
    if (sector / 8 >= bits->size) {
        const size_t more = min_size(SIZE_MAX, sector / 8 + 1 - bits->size);
        if (!buffer_reserve(bits, more, why))
            return false;
        memset(bits->data + bits->size, 0, more);
        bits->size += more;
    }
    bits->data[sector / 8] |= (uint8_t)(1U << sector % 8);
    return true;
}

static bool patch_sector(overlay *self, uint64_t offset, span bytes, failure *why)
{
    const uint64_t start = offset - offset % SECTOR_SIZE;
    uint8_t sector[SECTOR_SIZE] = {0};
    /* Where the rest of the sector cannot be read, it is lost too, and gets a patch of its own. */
    if (bytes.size < SECTOR_SIZE && start < self->size &&
        !source_read(&self->source, start, sector, min_size(SECTOR_SIZE, self->size - start),
                     why) &&
        has_patch(self, start))
        return false;
    memcpy(sector + (offset - start), bytes.data, bytes.size);
    if (!self->patches->write(self->patches, start, (span){sector, sizeof sector}, why))
        return false;
    self->size = max_u64(self->size, offset + bytes.size);
    return mark_sector(self, start / SECTOR_SIZE, why);
}

bool overlay_patch(overlay *self, uint64_t offset, span bytes, failure *why)
{
    for (span part; bytes.size > 0; offset += part.size) {
        if (!take_span(&bytes, min_size(bytes.size, SECTOR_SIZE - offset % SECTOR_SIZE), &part) ||
            !patch_sector(self, offset, part, why))
            return false;
    }
    return true;
}

bool overlay_apply(overlay *self, output *out, failure *why)
{
    uint8_t sector[SECTOR_SIZE];
    out->position = self->size;
    for (uint64_t at = 0; (at = overlay_next_patch(self, at, self->size)) < self->size;
         at += SECTOR_SIZE) {
        const size_t size = min_size(SECTOR_SIZE, self->size - at);
        if (!source_read(&self->source, at, sector, size, why) ||
            !output_patch(out, at, sector, size, why))
            return false;
    }
    return output_rewind(out, self->size, why);
}
