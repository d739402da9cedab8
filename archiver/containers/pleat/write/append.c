#include "archiver/containers/pleat/write/append.h"

#include "archiver/containers/pleat/read/reader.h"
#include "archiver/names/numbers.h"
#include "archiver/pipeline/interrupt.h"
#include "formats/pleat/own_records.h"
#include "formats/pleat/signature.h"

#include <inttypes.h>
#include <unistd.h>

static bool sync_output(output *out, failure *why)
{
    return output_flush(out, why) &&
           (fsync(out->fd) == 0 || fail_errno(why, "cannot sync to the disk"));
}

/* Writes one copy of a record again if it is damaged, and its payload is sound anywhere. */
static bool mend_record(solid_file *file, const own_record *record, uint64_t offset, output *out,
                        failure *why)
{
    record_header header;
    if (offset < file->newest.start || offset >= file->newest.place.offset ||
        solid_file_check_record(file, offset, &header, why))
        return true;
    header = record->header;
    header.offset = offset;
    uint8_t bytes[RECORD_HEADER_SIZE];
    record_put_header(bytes, &header);
    buffer payload = {0};
    const bool ok =
        failure_is_damage(why) && solid_file_read_stored(file, header.type, header.number,
                                                         &record->place, &payload, why)
            ? output_patch(out, offset, bytes, sizeof bytes, why) &&
                  output_patch(out, offset + sizeof bytes, payload.data, payload.size, why)
            : failure_is_damage(why);
    buffer_free(&payload);
    return ok;
}

/* Repairs the newest version's index. Its second copies are often lost with the adjacent commit. */
static bool mend_body(solid_file *file, output *out, failure *why)
{
    own_record_list records = {0};
    bool ok = own_records_list(file, &file->newest, &records, why);
    for (size_t i = 0; ok && i < records.count; i++) {
        const own_record *record = &records.items[i];
        const record_place *place = &record->place;
        ok = mend_record(file, record, place->offset, out, why) &&
             (place->copy_offset == 0 || mend_record(file, record, place->copy_offset, out, why));
    }
    array_free(&records);
    return ok && sync_output(out, why);
}

/* Writes the newest version's last records again, with the bytes that they should have. */
static bool mend_tail(solid_file *file, output *out, report *log, failure *why)
{
    const commit *newest = &file->newest;
    buffer payload = {0};
    buffer signature = {0};
    buffer tail = {0};
    const bool ok =
        solid_file_read_stored(file, RECORD_COMMIT, newest->version, &newest->place, &payload,
                               why) &&
        (!newest->features.is_signed || signature_find(file, newest, &signature, why)) &&
        commit_compose_tail(&tail, &file->id, newest, span_of_buffer(&payload),
                            span_of_buffer(&signature), why) &&
        (newest->place.offset + tail.size == newest->end ||
         fail(why, FAILURE_DAMAGED, "damaged: its last commit cannot be restored")) &&
        mend_body(file, out, why) &&
        output_patch(out, newest->place.offset, tail.data, tail.size, why) && sync_output(out, why);
    buffer_free(&payload);
    buffer_free(&signature);
    buffer_free(&tail);
    if (ok)
        report_warning(log, "the commit of version %" PRIu64 " was damaged, and has been restored",
                       newest->version);
    return ok;
}

/* Where the parity of an unfinished version begins, or else the file's end. */
static uint64_t find_unfinished_parity(const solid_file *file)
{
    for (size_t i = 0; i < file->found.count; i++) {
        const found_record *record = &file->found.items[i];
        if (record->header.type == RECORD_PARITY && record->position >= file->newest.end &&
            record->position == record->header.offset)
            return record->position;
    }
    return file->size;
}

/* An unfinished append that got as far as its index cannot be told from a committed version whose
 * tail was lost. Its files can still be salvaged, so it is kept. Its parity is of no further use,
 * and is cut off, since it describes offsets which the new version is about to take. */
