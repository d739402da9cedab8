/* Maps any version's entries on demand. The tables only grow, so the reader's own index has the
 * contents of every version, and it lasts as long as the common map. */
#include "archiver/containers/pleat/calls.h"
#include "archiver/containers/pleat/read/commits.h"
#include "archiver/containers/pleat/read/map.h"
#include "archiver/containers/pleat/read/page_reader.h"

#include <inttypes.h>

typedef struct solid_mapper {
    version_mapper base;
    solid_reader *reader;
    commit_list commits; /* numbered as the outlines */
    row_mapper rows;
    page_reader pages;
    version_directory directory; /* these two are of the version that was read last */
    solid_entry_list entries;
} solid_mapper;

static bool read_directory(solid_mapper *self, const version_outline *of, failure *why)
{
    self->entries.count = 0;
    if (of->number > self->reader->index->commit.version)
        return fail(why, FAILURE_DAMAGED, "damaged: its index is lost");
    return page_reader_directory(&self->pages, &self->commits.items[of - self->base.versions.items],
                                 &self->directory, why);
}

/* What the reader's memory has left, taken from `pool`. The caller must give the pool back. */
static memory_budget borrow_pool(const solid_mapper *self, const arena *pool)
{
    return (memory_budget){*pool, self->reader->memory.limit, self->reader->memory.used};
}

static bool find_root(version_mapper *base, const version_outline *of, arena *pool,
                      const entry **root, failure *why)
{
    solid_mapper *self = (solid_mapper *)base;
    const directory *listed = &self->directory.listed;
    memory_budget memory = borrow_pool(self, pool);
    bool ok = read_directory(self, of, why);
    for (size_t page = 0; ok && page < listed->entries.pages.count; page++)
        ok = !key_is_in_range(span_of_text("./"), directory_keys(listed, page)) ||
             page_reader_entries(&self->pages, listed, page, &self->entries, &memory, why);
    *pool = memory.pool;
    *root = NULL;
    FOR_EACH (row, &self->entries) {
        if (ok && compare_with_key(&row->entry, span_of_text("./")) == 0)
            ok = (*root = arena_copy(pool, &row->entry, sizeof row->entry, why)) != NULL;
    }
    return ok;
}

static bool map_entries(version_mapper *base, const version_outline *of, content_map *map,
                        failure *why)
{
    solid_mapper *self = (solid_mapper *)base;
    const solid_entry_list *entries = &self->entries;
    memory_budget memory = borrow_pool(self, &map->pool);
    const bool ok = read_directory(self, of, why) && array_reserve(&self->entries, 1, why) &&
                    page_reader_all_entries(&self->pages, &self->directory.listed, &self->entries,
                                            &memory, why);
    map->pool = memory.pool;
    solid_entry *rows =
        ok ? arena_copy(&map->pool, entries->items, entries->count * sizeof *rows, why) : NULL;
    return rows != NULL && map_entries_apart(&self->rows, rows, entries->count, &memory, map, why);
}

static void free_mapper(version_mapper *base)
{
    solid_mapper *self = (solid_mapper *)base;
    page_reader_free(&self->pages);
    version_directory_free(&self->directory);
    array_free(&self->entries);
    row_mapper_free(&self->rows);
    free_commits(&self->commits);
    array_free(&base->versions);
    free(self);
}

/* Also reports the versions that are known to be lost without a look at their entries. */
static bool outline_versions(solid_mapper *self, report *log, failure *why)
{
    if (!read_commits(&self->reader->file, &self->commits, why)) {
        if (why->kind != FAILURE_DAMAGED || self->commits.count == 0)
            return false;
        const uint64_t oldest = self->commits.items[0].version;
        if (self->reader->file.trusts_only_hashes && oldest > 2)
            failure_reword(why, "%s, so the signature does not reach the versions before it",
                           why->text);
        report_problem(log, NULL, why);
    }
    FOR_EACH (each, &self->commits) {
        const version_summary *has = &each->summary;
        const version_outline outline = {each->version, has->time, has->time_nanoseconds,
                                         has->entries, has->size};
        if (each->version > self->reader->index->commit.version) {
            failure_set(why, FAILURE_DAMAGED, "damaged: the index of version %" PRIu64 " is lost",
                        each->version);
            report_problem(log, NULL, why);
        }
        /* Blocks are found through the newest commit alone. */
        array_free(&each->block_table.pages);
        if (!array_push(&self->base.versions, outline, why))
            return false;
    }
    return true;
}

version_mapper *solid_start_mapper(archive_reader *base, content_map *common, failure *why)
{
    solid_mapper *self = NEW(solid_mapper, why);
    if (self == NULL)
        return NULL;
    solid_reader *reader = (solid_reader *)base;
    report *log = common->settings->log;
    *self = (solid_mapper){
        .base = {.find_root = find_root, .map_entries = map_entries, .free = free_mapper},
        .reader = reader,
        .pages = {.index = reader->index, .decoder = &reader->decoder}};
    report_ends(reader, log);
    if (!outline_versions(self, log, why) ||
        !row_mapper_start(&self->rows, common, reader->index, why)) {
        free_mapper(&self->base);
        return NULL;
    }
    self->rows.needs_plugins = true;
    report_use_of_copy(reader, log);
    return &self->base;
}
