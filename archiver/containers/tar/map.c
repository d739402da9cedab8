/* The whole file is one stored unit. tar has no checksum of content, so there is none to check. */
#include "archiver/containers/tar/reader.h"
#include "archiver/read/link_index.h"
#include "formats/tar/reader.h"

static bool decline(sink *self, const uint8_t *data, size_t size, failure *why)
{
    (void)self;
    (void)data;
    (void)size;
    return fail(why, FAILURE_REFUSED, "not wanted");
}

/* The reader tells whether it can give a member's content only when it is asked for some. */
static bool map_file(content_map *map, tar_reader *reader, const tar_member *member, failure *why)
{
    const uint64_t size = entry_data_size(&member->entry);
    if (member->data_start > map->file->size || size > map->file->size - member->data_start)
        return fail_truncated(why);
    sink unwilling = {decline};
    return (tar_read_content(reader, &unwilling, why) || why->kind == FAILURE_REFUSED) &&
           map_add_content(map, (mapped_content){0}, why) &&
           map_add_extent(map, 0, member->data_start, size, why);
}

static bool add_member(content_map *map, tar_reader *reader, const tar_member *member,
                       link_index *links, failure *why)
{
    entry *kept = arena_take(&map->pool, sizeof *kept, why);
    uint32_t origin;
    if (kept == NULL || !entry_copy(kept, &member->entry, &map->pool, why) ||
        !link_index_add(links, kept, &origin, why) || !map_add_entry(map, kept, why))
        return false;
    if (origin != NO_ORIGIN)
        array_last(&map->entries)->origin = origin;
    return kept->type != ENTRY_FILE || map_file(map, reader, member, why) ||
           map_note_loss(map, why);
}

/* What came before a fault in the archive stands. */
static bool add_members(content_map *map, tar_reader *reader, link_index *links, failure *why)
{
    const tar_member *member;
    bool is_sound;
    while ((is_sound = tar_next(reader, &member, why)) && member != NULL) {
        if (!add_member(map, reader, member, links, why))
            return false;
    }
    if (is_sound && tar_finish(reader, why))
        return true;
    if (map->entries.count == 0 || why->kind == FAILURE_SYSTEM || why->kind == FAILURE_NO_MEMORY)
        return false;
    report_problem(map->settings->log, NULL, why);
    return true;
}

bool tar_map_content(archive_reader *base, content_map *map, failure *why)
{
    if (!archive_input_make_seekable(base->in, why))
        return false;
    const content_unit file = {.kind = UNIT_STORED, .size = map->file->size};
    input in = {.from = &map->file->source};
    const tar_source from = {.in = &in, .size = file.size, .encoding = base->in->settings.encoding};
    tar_reader *reader = tar_open(&from, why);
    link_index links = {0};
    const bool ok = reader != NULL && array_push(&map->units, file, why) &&
                    add_members(map, reader, &links, why);
    link_index_free(&links);
    tar_close(reader);
    input_free(&in);
    return ok;
}