static bool skip_unfinished(solid_file *file, solid_layout *layout, report *log, failure *why)
{
    const uint64_t start = file->newest.end;
    const uint64_t end = file->has_unfinished_commit ? find_unfinished_parity(file) : file->size;
    const short_text size = format_size(end - start);
    if (!file->has_unfinished_commit) {
        report_warning(log, "dropped %s of an unfinished update after version %" PRIu64, size.text,
                       file->newest.version);
        return output_rewind(layout->out, start, why) && sync_output(layout->out, why);
    }
    report_remark(log, SEVERITY_WARNING, REMEDY_SALVAGE_A_COPY,
                  "going on from version %" PRIu64
                  ". The %s after it are an unfinished or damaged update, and stay, in the "
                  "archive's first %" PRIu64 " bytes",
                  file->newest.version, size.text, end);
    layout->next.abandoned_size = end - start;
    return digest_of_range(file->from, start, end - start, layout->next.abandoned_digest, why) &&
           (end == file->size ||
            (output_rewind(layout->out, end, why) && sync_output(layout->out, why)));
}

/* If the archive could be opened only as its parity mends it, the new version must follow the
 * mended bytes. Only sectors that are damaged are written, so a crash here loses nothing. */
static bool write_back_mended(solid_file *file, recovery *mending, output *out, report *log,
                              failure *why)
{
    if (file->newest.end < file->size && mending->error.kind != FAILURE_NONE) {
        *why = mending->error;
        failure_prefix(why, "left alone, since its last version may yet be repaired");
        return false;
    }
    if (file->from != &mending->mended.source)
        return true;
    if (!overlay_apply(&mending->mended, out, why) || !sync_output(out, why))
        return false;
    report_warning(log, "what its recovery data restored has been written back");
    return true;
}

bool check_no_copy_in_progress(const solid_file *file, const archive_file *target, failure *why)
{
    return !target->had_other_writer || (file->newest.end == file->size && file->padding == 0) ||
           fail(why, FAILURE_CHANGED,
                "left alone, since it is not whole, and another program is still writing it");
}

bool append_begin(append_state *self, solid_file *file, solid_layout *layout,
                  const pack_settings *settings, failure *why)
{
    output *out = layout->out;
    report *log = settings->log;
    recovery *mending = (recovery *)file->mender;
    if (!pack_check_old_reads(settings, why) ||
        !archive_file_check_untouched(settings->target, why) ||
        !check_no_copy_in_progress(file, settings->target, why) ||
        (mending != NULL && !write_back_mended(file, mending, out, log, why)) ||
        (file->has_damaged_tail && !mend_tail(file, out, log, why)))
        return false;
    report_padding(file, log);
    if (file->newest.end < file->size
            ? !skip_unfinished(file, layout, log, why)
            : out->position != file->newest.end && !output_rewind(out, file->newest.end, why))
        return false;
    *self = (append_state){out, out->position, file};
    interrupt_truncates(out->fd, self->start);
    return true;
}

/* A program that takes no lock may have written to the file, or over it. The append then fails, and
 * must not truncate that program's bytes away. */
static bool check_no_other_writer(append_state *self, failure *why)
{
    output *out = self->out;
    volumes room;
    record_header first;
    struct stat status;
    if (fstat(out->fd, &status) != 0)
        return fail_errno(why, "cannot read it back");
    if ((uint64_t)status.st_size == out->position) {
        if (record_read_header(output_written(out, &room), out->position, self->start, &first,
                               why)) {
            if (archive_ids_match(&first.id, &self->file->id) && first.offset == self->start)
                return true;
        } else if (!failure_is_damage(why)) {
            return false;
        }
    }
    interrupt_truncates(-1, 0);
    self->out = NULL;
    return fail(why, FAILURE_CHANGED,
                "another program wrote to it meanwhile, so the new version is lost; run 'pleat "
                "test' on it");
}

void append_go_on(const append_state *self)
{
    if (self->out != NULL)
        interrupt_truncates(self->out->fd, self->start);
}

bool append_commit(append_state *self, solid_layout *layout, failure *why)
{
    if (!sync_output(self->out, why) || !check_no_other_writer(self, why) ||
        !layout_commit(layout, why) || !output_flush(self->out, why))
        return false;
    /* Readers now see the version, so a signal no longer takes it back. */
    interrupt_truncates(-1, 0);
    return sync_output(self->out, why) && check_no_other_writer(self, why);
}

void append_confirm(append_state *self)
{
    self->out = NULL;
}

void append_undo(append_state *self)
{
    if (self->out == NULL)
        return;
    failure ignored;
    self->out->pending.size = 0;
    output_rewind(self->out, self->start, &ignored);
    interrupt_truncates(-1, 0);
    self->out = NULL;
}
