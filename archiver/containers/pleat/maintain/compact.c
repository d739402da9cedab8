/* Writes a new archive with only the newest versions of an old one, and what they need. */
#include "archiver/containers/pleat/calls.h"
#include "archiver/containers/pleat/dedup/dedup.h"
#include "archiver/containers/pleat/maintain/mover.h"
#include "archiver/containers/pleat/write/levels.h"
#include "archiver/names/name_table.h"

#include <inttypes.h>
#include <stdlib.h>

/* What the compaction does with one of the old archive's contents. */
typedef struct content_fate {
    uint32_t first_version; /* the earliest kept version that has it, counted from 1; or 0 */
    uint32_t new_number;    /* its row in the new archive, once it is moved */
    uint32_t stand_in; /* the last content with the same digest, which is mostly this content */
    bool is_repacked;  /* see mover.h */
} content_fate;

typedef struct compactor {
    solid_index *old;
    volumes *old_file;
    old_content content;
    bool has_computed_digests;
    block_mover mover;
    version_store store;
    /* These three are for the contents that are packed anew. */
    content_streams streams;
    deduplicator dedup;
    content_writer repacked;
    content_fate *fates;
    uint32_t content_count;
    /* These three are of the version that is being read. */
    solid_entry_list entries;
    memory_budget names;
    directory listed;
    extent_list extents;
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

/* An update stores a content again only if the old copy is damaged or cannot be decoded. The new
 * copy then serves the older versions too. */
static bool choose_stand_ins(compactor *self, failure *why)
{
    name_table last_rows = {0};
    bool ok = true;
    for (uint32_t row = self->content_count; ok && row-- > 0;) {
        const char *digest = solid_index_row(self->old, TABLE_DIGESTS, row, why);
        const uint32_t *later =
            digest != NULL ? name_table_find(&last_rows, digest, DIGEST_SIZE) : NULL;
        self->fates[row].stand_in = later != NULL ? *later : row;
        ok = digest == NULL
                 ? failure_is_damage(why)
                 : later != NULL || name_table_set(&last_rows, digest, DIGEST_SIZE, row, why);
    }
    name_table_free(&last_rows);
    return ok;
}

static bool want_contents(compactor *self, uint32_t version, failure *why)
{
    for (size_t i = 0; i < self->listed.entries.rows; i++) {
        uint32_t number = self->entries.items[i].content;
        if (number == NO_CONTENT)
            continue;
        if (number < self->content_count)
            number = self->fates[number].stand_in;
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

static bool find_digest(compactor *self, uint32_t number, const content_row *content,
                        uint8_t digest[DIGEST_SIZE], failure *why)
{
    const uint8_t *recorded = solid_index_row(self->old, TABLE_DIGESTS, number, why);
    if (recorded != NULL) {
        memcpy(digest, recorded, DIGEST_SIZE);
        return true;
    }
    self->has_computed_digests = true;
    return failure_is_damage(why) && old_content_digest(&self->content, content, digest, why);
}

static bool repack_content(compactor *self, const content_row *content,
                           const uint8_t digest[DIGEST_SIZE], uint32_t *number, failure *why)
{
    content_writer *writer = &self->repacked;
    return dedup_begin(&self->dedup, writer, "", content->size, why) &&
           mover_pour(&self->mover, content, &writer->sink, why) &&
           dedup_end(writer, number, why) &&
           (memcmp(writer->final_digest, digest, DIGEST_SIZE) == 0 ||
            fail_index(why, "a content does not have its digest"));
}

static bool move_content(compactor *self, uint32_t number, failure *why)
{
    const content_row *content = solid_index_row(self->old, TABLE_CONTENTS, number, why);
    content_fate *fate = &self->fates[number];
    index_builder *index = &self->store.index;
    uint8_t digest[DIGEST_SIZE];
    if (content == NULL || !find_digest(self, number, content, digest, why))
        return false;
    if (fate->is_repacked)
        return repack_content(self, content, digest, &fate->new_number, why);
    return mover_move(&self->mover, content, &self->extents, why) &&
           index_builder_add_content(index, digest, &fate->new_number, why) &&
           index_builder_place_content(index, fate->new_number, self->extents.items,
                                       self->extents.count, why);
}

static bool move_contents(compactor *self, uint32_t version, bool is_repacked, failure *why)
{
    for (uint32_t number = 0; number < self->content_count; number++) {
        const content_fate *fate = &self->fates[number];
        if (fate->first_version == version && fate->is_repacked == is_repacked &&
            !move_content(self, number, why))
            return false;
    }
    return true;
}

/* Adds to `count` the contents that it newly marks. */
static bool mark_repacked(compactor *self, size_t *count, failure *why)
{
    for (uint32_t number = 0; number < self->content_count; number++) {
        content_fate *fate = &self->fates[number];
        if (fate->first_version == 0 || fate->is_repacked)
            continue;
        const content_row *content = solid_index_row(self->old, TABLE_CONTENTS, number, why);
        if (content == NULL)
            return false;
        fate->is_repacked = mover_must_repack(&self->mover, content);
        *count += fate->is_repacked;
    }
    return true;
}

/* Marks the contents that are packed anew, and adds what that takes to `need`. Each pass finds
 * those that share bytes with the ones before. To stop early costs only size. */
static bool plan_repacking(compactor *self, const pack_settings *settings, memory_need *need,
                           failure *why)
{
    enum { MAX_PASSES = 8 };
    size_t count = 0;
    for (size_t pass = 0, before = 0; pass < MAX_PASSES && (pass == 0 || count > before); pass++) {
        before = count;
        if (!mark_repacked(self, &count, why))
            return false;
    }
    memory_need own = {0};
    const bool ok = streams_start(&self->streams, settings,
                                  defaults_for_content(settings->request->level), why) &&
                    (count == 0 || streams_need(&self->streams, &own, why));
    *need = memory_need_max(*need, own);
    return ok;
}

/* Only an append needs the chunks, so the last version is soon enough for them. One that is lost
 * costs no more than the sharing of its bytes. */
static bool move_chunks(compactor *self, failure *why)
{
    for (uint32_t row = 0; row < solid_index_table(self->old, TABLE_CHUNKS)->rows; row++) {
        const chunk_row *old = solid_index_row(self->old, TABLE_CHUNKS, row, why);
        if (old == NULL && failure_is_damage(why))
            continue;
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
    if (!move_contents(self, version, false, why) || !mover_close_blocks(&self->mover, why) ||
        !move_contents(self, version, true, why) || !dedup_flush(&self->dedup, why) ||
        (is_last && !move_chunks(self, why)) || !load_version(self, old, why))
        return false;
    const snapshot kept = {self->entries.items, self->listed.entries.rows, self->listed.comment,
                           self->listed.preferences};
    for (size_t i = 0; i < kept.count; i++) {
        uint32_t *content = &self->entries.items[i].content;
        if (*content != NO_CONTENT)
            *content = self->fates[self->fates[*content].stand_in].new_number;
    }
    self->store.defers_parity = !is_last;
    return store_commit(&self->store, &kept, &old->summary, &old->features.checked, why);
}

static bool rewrite(compactor *self, const commit *versions, uint32_t count,
                    const pack_settings *settings, output *out, failure *why)
{
    if (!choose_stand_ins(self, why))
        return false;
    for (uint32_t i = 0; i < count; i++) {
        if (!load_version(self, &versions[i], why) || !want_contents(self, i + 1, why))
            return false;
    }
    memory_need need;
    uint64_t total_size;
    if (!mover_plan(&self->mover, self->old_file, &need, &total_size, why) ||
        !plan_repacking(self, settings, &need, why) ||
        !store_start(&self->store, settings, NULL, out, need, why) ||
        !store_inherit(&self->store, self->old, why))
        return false;
    dedup_start(&self->dedup, &self->store, &self->streams);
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
    if (self->has_computed_digests)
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
                      .mover = {reader->index, &self.store, settings},
                      .content = old_content_start(reader->index, settings),
                      .content_count = solid_index_table(reader->index, TABLE_CONTENTS)->rows,
                      .names = {.limit = reader->memory.limit}};
    const uint64_t newest = reader->file.newest.version;
    commit_list commits = {0};
    const bool ok = check_for_writing(reader, why) &&
                    (self.fates = budget_take(&reader->memory, self.content_count,
                                              sizeof(content_fate), why)) != NULL &&
                    read_commits(reader, newest + 1 - min_u64(rules.keep, newest), &commits, why) &&
                    compact_versions(&self, reader, &commits, rules, settings, out, why) &&
                    output_flush(out, why);
    *totals = (write_totals){.entries = reader->file.newest.summary.entries,
                             .archive_size = out->position};
    dedup_free(&self.dedup);
    store_free(&self.store);
    content_writer_free(&self.repacked);
    streams_free(&self.streams);
    mover_free(&self.mover);
    old_content_free(&self.content);
    free_commits(&commits);
    directory_free(&self.listed);
    arena_free(&self.names.pool);
    array_free(&self.entries);
    array_free(&self.extents);
    return ok;
}
