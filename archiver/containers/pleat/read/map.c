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
    block_reader *self = NEW(block_reader, why);
    if (self != NULL)
        *self = (block_reader){
            {.decode = decode, .free = free_decoder},
            map->archive,
            plugin_decoder_start(map->settings->codecs, map->settings->allowed.memory)};
    return (unit_decoder *)self;
}

static uint64_t decoder_memory(const content_map *map, const content_unit *unit)
{
    const block_row *row = unit->detail;
    failure ignored;
    const pleat_codec *codec = codec_of_label(map->settings->codecs, &row->label, &ignored);
    const size_t workspace =
        codec != NULL
            ? decoding_workspace(codec, min_size(row->label.raw_size, codec_max_block_size(codec)))
            : 0;
    return workspace + min_u64(row->place.length, map->file->size);
}

bool map_add_blocks(content_map *map, solid_index *index, failure *why)
{
    /* About what the map and the engine take for a block. */
    enum { BLOCK_MEMORY = 160 };
    const uint32_t count = solid_index_table(index, TABLE_BLOCKS)->rows;
    map->archive = index->file;
    map->is_secret = index->file->key != NULL;
    map->start_decoder = start_decoder;
    map->decoder_memory = decoder_memory;
    bool ok = budget_charge(index->memory, count, BLOCK_MEMORY, why);
    for (uint32_t i = 0; ok && i < count; i++)
        ok = array_push(&map->units, (content_unit){0}, why);
    return ok;
}

const block_row *map_add_block_extent(content_map *map, solid_index *index, extent where,
                                      failure *why)
{
    const block_row *row = solid_index_block_of(index, where, why);
    if (row == NULL || !budget_charge(index->memory, 2, sizeof(unit_extent), why) ||
        !map_add_extent(map, where.block, where.offset, where.length, why))
        return NULL;
    map->units.items[where.block] =
        (content_unit){UNIT_WHOLE, row->label.raw_size, where.block, row};
    return row;
}

typedef struct map_builder {
    content_map *map;
    solid_index *index;
    bool needs_codecs; /* an entry whose plugin is missing counts as lost at once */
    bool has_lost_digests;
    uint32_t *first_entries; /* for each content row: 1 + its first entry; or 0 */
    name_table link_groups;  /* for each, its first entry */
} map_builder;

static const uint8_t *find_digest(map_builder *self, uint32_t row)
{
    failure why;
    const uint8_t *digest = solid_index_row(self->index, TABLE_DIGESTS, row, &why);
    if (digest == NULL && !self->has_lost_digests) {
        self->has_lost_digests = true;
        failure_prefix(&why, "some files' digests are lost, so only their blocks are checked");
        report_problem(self->map->settings->log, NULL, &why);
    }
    return digest;
}

static bool is_missing(registry *codecs, const block_label *label)
{
    failure ignored;
    return codec_of_label(codecs, label, &ignored) == NULL;
}

/* A file's blocks may have several methods. It is shown with one whose plugin is missing, or else
 * with that of its longest stretch, or run of extents of one method, that is not stored. */
static bool is_better_to_show(registry *codecs, const block_label *label, bool is_longer,
                              const block_label *shown)
{
    if (shown == NULL || label->method == METHOD_STORE)
        return label->method != METHOD_STORE;
    if (strcmp(label->method_name, shown->method_name) == 0)
        return is_longer;
    return !is_missing(codecs, shown) && (is_longer || is_missing(codecs, label));
}

/* Also sets the entry's method, and its share of its blocks' stored size. */
static bool add_content(map_builder *self, solid_entry *row, const content_row *content,
                        failure *why)
{
    content_map *map = self->map;
    if (!map_add_content(map, (mapped_content){0}, why))
        return false;
    double packed = 0;
    const block_label *shown = NULL;
    uint64_t shown_length = 0;
    const char *stretch_method = "";
    uint64_t stretch = 0;
    for (const extent *each = content->extents; each < content->extents + content->count; each++) {
        const block_row *block = map_add_block_extent(map, self->index, *each, why);
        if (block == NULL || (self->needs_codecs &&
                              codec_of_label(map->settings->codecs, &block->label, why) == NULL))
            return false;
        const uint32_t size = block->label.raw_size;
        packed += (double)each->length * (double)min_u64(block->place.length, size) / size;
        stretch =
            each->length + (strcmp(block->label.method_name, stretch_method) == 0 ? stretch : 0);
        stretch_method = block->label.method_name;
        if (is_better_to_show(map->settings->codecs, &block->label, stretch > shown_length,
                              shown)) {
            shown = &block->label;
            shown_length = stretch;
            row->entry.method = block->label.method;
            row->entry.method_name = block->label.method_name;
        }
    }
    row->entry.packed_size = (uint64_t)(packed + 0.5);
    array_last(&map->contents)->sums.digest = find_digest(self, row->content);
    return true;
}

