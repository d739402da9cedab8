/* Writes a new archive with only some versions and entries of an old one, and what they need. */
#include "archiver/containers/pleat/calls.h"
#include "archiver/containers/pleat/maintain/forget.h"
#include "archiver/containers/pleat/maintain/keeper.h"

#include <inttypes.h>

typedef struct compactor {
    solid_reader *reader;
    compact_rules rules;
    const pack_settings *settings;
    compact_result *result;
    commit_list commits;        /* of all versions that can be read */
    ARRAY(const commit *) kept; /* of those that stay */
    old_version version;
    content_keeper keeper;
    version_store store;
} compactor;

/* Loads a version that stays, as it is to be written. */
static bool load_kept(compactor *self, const commit *old, version_summary *summary, failure *why)
{
    *summary = old->summary;
    return old_version_load(&self->version, old, why) &&
           (self->rules.forgotten == NULL ||
            drop_forgotten(&self->version, self->rules.forgotten, summary, why));
}

static bool want_contents(compactor *self, const commit *old, uint32_t number, failure *why)
{
    version_summary summary;
    bool ok = load_kept(self, old, &summary, why);
    FOR_EACH (row, &self->version.entries)
        ok = ok && keeper_want(&self->keeper, row, number, why);
    return ok;
}

static bool write_version(compactor *self, const commit *old, uint32_t number, failure *why)
{
    const bool is_last = number == self->kept.count;
    const old_version *loaded = &self->version;
    version_summary summary;
    if (!keeper_move(&self->keeper, number, why) ||
        (is_last && !keeper_move_chunks(&self->keeper, why)) ||
        !load_kept(self, old, &summary, why))
        return false;
    FOR_EACH (row, &loaded->entries)
        row->content = keeper_new_number(&self->keeper, row->content);
    const directory *listed = &loaded->directory.listed;
    const snapshot kept = {loaded->entries.items, loaded->entries.count, listed->comment,
                           is_last ? self->settings->preferences : listed->preferences};
    self->store.defers_parity = !is_last;
    self->result->totals.entries = kept.count;
    return store_commit(&self->store, &kept, &summary, &old->features.label, why);
}

static bool rewrite(compactor *self, output *out, failure *why)
{
    solid_index *old = self->reader->index;
    const uint32_t count = (uint32_t)self->kept.count;
    if (!keeper_start(&self->keeper, old, &self->store, self->settings, &self->rules, why))
        return false;
    for (uint32_t i = 0; i < count; i++) {
        if (!want_contents(self, self->kept.items[i], i + 1, why))
            return false;
    }
    memory_need need;
    uint64_t total_size;
    if (!keeper_plan(&self->keeper, &self->reader->base.in->source->file, &need, &total_size,
                     why) ||
        !store_start(&self->store, self->settings, NULL, out, need, why) ||
        !store_inherit(&self->store, old, why))
        return false;
    content_store_start(&self->keeper.contents, &self->store, &self->keeper.streams);
    report_expect(self->settings->log, total_size);
    /* The same archive compacts to the same bytes, and those have an ID of their own. */
    self->store.derives_id = true;
    FOR_EACH (each, &self->kept)
        store_seed_id(&self->store, (*each)->place.hash, DIGEST_SIZE);
    for (uint32_t i = 0; i < count; i++) {
        if (!write_version(self, self->kept.items[i], i + 1, why))
            return false;
    }
    const uint64_t skipped = self->keeper.mover.skipped_size;
    self->result->totals.version = count;
    self->result->totals.archive_size =
        out->position + skipped + skipped / 100 * self->store.protection.chosen.recovery_percent;
    return output_flush(out, why);
}

/* Goes on without lost versions only if none of them would stay, or the user gives them up. */
static bool read_history(compactor *self, failure *why)
{
    solid_file *file = &self->reader->file;
    const commit_list *commits = &self->commits;
    if (read_commits(file, &self->commits, why))
        return true;
    if (why->kind != FAILURE_DAMAGED || commits->count == 0)
        return false;
    const commit *after_loss = array_last(commits);
    while (after_loss > commits->items && after_loss[-1].version + 1 == after_loss->version)
        after_loss--;
    if (!keep_policy_may_keep(&self->rules.keep, after_loss->version - 1, file->newest.version))
        return true;
    why->remedy = REMEDY_DROP_LOST_VERSIONS;
    if (self->rules.drops_damaged)
        report_warning(self->settings->log, "dropping %" PRIu64 " of its versions: %s",
                       file->newest.version - commits->count, why->text);
    return self->rules.drops_damaged;
}

