/* Maps any version's entries on demand.
 *
 * The tables only grow, so the reader's own index has the contents of every version, and it lasts
 * as long as the common map. But an index keeps each block that it has read. So directories and
 * entries are read through a second one, which is closed whenever it has grown large. Until then it
 * saves decoding the pages that versions share again. */
#include "archiver/containers/pleat/calls.h"
#include "archiver/containers/pleat/read/commits.h"
#include "archiver/containers/pleat/read/map.h"

#include <inttypes.h>

enum { BROWSING_MEMORY = 32 << 20 };

typedef struct solid_mapper {
    version_mapper base;
    solid_reader *reader;
    commit_list commits; /* numbered as the outlines */
    row_mapper rows;
    solid_index browsing; /* the second index; zeroed while it is closed */
    memory_budget browsing_memory;
} solid_mapper;

static void close_browsing(solid_mapper *self)
{
    solid_index_close(&self->browsing);
    arena_free(&self->browsing_memory.pool);
    self->browsing = (solid_index){0};
}

static bool open_browsing(solid_mapper *self, failure *why)
{
    solid_index *own = self->reader->index;
    commit newest;
    self->browsing_memory = (memory_budget){.limit = own->memory->limit};
    const bool ok =
        solid_file_commit_at(own->file, own->commit.version, &own->commit.place, &newest, why) &&
        solid_index_open(&self->browsing, own->file, &newest, own->decoder, &self->browsing_memory,
                         why);
    commit_free(&newest);
    if (!ok)
        close_browsing(self);
    return ok;
}

/* Call leave_version() whatever the result. */
static bool enter_version(solid_mapper *self, const version_outline *of, directory *listed,
                          failure *why)
{
    *listed = (directory){0};
    if (of->number > self->reader->index->commit.version)
        return fail(why, FAILURE_DAMAGED, "damaged: its index is lost");
    return (self->browsing.file != NULL || open_browsing(self, why)) &&
           solid_index_directory(&self->browsing,
                                 &self->commits.items[of - self->base.versions.items], listed, why);
}

/* An index remembers each failure, so one that was not the archive's fault must go with it. */
static bool leave_version(solid_mapper *self, directory *listed, bool ok, const failure *why)
{
    const memory_budget *memory = &self->browsing_memory;
    directory_free(listed);
    if (memory->used > min_u64(BROWSING_MEMORY, memory->limit / 4) ||
        (!ok && !failure_is_damage(why)))
        close_browsing(self);
    return ok;
}

/* The entries of the pages from `first` to `end`, or NULL. They need nothing but `memory`. */
static solid_entry *read_pages(solid_mapper *self, const directory *listed, size_t first,
                               size_t end, memory_budget *memory, failure *why)
{
    const table_page *pages = listed->entries.pages.items;
    size_t count = 0;
    for (size_t i = first; i < end; i++)
        count += pages[i].rows;
    solid_entry *rows = budget_take(memory, count, sizeof *rows, why);
    solid_entry *next = rows;
    for (size_t i = first; rows != NULL && i < end; next += pages[i++].rows) {
        span bytes;
        if (!solid_index_bytes(&self->browsing, pages[i].where, &bytes, why) ||
            !entry_page_parse(bytes, directory_keys(listed, i), next, pages[i].rows, memory, why))
            return NULL;
    }
    return rows;
}

/* What the reader's memory has left. It allocates from `pool`, to which the caller must return it.
 */
static memory_budget borrow_pool(const solid_mapper *self, const arena *pool)
{
    return (memory_budget){*pool, self->reader->memory.limit, self->reader->memory.used};
}

static bool find_root(version_mapper *base, const version_outline *of, arena *pool,
                      const entry **root, failure *why)
{
    solid_mapper *self = (solid_mapper *)base;
    memory_budget memory = borrow_pool(self, pool);
    directory listed;
    bool ok = enter_version(self, of, &listed, why);
    *root = NULL;
    for (size_t page = 0; ok && page < listed.entries.pages.count; page++) {
        if (!key_is_in_range(span_of_text("./"), directory_keys(&listed, page)))
            continue;
        const solid_entry *rows = read_pages(self, &listed, page, page + 1, &memory, why);
        ok = rows != NULL;
        for (size_t i = 0; ok && i < listed.entries.pages.items[page].rows; i++) {
            if (rows[i].entry.type == ENTRY_DIRECTORY && strcmp(rows[i].entry.name, ".") == 0)
                *root = &rows[i].entry;
        }
    }
    *pool = memory.pool;
    return leave_version(self, &listed, ok, why);
}

static bool map_entries(version_mapper *base, const version_outline *of, content_map *map,
                        failure *why)
{
    solid_mapper *self = (solid_mapper *)base;
    memory_budget memory = borrow_pool(self, &map->pool);
    directory listed;
    solid_entry *rows = enter_version(self, of, &listed, why)
                            ? read_pages(self, &listed, 0, listed.entries.pages.count, &memory, why)
                            : NULL;
    const size_t count = listed.entries.rows;
    map->pool = memory.pool;
    return leave_version(self, &listed, rows != NULL, why) &&
           map_entries_apart(&self->rows, rows, count, &memory, map, why);
}

static void free_mapper(version_mapper *base)
{
    solid_mapper *self = (solid_mapper *)base;
    close_browsing(self);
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
        .reader = reader};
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
