#include "archiver/containers/pleat/read/map.h"

#include "archiver/containers/pleat/read/entries.h"
#include "archiver/names/name_table.h"

#include <stdlib.h>

typedef struct map_builder {
    content_map *map; /* gets the entries */
    row_mapper *rows; /* whose map gets the contents; it may be the same one */
    bool has_lost_digests;
    bool *has_entry;        /* for each content row */
    name_table link_groups; /* for each, its first entry */
} map_builder;

static const uint8_t *find_digest(map_builder *self, uint32_t row)
{
    failure why;
    const uint8_t *digest = solid_index_row(self->rows->index, TABLE_DIGESTS, row, &why);
    if (digest == NULL && !self->has_lost_digests) {
        self->has_lost_digests = true;
        failure_prefix(&why, "some files' digests are lost, so only their blocks are checked");
        report_problem(self->map->settings->log, NULL, &why);
    }
    return digest;
}

/* Also sets what a listing shows. Of the entries with one content, only the first has a share of
 * the stored size. */
static bool map_file(map_builder *self, solid_entry *row, failure *why)
{
    const content_row *content;
    if (!find_content(self->rows->index, row, &content, why))
        return false;
    if (content == NULL)
        return true;
    const mapped_row *mapped = map_row(self->rows, row->content, why);
    if (mapped == NULL)
        return false;
    entry *described = &row->entry;
    array_last(&self->map->entries)->content = mapped->content;
    if (mapped->method != NULL) {
        described->method = mapped->method->method;
        described->method_name = mapped->method->method_name;
    }
    described->unwrapper = mapped->unwrapper != NULL ? mapped->unwrapper->name : NULL;
    described->lacks_unwrapper = mapped->lacks_unwrapper;
    if (!self->has_entry[row->content]) {
        self->has_entry[row->content] = true;
        described->packed_size = (uint64_t)(mapped->packed_size + 0.5);
        self->rows->map->contents.items[mapped->content].sums.digest =
            find_digest(self, row->content);
    }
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
                                ? self->rows->map->contents.items[added->content].sums.digest
                                : digest_of_nothing;
    return row->link_group == NULL || described->type == ENTRY_DIRECTORY ||
           join_link_group(self, row->link_group, added, why);
}

/* Free the builder whatever the result. */
static bool start_builder(map_builder *self, size_t entry_count, memory_budget *memory,
                          failure *why)
{
    /* About what the map and the engine take for an entry. */
    enum { ENTRY_MEMORY = 160 };
    const uint32_t contents = solid_index_table(self->rows->index, TABLE_CONTENTS)->rows;
    return budget_charge(memory, entry_count, ENTRY_MEMORY, why) &&
           array_reserve(&self->map->entries, entry_count, why) &&
           ((self->has_entry = calloc((size_t)contents + 1, sizeof(bool))) != NULL ||
            fail_memory(why));
}

static void free_builder(map_builder *self)
{
    free(self->has_entry);
    name_table_free(&self->link_groups);
}

static bool build_map(solid_reader *reader, older_entry_list *older, bool needs_codecs,
                      content_map *map, failure *why)
{
    row_mapper rows;
    map_builder self = {.map = map, .rows = &rows};
    const size_t own = reader->entries.count;
    bool ok = row_mapper_start(&rows, map, reader->index, why) &&
              start_builder(&self, own + older->count, &reader->memory, why);
    rows.needs_plugins = needs_codecs;
    for (size_t i = 0; ok && i < own; i++)
        ok = add_row(&self, &reader->entries.items[i], 0, why);
    for (size_t i = 0; ok && i < older->count; i++)
        ok = add_row(&self, &older->items[i].row, older->items[i].version, why);
    free_builder(&self);
    row_mapper_free(&rows);
    return ok;
}

bool map_entries_apart(row_mapper *rows, solid_entry *entries, size_t count, memory_budget *memory,
                       content_map *map, failure *why)
{
    map_builder self = {.map = map, .rows = rows};
    bool ok = start_builder(&self, count, memory, why);
    for (size_t i = 0; ok && i < count; i++)
        ok = add_row(&self, &entries[i], 0, why);
    free_builder(&self);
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