static bool choose_versions(compactor *self, failure *why)
{
    ARRAY(dated_version) dated = {0};
    bool ok = true;
    FOR_EACH (each, &self->commits)
        ok = ok && array_push(&dated, ((dated_version){each->version, each->summary.time, 0}), why);
    ok = ok && keep_policy_apply(&self->rules.keep, dated.items, dated.count, why);
    for (size_t i = 0; ok && i < dated.count; i++) {
        const commit *each = &self->commits.items[i];
        const unsigned reasons = dated.items[i].reasons;
        const version_fate fate = {describe_version(each), reasons,
                                   reasons != 0 ? self->kept.count + 1 : 0};
        ok = array_push(&self->result->versions, fate, why) &&
             (reasons == 0 || array_push(&self->kept, each, why));
    }
    array_free(&dated);
    return ok;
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

/* An update that is not whole may have the only copy of some files. It goes with the version that
 * it follows, if the user lets that go. */
static bool check_unfinished_updates(const compactor *self, failure *why)
{
    const solid_file *file = &self->reader->file;
    for (size_t i = 0; !self->rules.drops_damaged && i + 1 < self->kept.count; i++) {
        const commit *next = self->kept.items[i] + 1;
        if (next->abandoned_size > 0)
            return refuse_to_drop(next->version - 1, next->start + next->abandoned_size, why);
    }
    report_padding(file, self->settings->log);
    if (file->newest.end >= file->size)
        return true;
    if (file->has_unfinished_commit && !self->rules.drops_damaged)
        return refuse_to_drop(file->newest.version, file->size, why);
    report_warning(self->settings->log, "dropping an unfinished update after its last version");
    return true;
}

/* Leaves out the newest version, of whose signature the command itself warns. */
static void warn_of_older_signatures(const compactor *self)
{
    const commit *const *kept = self->kept.items;
    const signing_key *own = self->settings->protection.signer;
    for (size_t i = 0; i + 1 < self->kept.count; i++) {
        const known_features *had = &kept[i]->features;
        bool is_due = had->is_signed && (own == NULL || !signers_match(&had->signer, &own->signer));
        for (size_t later = i + 1; is_due && later < self->kept.count; later++)
            is_due = !kept[later]->features.is_signed ||
                     !signers_match(&kept[later]->features.signer, &had->signer);
        if (is_due)
            report_remark(self->settings->log, SEVERITY_WARNING,
                          own == NULL ? REMEDY_SIGN : REMEDY_NONE,
                          "the signature of %s on version %" PRIu64 " is dropped",
                          minisign_spell(&had->signer).id, kept[i]->version);
    }
}

static bool run(compactor *self, output *out, failure *why)
{
    selection *forgotten = self->rules.forgotten;
    if (!check_for_writing(self->reader, why) || !read_history(self, why) ||
        !choose_versions(self, why) ||
        !check_no_copy_in_progress(&self->reader->file, self->settings->target, why) ||
        !check_unfinished_updates(self, why) ||
        (forgotten != NULL &&
         !find_forgotten(&self->version, &self->commits, forgotten, self->result, why)))
        return false;
    if (forgotten != NULL && self->result->forgotten.count == 0)
        return true;
    if (!rewrite(self, out, why))
        return false;
    warn_of_older_signatures(self);
    if (self->keeper.has_computed_digests)
        report_warning(
            self->settings->log,
            "some files' digests were lost, and have been computed from their sound blocks");
    return true;
}

bool solid_compact(archive_reader *old, compact_rules rules, const pack_settings *settings,
                   output *out, compact_result *result, failure *why)
{
    solid_reader *reader = (solid_reader *)old;
    compactor self = {reader, rules, settings, result,
                      .version.pages = {.index = reader->index, .decoder = &reader->decoder}};
    const bool ok = run(&self, out, why);
    result->needs = self.store.needs;
    self.store.needs = (plugin_needs){0};
    result->totals.needs = &result->needs;
    store_free(&self.store);
    keeper_free(&self.keeper);
    old_version_free(&self.version);
    free_commits(&self.commits);
    array_free(&self.kept);
    return ok;
}
