#include "archiver/read/indexed/retention.h"

bool retention_start(retention *self, const content_map *map, uint64_t memory_limit, failure *why)
{
    *self = (retention){.map = map,
                        .last_wanted = NO_UNIT,
                        .memory_limit = memory_limit,
                        .file = scratch_start(map->is_secret ? SCRATCH_SECRET : SCRATCH_PUBLIC)};
    return retention_grow(self, why);
}

bool retention_grow(retention *self, failure *why)
{
    const content_map *map = self->map;
    if (!map_grow_companion(&self->units, self->unit_count, map->units.count, sizeof *self->units,
                            why) ||
        !map_grow_companion(&self->extents, self->extent_count, map->extents.count,
                            sizeof *self->extents, why))
        return false;
    self->unit_count = map->units.count;
    self->extent_count = map->extents.count;
    return true;
}

void retention_free(retention *self)
{
    for (size_t i = 0; i < self->unit_count; i++) {
        free(self->units[i].extents.items);
        free(self->units[i].memory);
    }
    free(self->units);
    free(self->extents);
    scratch_close(&self->file);
}

bool retention_want(retention *self, size_t number, failure *why)
{
    const size_t unit = self->map->extents.items[number].unit;
    retained_unit *owner = &self->units[unit];
    extent_state *state = &self->extents[number].state;
    if (self->map->units.items[unit].kind != UNIT_WHOLE || *state >= EXTENT_WANTED)
        return true;
    const mapped_content *made_of = input_of(self->map, unit);
    for (size_t i = made_of->first_extent; owner->wanted_count == 0 && i < end_of_extents(made_of);
         i++) {
        if (!retention_want(self, i, why))
            return false;
    }
    if (*state == EXTENT_UNLISTED && !array_push(&owner->extents, number, why))
        return false;
    *state = EXTENT_WANTED;
    if (owner->wanted_count++ > 0)
        return true;
    if (self->last_wanted != NO_UNIT)
        self->units[self->last_wanted].next = unit;
    self->last_wanted = unit;
    owner->next = NO_UNIT;
    return true;
}

static void drop_bytes(retention *self, retained_unit *owner)
{
    if (owner->memory != NULL)
        self->memory_used -= owner->size;
    else if (owner->size > 0)
        scratch_release(&self->file, owner->file_offset, owner->size);
    free(owner->memory);
    owner->memory = NULL;
    owner->size = 0;
}

void retention_release(retention *self, size_t number)
{
    const size_t unit = self->map->extents.items[number].unit;
    retained_unit *owner = &self->units[unit];
    if (self->extents[number].state < EXTENT_WANTED)
        return;
    self->extents[number].state = EXTENT_RELEASED;
    if (--owner->wanted_count > 0)
        return;
    drop_bytes(self, owner);
    const mapped_content *made_of = input_of(self->map, unit);
    for (size_t i = made_of->first_extent; i < end_of_extents(made_of); i++)
        retention_release(self, i);
}

static bool save_bytes(retention *self, retained_unit *owner, span bytes)
{
    failure ignored;
    if (bytes.size > 0 && bytes.size <= self->memory_limit - self->memory_used &&
        (owner->memory = malloc(bytes.size)) != NULL) {
        if (bytes.size >= LARGE_BUFFER)
            prefer_huge_pages(owner->memory, bytes.size);
        memcpy(owner->memory, bytes.data, bytes.size);
        self->memory_used += bytes.size;
    } else {
        owner->file_offset = self->file.size;
        self->is_file_unusable =
            self->is_file_unusable || !scratch_append(&self->file, bytes, &ignored);
        if (self->is_file_unusable)
            return false;
    }
    owner->size = bytes.size;
    return true;
}

static int compare_offsets(const void *a, const void *b, void *extents)
{
    const uint64_t first = ((const unit_extent *)extents)[*(const size_t *)a].offset;
    const uint64_t second = ((const unit_extent *)extents)[*(const size_t *)b].offset;
    return order_of(first, second);
}

/* Moves the wanted bytes to the front, each of them once though extents may overlap. */
static span gather_wanted(retention *self, retained_unit *owner, uint8_t *raw)
{
    unit_extent *extents = self->map->extents.items;
    qsort_r(owner->extents.items, owner->extents.count, sizeof(size_t), compare_offsets, extents);
    size_t size = 0;
    size_t end = 0; /* in the unit, of the last byte that was moved */
    FOR_EACH (number, &owner->extents) {
        if (self->extents[*number].state < EXTENT_WANTED)
            continue;
        const size_t offset = (size_t)extents[*number].offset;
        const size_t from = (size_t)max_u64(offset, end);
        end = (size_t)max_u64(offset + extents[*number].size, end);
        self->extents[*number].offset = size - (from - offset);
        memmove(raw + size, raw + from, end - from);
        size += end - from;
    }
    return (span){raw, size};
}

void retention_keep(retention *self, size_t unit, uint8_t *raw)
{
    retained_unit *owner = &self->units[unit];
    bool lacks_any = false;
    FOR_EACH (number, &owner->extents)
        lacks_any |= self->extents[*number].state == EXTENT_WANTED;
    if (!lacks_any)
        return;
    drop_bytes(self, owner);
    const bool is_kept = save_bytes(self, owner, gather_wanted(self, owner, raw));
    FOR_EACH (number, &owner->extents) {
        if (self->extents[*number].state >= EXTENT_WANTED)
            self->extents[*number].state = is_kept ? EXTENT_KEPT : EXTENT_WANTED;
    }
}

bool retention_read(retention *self, size_t number, uint64_t skip, uint8_t *to, size_t size,
                    failure *why)
{
    const retained_unit *owner = &self->units[self->map->extents.items[number].unit];
    const uint64_t offset = self->extents[number].offset + skip;
    if (owner->memory == NULL)
        return source_read(&self->file.storage.source, owner->file_offset + offset, to, size, why);
    memcpy(to, owner->memory + offset, size);
    return true;
}
