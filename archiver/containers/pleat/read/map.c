/* Each block is a whole unit, under its own number. */
#include "archiver/containers/pleat/read/map.h"

#include "archiver/containers/pleat/read/entries.h"
#include "archiver/names/name_table.h"

#include <stdlib.h>

typedef struct block_reader {
    unit_decoder base;
    solid_file *file;
    plugin_decoder decoder;
} block_reader;

static bool decode(unit_decoder *base, const content_unit *unit, buffer *raw, failure *why)
{
    block_reader *self = (block_reader *)base;
    return plugin_decoder_read(&self->decoder, self->file, (uint32_t)unit->place, unit->detail, raw,
                               why);
}

static void free_decoder(unit_decoder *base)
{
    plugin_decoder_free(&((block_reader *)base)->decoder);
    free(base);
}

static unit_decoder *start_decoder(const content_map *map, failure *why)
{
    block_reader *self = malloc(sizeof *self);
    if (self == NULL) {
        (void)fail_memory(why);
        return NULL;
    }
    *self =
        (block_reader){{.decode = decode, .free = free_decoder},
                       &((solid_reader *)map->archive)->file,
                       plugin_decoder_start(map->settings->codecs, map->settings->allowed.memory)};
    return &self->base;
}

/* Blocks that only other versions need stay empty units, and so are never read ahead. */
static bool map_block(content_map *map, solid_index *index, extent where, failure *why)
{
    const block_row *row = solid_index_block_of(index, where, why);
    if (row == NULL || map_unit(map, where.block)->size > 0)
        return row != NULL;
    const pleat_codec *codec = codec_of_label(map->settings->codecs, &row->label, why);
    if (codec == NULL)
        return false;
    const uint32_t size = row->label.raw_size;
    *map_unit(map, where.block) = (content_unit){UNIT_WHOLE, size, where.block, row};
    map->decoder_memory =
        max_u64(map->decoder_memory, decoding_workspace(codec, size) + 2 * (uint64_t)size);
    return true;
}

/* As for a range in `cat`, the blocks' hashes stand in for the digest of a large file. */
static bool map_file(content_map *map, solid_index *index, solid_entry *row, mapped_content *into,
                     failure *why)
{
    const content_row *content;
    if (!find_content(index, row, &content, why))
        return false;
    if (content == NULL)
        return true;
    data_cursor at = {0};
    if (!budget_charge(index->memory, content->count, sizeof(unit_extent), why))
        return false;
    for (const extent *each = content->extents; each < content->extents + content->count; each++) {
        const unit_extent data = {
            .size = each->length, .offset = each->offset, .unit = each->block};
        if (!map_block(map, index, *each, why) || !map_add_data(map, &at, data, why))
            return false;
    }
    failure lost;
    if (content->size <= WHOLE_CONTENT_MAX)
        into->digest = solid_index_row(index, TABLE_DIGESTS, row->content, &lost);
    into->check = into->digest != NULL ? CHECK_ENTRY : CHECK_UNITS;
    return true;
}

static bool add_row(content_map *map, solid_index *index, solid_entry *row, name_table *groups,
                    failure *why)
{
    mapped_entry *added = map_add_entry(map, &row->entry, why);
    if (added == NULL)
        return false;
    if (row->link_group != NULL && row->entry.type != ENTRY_DIRECTORY) {
        const size_t length = strlen(row->link_group);
        const uint32_t *holder = name_table_find(groups, row->link_group, length);
        if (holder != NULL) {
            added->origin = *holder;
            return true;
        }
        if (!name_table_set(groups, row->link_group, length, (uint32_t)added->origin, why))
            return false;
    }
    return row->entry.type != ENTRY_FILE || map_file(map, index, row, &added->content, why) ||
           map_note_loss(map, why);
}

static bool add_empty_units(content_map *map, solid_index *index, failure *why)
{
    const uint32_t count = solid_index_table(index, TABLE_BLOCKS)->rows;
    bool ok = budget_charge(index->memory, count, sizeof(content_unit), why);
    for (uint32_t i = 0; ok && i < count; i++)
        ok = buffer_append(&map->units, &(content_unit){0}, sizeof(content_unit), why);
    return ok;
}

bool solid_map_content(archive_reader *base, content_map *map, failure *why)
{
    solid_reader *self = (solid_reader *)base;
    map->start_decoder = start_decoder;
    report_ends(self, map->settings->log);
    name_table groups = {0};
    bool ok =
        load_chosen_entries(self, map->settings, why) && add_empty_units(map, self->index, why);
    for (size_t i = 0; ok && i < self->entries.size / sizeof(solid_entry); i++)
        ok = add_row(map, self->index, (solid_entry *)self->entries.data + i, &groups, why);
    name_table_free(&groups);
    if (ok && self->file.has_used_copy)
        report_warning(map->settings->log,
                       "a part of its index is damaged, so the second copy was read");
    return ok;
}
