#include "archiver/read/indexed/content_map.h"

static mapped_entry *newest_entry(const content_map *map)
{
    return map_entry(map, map_entry_count(map) - 1);
}

mapped_entry *map_add_entry(content_map *map, const entry *described, failure *why)
{
    const mapped_entry added = {.entry = described,
                                .origin = map_entry_count(map),
                                .content.first_extent = map->extents.size / sizeof(unit_extent)};
    return buffer_append(&map->entries, &added, sizeof added, why) ? newest_entry(map) : NULL;
}

bool map_add_data(content_map *map, data_cursor *at, unit_extent data, failure *why)
{
    mapped_entry *owner = newest_entry(map);
    const data_region all = {0, owner->entry->size};
    const bool is_sparse = entry_is_sparse(owner->entry);
    const data_region *regions = is_sparse ? owner->entry->metadata->regions : &all;
    const size_t region_count = is_sparse ? owner->entry->metadata->region_count : all.size > 0;
    while (data.size > 0) {
        if (at->region == region_count)
            return fail(why, FAILURE_DAMAGED, "damaged: it holds more than its declared size");
        const data_region region = regions[at->region];
        unit_extent part = data;
        part.position = region.offset + at->used;
        part.size = min_u64(data.size, region.size - at->used);
        if (!buffer_append(&map->extents, &part, sizeof part, why))
            return false;
        owner->content.extent_count++;
        data.offset += part.size;
        data.size -= part.size;
        at->used += part.size;
        if (at->used == region.size)
            *at = (data_cursor){.region = at->region + 1};
    }
    return true;
}

bool map_add_own_unit(content_map *map, data_cursor *at, content_unit unit, failure *why)
{
    const unit_extent all = {.size = unit.size, .unit = map_unit_count(map)};
    return buffer_append(&map->units, &unit, sizeof unit, why) && map_add_data(map, at, all, why);
}

bool map_note_loss(content_map *map, failure *why)
{
    const failure cause = *why;
    failure *kept =
        cause.kind != FAILURE_NO_MEMORY ? arena_take(&map->pool, sizeof cause, why) : NULL;
    if (kept == NULL)
        return false;
    *kept = cause;
    newest_entry(map)->loss = kept;
    return true;
}

bool map_unlock(const content_map *map, password_trial *fits, const void *sample, failure *why)
{
    password *secret = map->settings->secret;
    span bytes;
    while (password_get(secret, false, &bytes, why)) {
        if (fits(map, sample, why)) {
            password_confirm(secret);
            return true;
        }
        if (!password_try_again(secret))
            break;
    }
    return false;
}

void map_free(content_map *map)
{
    buffer_free(&map->entries);
    buffer_free(&map->extents);
    buffer_free(&map->units);
    arena_free(&map->pool);
}