/* A content's extents are gone through only once, however many entries have it. */
static bool map_file(map_builder *self, solid_entry *row, failure *why)
{
    const content_row *content;
    if (!find_content(self->index, row, &content, why))
        return false;
    if (content == NULL)
        return true;
    uint32_t *first = &self->first_entries[row->content];
    if (*first == 0) {
        *first = (uint32_t)self->map->entries.count;
        return add_content(self, row, content, why);
    }
    const mapped_entry *earlier = &self->map->entries.items[*first - 1];
    array_last(&self->map->entries)->content = earlier->content;
    array_last(&self->map->entries)->loss = earlier->loss;
    row->entry.method = earlier->entry->method;
    row->entry.method_name = earlier->entry->method_name;
    return true;
}

static bool join_link_group(map_builder *self, const char *group, mapped_entry *added, failure *why)
{
    const uint32_t *first = name_table_find(&self->link_groups, group, strlen(group));
    if (first != NULL)
        added->origin = *first;
    return first != NULL ||
           name_table_set(&self->link_groups, group, strlen(group), (uint32_t)added->origin, why);
}

static bool add_row(map_builder *self, solid_entry *row, uint64_t older_version, failure *why)
{
    static const uint8_t digest_of_nothing[DIGEST_SIZE] = {
        0x0E, 0x57, 0x51, 0xC0, 0x26, 0xE5, 0x43, 0xB2, 0xE8, 0xAB, 0x2E,
        0xB0, 0x60, 0x99, 0xDA, 0xA1, 0xD1, 0xE5, 0xDF, 0x47, 0x77, 0x8F,
        0x77, 0x87, 0xFA, 0xAB, 0x45, 0xCD, 0xF1, 0x2F, 0xE3, 0xA8};
    content_map *map = self->map;
    entry *described = &row->entry;
    described->packed_size = 0;
    described->method = METHOD_STORE;
    described->method_name = NULL;
    if (!map_add_entry(map, described, why) ||
        !(map_file(self, row, why) || map_note_loss(map, why)))
        return false;
    mapped_entry *added = array_last(&map->entries);
    added->older_version = older_version;
    if (added->loss != NULL)
        return true;
    /* The digest of a sparse file is of its data alone, and so is not the entry's. */
    if (described->type == ENTRY_FILE && !entry_is_sparse(described))
        described->digest = added->content != EMPTY_CONTENT
                                ? map->contents.items[added->content].sums.digest
                                : digest_of_nothing;
    return row->link_group == NULL || described->type == ENTRY_DIRECTORY ||
           join_link_group(self, row->link_group, added, why);
}

static bool build_map(solid_reader *reader, older_entry_list *older, bool needs_codecs,
                      content_map *map, failure *why)
{
    /* About what the map and the engine take for an entry. */
    enum { ENTRY_MEMORY = 160 };
    map_builder self = {.map = map, .index = reader->index, .needs_codecs = needs_codecs};
    const uint32_t contents = solid_index_table(self.index, TABLE_CONTENTS)->rows;
    const size_t own = reader->entries.count;
    bool ok = budget_charge(&reader->memory, own + older->count, ENTRY_MEMORY, why) &&
              map_add_blocks(map, self.index, why) &&
              budget_charge(&reader->memory, contents, sizeof(uint32_t), why) &&
              array_reserve(&map->entries, own + older->count, why) &&
              ((self.first_entries = calloc((size_t)contents + 1, sizeof(uint32_t))) != NULL ||
               fail_memory(why));
    for (size_t i = 0; ok && i < own; i++)
        ok = add_row(&self, &reader->entries.items[i], 0, why);
    for (size_t i = 0; ok && i < older->count; i++)
        ok = add_row(&self, &older->items[i].row, older->items[i].version, why);
    free(self.first_entries);
    name_table_free(&self.link_groups);
    return ok;
}

bool map_loaded_entries(solid_reader *self, older_entry_list *older, content_map *map, failure *why)
{
    return build_map(self, older, false, map, why);
}

bool solid_map_content(archive_reader *base, content_map *map, failure *why)
{
    solid_reader *self = (solid_reader *)base;
    report_ends(self, map->settings->log);
    const bool ok = load_chosen_entries(self, map->settings, why) &&
                    build_map(self, &(older_entry_list){0}, true, map, why);
    if (ok)
        report_use_of_copy(self, map->settings->log);
    return ok;
}
