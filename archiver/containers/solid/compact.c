#include "archiver/containers/solid/compact.h"

#include "archiver/containers/solid/mover.h"

#include <stdlib.h>

/* What becomes of one of the old archive's contents. */
typedef struct content_fate {
    uint32_t first_version; /* the earliest kept one that has it, counted from 1; or 0 */
    uint32_t new_number;
} content_fate;

typedef struct compactor {
    solid_index *old;
    block_mover mover;
    version_store store;
    content_fate *fates;
    uint32_t content_count;
    buffer entries; /* of the version at hand, as are the next two */
    memory_budget names;
    directory listed;
    buffer extents;
} compactor;

static solid_entry *entry_at(const compactor *self, size_t number)
{
    return (solid_entry *)self->entries.data + number;
}

/* One version's entries at a time are in memory. */
static bool load_version(compactor *self, const commit *version, failure *why)
{
    directory_free(&self->listed);
    arena_free(&self->names.pool);
    self->names.used = 0;
    self->entries.size = 0;
    if (!solid_index_directory(self->old, version, &self->listed, why))
        return false;
    const page_list *pages = &self->listed.entries;
    if (!budget_charge(&self->names, pages->rows, sizeof(solid_entry), why) ||
        !buffer_reserve(&self->entries, pages->rows * sizeof(solid_entry), why))
        return false;
    for (size_t i = 0; i < page_count(pages); i++) {
        const table_page *page = page_at(pages, i);
        span bytes;
        if (!solid_index_bytes(self->old, page->where, &bytes, why) ||
            !entry_page_parse(bytes, directory_keys(&self->listed, i),
                              entry_at(self, page->first_row), page->rows, &self->names, why))
            return false;
    }
    return true;
}

static bool want_contents(compactor *self, uint32_t version, failure *why)
{
    for (size_t i = 0; i < self->listed.entries.rows; i++) {
        const uint32_t number = entry_at(self, i)->content;
        if (number == NO_CONTENT)
            continue;
        const content_row *content = solid_index_row(self->old, TABLE_CONTENTS, number, why);
        if (content == NULL)
            return false;
        if (self->fates[number].first_version != 0)
            continue;
        self->fates[number].first_version = version;
        for (size_t k = 0; k < content->count; k++) {
            if (!mover_want(&self->mover, content->extents[k], why))
                return false;
        }
    }
    return true;
}

static bool move_content(compactor *self, uint32_t number, failure *why)
{
    const content_row *content = solid_index_row(self->old, TABLE_CONTENTS, number, why);
    const uint8_t *digest = solid_index_row(self->old, TABLE_DIGESTS, number, why);
    if (content == NULL || digest == NULL)
        return false;
    self->extents.size = 0;
    for (size_t i = 0; i < content->count; i++) {
        extent moved;
        if (!mover_move(&self->mover, content->extents[i], &moved, why) ||
            !extents_append(&self->extents, moved, why))
            return false;
    }
    return index_builder_add_content(&self->store.index, (const extent *)self->extents.data,
                                     self->extents.size / sizeof(extent), digest,
                                     &self->fates[number].new_number, why);
}

/* Only an append needs the chunks, so the last version is soon enough for them. */
static bool move_chunks(compactor *self, failure *why)
{
    for (uint32_t row = 0; row < solid_index_table(self->old, TABLE_CHUNKS)->rows; row++) {
        const chunk_row *old = solid_index_row(self->old, TABLE_CHUNKS, row, why);
        if (old == NULL)
            return false;
        chunk_row chunk = *old;
        if (mover_find(&self->mover, old->where, &chunk.where) &&
            !index_builder_add_chunk(&self->store.index, &chunk, why))
            return false;
    }
    return true;
}

static bool write_version(compactor *self, const commit *old, uint32_t version, bool is_last,
                          failure *why)
{
    for (uint32_t number = 0; number < self->content_count; number++) {
        if (self->fates[number].first_version == version && !move_content(self, number, why))
            return false;
    }
    if (!mover_close_blocks(&self->mover, why) || (is_last && !move_chunks(self, why)) ||
        !load_version(self, old, why))
        return false;
    const snapshot kept = {entry_at(self, 0), self->listed.entries.rows, self->listed.comment};
    for (size_t i = 0; i < kept.count; i++) {
        uint32_t *content = &entry_at(self, i)->content;
        if (*content != NO_CONTENT)
            *content = self->fates[*content].new_number;
    }
    self->store.defers_parity = !is_last;
    return store_commit(&self->store, &kept, &old->summary, why);
}

static bool rewrite(compactor *self, const commit *versions, uint32_t count,
                    const pack_settings *settings, output *out, failure *why)
{
    for (uint32_t i = 0; i < count; i++) {
        if (!load_version(self, &versions[i], why) || !want_contents(self, i + 1, why))
            return false;
    }
    memory_need need;
    uint64_t total_size;
    if (!mover_plan(&self->mover, &need, &total_size, why) ||
        !store_start(&self->store, settings, NULL, out, need, why) ||
        !store_inherit(&self->store, self->old, why))
        return false;
    settings->log->bytes_expected = total_size;
    /* The same archive compacts to the same bytes, and those have an ID of their own. */
    self->store.derives_id = true;
    store_seed_id(&self->store, versions[0].place.hash, DIGEST_SIZE);
    store_seed_id(&self->store, versions[count - 1].place.hash, DIGEST_SIZE);
    for (uint32_t i = 0; i < count; i++) {
        if (!write_version(self, &versions[i], i + 1, i + 1 == count, why))
            return false;
    }
    return true;
}

/* What follows the newest version may be a later one whose tail was lost. */
static bool check_before_compacting(solid_reader *reader, report *log, failure *why)
{
    if (!check_features_for_writing(reader, why))
        return false;
    if (check_for_unfinished_update(reader, why))
        return true;
    if (reader->file.has_unfinished_commit) {
        failure_prefix(why, "left alone, unless an 'add' or a 'delete' goes on from here first");
        return false;
    }
    report_warning(log, "dropping an unfinished update after its last version");
    return true;
}

bool solid_compact(archive_reader *old, uint64_t keep, const pack_settings *settings, output *out,
                   write_totals *totals, failure *why)
{
    solid_reader *reader = (solid_reader *)old;
    compactor self = {.old = reader->index,
                      .content_count = solid_index_table(reader->index, TABLE_CONTENTS)->rows,
                      .names = {.limit = reader->memory.limit}};
    mover_start(&self.mover, self.old, &self.store, settings);
    const uint64_t newest = reader->file.newest.version;
    buffer commits = {0};
    const bool ok = check_before_compacting(reader, settings->log, why) &&
                    (self.fates = budget_take(&reader->memory, self.content_count,
                                              sizeof(content_fate), why)) != NULL &&
                    read_commits(reader, newest + 1 - min_u64(keep, newest), &commits, why) &&
                    rewrite(&self, (const commit *)commits.data,
                            (uint32_t)(commits.size / sizeof(commit)), settings, out, why) &&
                    output_flush(out, why);
    *totals = (write_totals){.entries = reader->file.newest.summary.entries,
                             .archive_size = out->position};
    store_free(&self.store);
    mover_free(&self.mover);
    free_commits(&commits);
    directory_free(&self.listed);
    arena_free(&self.names.pool);
    buffer_free(&self.entries);
    buffer_free(&self.extents);
    return ok;
}
