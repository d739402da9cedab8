#include "archiver/containers/pleat/read/facts.h"

#include "archiver/containers/pleat/protect/signers.h"
#include "archiver/containers/pleat/read/reader.h"
#include "archiver/containers/pleat/read/units.h"
#include "formats/parity/group.h"
#include "formats/pleat/key_slots.h"
#include "formats/pleat/open.h"

static bool describe_keys(const solid_file *file, archive_facts *facts, failure *why)
{
    slot_counts slots;
    if (!key_slots_count(span_of_buffer(&file->key_slots), &slots, why))
        return false;
    facts->cipher = CIPHER_XCHACHA20;
    facts->has_password = slots.passwords > 0;
    facts->recipients = slots.recipients;
    return true;
}

/* Opening has refused any signer but those that the user named. */
static signature_state check_signature(solid_reader *self)
{
    const open_settings *settings = &self->base.in->settings;
    failure why;
    if (!self->index->commit.features.is_signed)
        return SIGNATURE_NONE;
    if (check_own_signature(&self->file, &self->index->commit, &why))
        return settings->signers.count > 0 ? SIGNATURE_TRUSTED : SIGNATURE_VALID;
    report_problem(settings->log, NULL, &why);
    return SIGNATURE_INVALID;
}

/* The tables only grow, so these two also find what only earlier versions need. */
static bool list_methods(solid_index *index, registry *codecs, plugin_list *list, failure *why)
{
    for (uint32_t i = 0; i < solid_index_table(index, TABLE_BLOCKS)->rows; i++) {
        const block_row *row = solid_index_row(index, TABLE_BLOCKS, i, why);
        if (row == NULL)
            return false;
        const entry coded = {.method = row->label.method, .method_name = row->label.method_name};
        if (!plugin_list_add_method(list, codecs, &coded, why))
            return false;
    }
    return true;
}

static bool list_unwrappers(solid_index *index, registry *codecs, plugin_list *list, failure *why)
{
    for (uint32_t i = 0; i < solid_index_table(index, TABLE_CONTENTS)->rows; i++) {
        const content_row *row = solid_index_row(index, TABLE_CONTENTS, i, why);
        if (row == NULL)
            return false;
        if (row->unwrapped == NULL)
            continue;
        failure ignored;
        const unwrapper_label *label = &row->unwrapped->label;
        const bool is_installed = unwrapper_of_label(codecs, label, &ignored) != NULL;
        if (!plugin_list_add(list, (needed_plugin){label->name, PLUGIN_UNWRAPPER, is_installed},
                             why))
            return false;
    }
    return true;
}

bool solid_describe(archive_reader *base, archive_facts *facts, failure *why)
{
    solid_reader *self = (solid_reader *)base;
    const commit *described = &self->index->commit;
    registry *codecs = base->in->settings.codecs;
    facts->versions = self->file.newest.version;
    facts->version = described->version;
    facts->version_time = described->summary.time;
    facts->has_parity = described->features.has_parity;
    facts->recovery_percent = described->features.recovery_percent;
    facts->signer = described->features.signer;
    facts->signature = check_signature(self);
    if (self->file.key != NULL && !describe_keys(&self->file, facts, why))
        return false;
    if (list_methods(self->index, codecs, &facts->plugins, why) &&
        (!described->features.has_unwrapped ||
         list_unwrappers(self->index, codecs, &facts->plugins, why)))
        return true;
    if (!failure_is_damage(why))
        return false;
    failure_prefix(why, "it may need further plugins");
    report_problem(base->in->settings.log, NULL, why);
    return true;
}

/* The headers of records are not encrypted. A version ends with its parity, its commit, its
 * signature and an end record, which has the version's number and the commit's place. */
static bool describe_tail(solid_file *file, archive_facts *facts, failure *why)
{
    record_header end;
    record_place named;
    if (!read_end_record(file->from, file->size, &end, &named, why))
        return false;
    facts->versions = end.number;
    const uint64_t commit_offset = min_u64(named.offset, file->size);
    found_record record;
    scan_next(file->from, file->size, commit_offset - min_u64(commit_offset, MAX_PARITY_RECORD),
              &end.id, &record);
    for (; record.position < file->size; scan_advance(file->from, file->size, &record)) {
        facts->has_parity |= record.header.type == RECORD_PARITY;
        if (record.header.type == RECORD_SIGNATURE && record.position > commit_offset)
            facts->signature = SIGNATURE_HIDDEN;
    }
    return true;
}

bool solid_describe_locked(archive_input *in, archive_facts *facts, failure *why)
{
    volumes *bytes = &in->source->file;
    solid_file file;
    /* Without a source of keys, opening stops once it has the key slots. */
    const bool ok = (solid_file_open(&file, &bytes->source, bytes->size, OPEN_USUAL, NULL, why) ||
                     why->kind == FAILURE_PASSWORD) &&
                    describe_keys(&file, facts, why);
    if (ok && !describe_tail(&file, facts, why)) {
        failure_set(why, FAILURE_TRUNCATED,
                    "truncated, damaged or being updated: it does not end with a whole version");
        report_problem(in->settings.log, NULL, why);
    }
    solid_file_close(&file);
    return ok;
}
