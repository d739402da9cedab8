/* The whole file is one stored unit. tar has no checksum of content, so there is none to check. */
#include "archiver/containers/tar/map.h"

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
    const unit_extent data = {.offset = member->data_start,
                              .size = entry_data_size(&member->entry)};
    const uint64_t file_size = map_unit(map, 0)->size;
    if (data.offset > file_size || data.size > file_size - data.offset)
        return fail_truncated(why);
    sink unwilling = {decline};
    return (tar_read_content(reader, &unwilling, why) || why->kind == FAILURE_REFUSED) &&
           map_add_data(map, &(data_cursor){0}, data, why);
}

static bool add_member(content_map *map, tar_reader *reader, const tar_member *member,
                       link_index *links, failure *why)
{
    entry *kept = arena_take(&map->pool, sizeof *kept, why);
    mapped_entry *added;
    uint32_t origin;
    if (kept == NULL || !entry_copy(kept, &member->entry, &map->pool, why) ||
        !link_index_add(links, kept, &origin, why) ||
        (added = map_add_entry(map, kept, why)) == NULL)
        return false;
    if (origin != NO_ORIGIN)
        added->origin = origin;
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
    if (map_entry_count(map) == 0 || why->kind == FAILURE_SYSTEM || why->kind == FAILURE_NO_MEMORY)
        return false;
    report_problem(map->settings->log, NULL, why);
    return true;
}

bool tar_map_content(archive_reader *base, content_map *map, failure *why)
{
    if (!archive_input_make_seekable(base->in, why))
        return false;
    const content_unit file = {.kind = UNIT_STORED, .size = base->in->source->file.size};
    input in = {.from = map->file};
    const tar_source from = {.in = &in, .size = file.size, .encoding = base->in->settings.encoding};
    tar_reader *reader = tar_open(&from, why);
    link_index links = {0};
    const bool ok = reader != NULL && buffer_append(&map->units, &file, sizeof file, why) &&
                    add_members(map, reader, &links, why);
    link_index_free(&links);
    tar_close(reader);
    input_free(&in);
    return ok;
}
