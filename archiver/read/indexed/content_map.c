#include "archiver/read/indexed/content_map.h"

bool map_start(content_map *map, volumes *file, const unpack_settings *settings, failure *why)
{
    *map = (content_map){.file = file, .settings = settings};
    return array_push(&map->contents, (mapped_content){0}, why);
}

void map_free(content_map *map)
{
    array_free(&map->entries);
    array_free(&map->contents);
    array_free(&map->extents);
    array_free(&map->units);
    arena_free(&map->pool);
}

bool map_add_entry(content_map *map, const entry *described, failure *why)
{
    const mapped_entry added = {.entry = described, .origin = map->entries.count};
    return array_push(&map->entries, added, why);
}

bool map_begin_content(content_map *map, mapped_content added, failure *why)
{
    added.first_extent = map->extents.count;
    return array_push(&map->contents, added, why);
}

bool map_add_content(content_map *map, mapped_content added, failure *why)
{
    if (!map_begin_content(map, added, why))
        return false;
    array_last(&map->entries)->content = map->contents.count - 1;
    return true;
}

bool map_add_extent(content_map *map, size_t unit, uint64_t offset, uint64_t size, failure *why)
{
    mapped_content *owner = array_last(&map->contents);
    const unit_extent added = {unit, offset, size, owner->size};
    if (size > 0 && !array_push(&map->extents, added, why))
        return false;
    owner->extent_count += size > 0;
    owner->size += size;
    return true;
}

bool map_add_own_unit(content_map *map, content_unit unit, failure *why)
{
    return array_push(&map->units, unit, why) &&
           map_add_extent(map, map->units.count - 1, 0, unit.size, why);
}

bool map_note_loss(content_map *map, failure *why)
{
    if (why->kind == FAILURE_NO_MEMORY || failure_ends_run(why))
        return false;
    array_last(&map->entries)->loss = arena_copy(&map->pool, why, sizeof *why, why);
    array_last(&map->entries)->content = EMPTY_CONTENT;
    return array_last(&map->entries)->loss != NULL;
}

bool map_grow_companion(void *items, size_t count, size_t wanted, size_t item_size, failure *why)
{
    uint8_t *old;
    memcpy(&old, items, sizeof old);
    /* calloc() need not touch the memory, of which many runs use little. */
    uint8_t *grown =
        old == NULL ? calloc(wanted + 1, item_size) : reallocarray(old, wanted + 1, item_size);
    if (grown == NULL)
        return fail_memory(why);
    if (old != NULL)
        memset(grown + count * item_size, 0, (wanted + 1 - count) * item_size);
    memcpy(items, &grown, sizeof grown);
    return true;
}

size_t map_find_extent(const content_map *map, const mapped_content *content, uint64_t position)
{
    const unit_extent *all = map->extents.items;
    return PARTITION_POINT(i, content->first_extent, end_of_extents(content),
                           all[i].start + all[i].size <= position);
}

bool blame_password(password_use use, failure *why)
{
    if (use == PASSWORD_UNTESTED && why->kind == FAILURE_DAMAGED)
        failure_set(why, FAILURE_PASSWORD, "wrong password, or the encrypted data is damaged");
    return false;
}
