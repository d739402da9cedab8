#include "archiver/containers/pleat/maintain/verify_protection.h"

#include "formats/pleat/signature.h"

#include <inttypes.h>

void verify_parity(solid_reader *self)
{
    if (self->file.mender != NULL && self->file.newest.features.has_parity &&
        recovery_run(&self->recovery))
        self->file.from = &self->recovery.mended.source;
}

/* Whether report_ends() has found a problem that `repair` mends without any parity. */
static bool ends_in_junk(const solid_reader *self)
{
    const solid_file *file = &self->file;
    return file->newest.end < file->size && self->base.in->settings.version.text == NULL &&
           scan_size_without_junk(file->from, file->size, &file->id) == file->newest.end;
}

void report_repair_outlook(solid_reader *self, uint64_t earlier_problems, report *log)
{
    const recovery *found = &self->recovery;
    const bool has_junk = ends_in_junk(self);
    const bool can_mend = found->counts.restored > 0 || has_junk;
    const bool has_losses = found->counts.lost > 0 || log->problems > earlier_problems + has_junk;
    const bool has_parity = self->file.newest.features.has_parity || found->covered > 0;
    if (!has_parity || !found->has_run || found->error.kind != FAILURE_NONE ||
        (!can_mend && !has_losses))
        return;
    /* An entry may also fail for a missing plugin, or a limit. */
    const bool is_all_covered =
        found->covered >= (has_junk ? self->file.newest.end : self->file.size);
    const bool is_beyond = found->counts.lost > 0 || (has_losses && !is_all_covered);
    if (!is_beyond && !can_mend)
        return;
    failure verdict;
    self->outlook = is_beyond ? OUTLOOK_BEYOND_REPAIR : OUTLOOK_REPAIRABLE;
    failure_set(&verdict, FAILURE_DAMAGED, "%s",
                !is_beyond ? "the damage can be repaired"
                : found->counts.restored > 0
                    ? "the damage cannot be repaired in full"
                    : "the damage cannot be repaired: it is beyond the reach of its recovery data");
    if (!is_beyond || found->counts.restored > 0)
        verdict.remedy = is_beyond ? REMEDY_REPAIR_IN_PART : REMEDY_REPAIR;
    report_problem(log, NULL, &verdict);
}

static bool check_copy(solid_file *file, uint64_t position, const uint8_t hash[DIGEST_SIZE],
                       failure *why)
{
    record_header header;
    return position == 0 ||
           (record_read_header(file->from, file->size, position, &header, why) &&
            (memcmp(header.hash, hash, DIGEST_SIZE) == 0 ||
             fail(why, FAILURE_DAMAGED, "forged: the record at byte %" PRIu64 " was replaced",
                  position)));
}

static bool check_copies(solid_file *file, const record_place *place, failure *why)
{
    return check_copy(file, place->offset, place->hash, why) &&
           check_copy(file, place->copy_offset, place->hash, why);
}

static bool check_end(solid_file *file, const commit *version, failure *why)
{
    uint8_t payload[RECORD_PLACE_SIZE];
    const record_header header =
        compose_end_record(&file->id, version->version, &version->place, payload);
    return check_copy(file, version->end - END_RECORD_SIZE, header.hash, why);
}

static bool check_version(solid_file *file, const commit *version, failure *why)
{
    buffer stored = {0};
    bool ok = check_copies(file, &version->place, why) && check_end(file, version, why) &&
              (!version->features.is_signed ||
               (signature_check_copy(file, version, version->place.offset, &stored, why) &&
                signature_check_copy(file, version, version->place.copy_offset, &stored, why)));
    for (size_t i = 0; ok && i < version->block_table.pages.count; i++)
        ok = check_copies(file, &version->block_table.pages.items[i].place, why);
    buffer_free(&stored);
    return ok;
}

static bool check_blocks(solid_index *index, failure *why)
{
    for (uint32_t number = 0; number < solid_index_table(index, TABLE_BLOCKS)->rows; number++) {
        const block_row *row = solid_index_row(index, TABLE_BLOCKS, number, why);
        if (row == NULL || !check_copies(index->file, &row->place, why))
            return false;
    }
    return true;
}

/* The records that no commit has the place of: the key slots must all be those that opened it. */
static bool check_unplaced(solid_file *file, const commit *version, failure *why)
{
    const record_header slots =
        record_describe(&file->id, RECORD_KEY_SLOTS, 0, span_of_buffer(&file->key_slots));
    uint64_t at = max_u64(version->start + version->abandoned_size, SOLID_SIGNATURE_SIZE);
    bool has_slots = false;
    for (record_header header; at < version->place.offset;
         at += RECORD_HEADER_SIZE + header.length) {
        if (!record_read_header(file->from, file->size, at, &header, why))
            return false;
        if (header.type == RECORD_PARITY)
            break;
        if (header.length > file->size ||
            (header.type == RECORD_KEY_SLOTS && memcmp(header.hash, slots.hash, DIGEST_SIZE) != 0))
            return fail(why, FAILURE_DAMAGED, "forged: the record at byte %" PRIu64 " was replaced",
                        at);
        has_slots |= header.type == RECORD_KEY_SLOTS;
    }
    return has_slots || fail(why, FAILURE_DAMAGED,
                             "forged: version %" PRIu64 " lacks its key slots", version->version);
}

bool verify_authenticity(solid_reader *self, report *log, failure *why)
{
    solid_file *file = &self->file;
    commit_list commits = {0};
    bool ok = read_commits(&self->file, &commits, why);
    bool is_protected = file->key != NULL;
    FOR_EACH (each, &commits)
        is_protected |= each->features.is_signed;
    for (size_t i = 0; ok && is_protected && i < commits.count; i++) {
        const commit *version = &commits.items[i];
        ok = check_version(file, version, why) &&
             (file->key == NULL || check_unplaced(file, version, why));
    }
    ok = ok && (!is_protected || check_blocks(self->index, why));
    free_commits(&commits);
    if (ok || !failure_is_damage(why))
        return ok;
    report_problem(log, NULL, why);
    return true;
}
