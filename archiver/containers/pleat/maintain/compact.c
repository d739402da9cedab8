/* Writes a new archive with only the newest versions of an old one, and what they need. */
#include "archiver/containers/pleat/calls.h"
#include "archiver/containers/pleat/maintain/keeper.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct compactor {
    solid_index *old;
    volumes *old_file;
    content_keeper keeper;
    version_store store;
    /* These three are of the version that is being read. */
    solid_entry_list entries;
    memory_budget names;
    directory listed;
} compactor;

/* One version's entries at a time are in memory. */
static bool load_version(compactor *self, const commit *version, failure *why)
{
    directory_free(&self->listed);
    arena_free(&self->names.pool);
    self->names.used = 0;
    self->entries.count = 0;
    if (!solid_index_directory(self->old, version, &self->listed, why))
        return false;
    const page_list *pages = &self->listed.entries;
    if (!budget_charge(&self->names, pages->rows, sizeof(solid_entry), why) ||
        !array_reserve(&self->entries, pages->rows, why))
        return false;
    for (size_t i = 0; i < pages->pages.count; i++) {
        const table_page *page = &pages->pages.items[i];
        span bytes;
        if (!solid_index_bytes(self->old, page->where, &bytes, why) ||
            !entry_page_parse(bytes, directory_keys(&self->listed, i),
                              self->entries.items + page->first_row, page->rows, &self->names, why))
            return false;
    }
    return true;
}

static bool want_contents(compactor *self, uint32_t version, failure *why)
{
    for (size_t i = 0; i < self->listed.entries.rows; i++) {
        if (!keeper_want(&self->keeper, &self->entries.items[i], version, why))
            return false;
    }
    return true;
}

static bool write_version(compactor *self, const commit *old, uint32_t version, bool is_last,
                          failure *why)
{
    if (!keeper_move(&self->keeper, version, why) ||
        (is_last && !keeper_move_chunks(&self->keeper, why)) || !load_version(self, old, why))
        return false;
    const snapshot kept = {self->entries.items, self->listed.entries.rows, self->listed.comment,
                           self->listed.preferences};
    for (solid_entry *row = self->entries.items; row < self->entries.items + kept.count; row++)
        row->content = keeper_new_number(&self->keeper, row->content);
    self->store.defers_parity = !is_last;
    return store_commit(&self->store, &kept, &old->summary, &old->features.checked, why);
}

static bool rewrite(compactor *self, const commit *versions, uint32_t count,
                    const pack_settings *settings, output *out, failure *why)
{
    if (!keeper_start(&self->keeper, self->old, &self->store, settings, why))
        return false;
    for (uint32_t i = 0; i < count; i++) {
        if (!load_version(self, &versions[i], why) || !want_contents(self, i + 1, why))
            return false;
    }
    memory_need need;
    uint64_t total_size;
    if (!keeper_plan(&self->keeper, self->old_file, &need, &total_size, why) ||
        !store_start(&self->store, settings, NULL, out, need, why) ||
        !store_inherit(&self->store, self->old, why))
        return false;
    content_store_start(&self->keeper.contents, &self->store, &self->keeper.streams);
    report_expect(settings->log, total_size);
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

/* Salvage reads an update that is not whole only where it ends the file. */
static bool refuse_to_drop(uint64_t version, uint64_t end, failure *why)
{
    return fail_with_remedy(
        why, FAILURE_REFUSED, REMEDY_SALVAGE_A_COPY_OR_DROP,
        "left alone, since an unfinished or damaged update follows version %" PRIu64
        ", with its files in the archive's first %" PRIu64 " bytes",
        version, end);
}

/* An update that is not whole may have the only copy of some files. One that came before the oldest
 * version that stays is as old as the versions that the user lets go. */
static bool check_unfinished_updates(solid_reader *reader, const commit *kept, size_t count,
                                     compact_rules rules, report *log, failure *why)
{
    const solid_file *file = &reader->file;
    for (size_t i = 1; !rules.drops_unfinished && i < count; i++) {
        if (kept[i].abandoned_size > 0)
            return refuse_to_drop(kept[i].version - 1, kept[i].start + kept[i].abandoned_size, why);
    }
    report_padding(file, log);
    if (file->newest.end >= file->size)
        return true;
    if (file->has_unfinished_commit && !rules.drops_unfinished)
        return refuse_to_drop(file->newest.version, file->size, why);
    report_warning(log, "dropping an unfinished update after its last version");
    return true;
}

/* Leaves out the newest version, of whose signature the command itself warns. */
static void warn_of_older_signatures(const commit *kept, size_t count,
                                     const pack_settings *settings)
{
    const signing_key *own = settings->protection.signer;
    for (size_t i = 0; i + 1 < count; i++) {
        const known_features *had = &kept[i].features;
        bool is_due = had->is_signed && (own == NULL || !signers_match(&had->signer, &own->signer));
        for (size_t later = i + 1; is_due && later < count; later++)
            is_due = !kept[later].features.is_signed ||
                     !signers_match(&kept[later].features.signer, &had->signer);
        if (is_due)
            report_remark(settings->log, SEVERITY_WARNING, own == NULL ? REMEDY_SIGN : REMEDY_NONE,
                          "the signature of %s on version %" PRIu64 " is dropped",
                          minisign_spell(&had->signer).id, kept[i].version);
    }
}

static bool compact_versions(compactor *self, solid_reader *reader, const commit_list *commits,
                             compact_rules rules, const pack_settings *settings, output *out,
                             failure *why)
{
    const commit *kept = commits->items;
    const uint32_t count = (uint32_t)commits->count;
    if (!check_no_copy_in_progress(&reader->file, settings->target, why) ||
        !check_unfinished_updates(reader, kept, count, rules, settings->log, why) ||
        !rewrite(self, kept, count, settings, out, why))
        return false;
    warn_of_older_signatures(kept, count, settings);
    if (self->keeper.has_computed_digests)
        report_warning(
            settings->log,
            "some files' digests were lost, and have been computed from their sound blocks");
    return true;
}

bool solid_compact(archive_reader *old, compact_rules rules, const pack_settings *settings,
                   output *out, write_totals *totals, failure *why)
{
    solid_reader *reader = (solid_reader *)old;
    compactor self = {.old = reader->index,
                      .old_file = &old->in->source->file,
                      .names = {.limit = reader->memory.limit}};
    const uint64_t newest = reader->file.newest.version;
    commit_list commits = {0};
    const bool ok = check_for_writing(reader, why) &&
                    read_commits(reader, newest + 1 - min_u64(rules.keep, newest), &commits, why) &&
                    compact_versions(&self, reader, &commits, rules, settings, out, why) &&
                    output_flush(out, why);
    *totals = (write_totals){.entries = reader->file.newest.summary.entries,
                             .archive_size = out->position};
    store_free(&self.store);
    keeper_free(&self.keeper);
    free_commits(&commits);
    directory_free(&self.listed);
    arena_free(&self.names.pool);
    array_free(&self.entries);
    return ok;
}
