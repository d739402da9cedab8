/* Writes a damaged archive anew with all that its parity restores. It needs no key and no index. */
#include "archiver/containers/pleat/calls.h"
#include "archiver/containers/pleat/protect/recovery.h"
#include "archiver/pipeline/pipeline.h"
#include "formats/parity/realignment.h"
#include "formats/pleat/open.h"

#include <fcntl.h>

typedef struct repair_run {
    volumes *damaged;
    archive_id id;
    realignment aligned;
    recovery work;
    output *out;
    failure *why;
    bool is_written;
    record_state records;
} repair_run;

/* Finds the archive's ID. Fails if more bytes precede the archive than damage explains. */
static bool identify(volumes *file, archive_id *id, failure *why)
{
    found_record first;
    const bool has_id = scan_for_id(&file->source, file->size, id);
    if (has_id)
        scan_next(&file->source, file->size, 0, id, &first);
    return solid_has_signature_at(&file->source, 0) ||
           (has_id && first.position - min_u64(first.position, first.header.offset) < SHARD_SIZE) ||
           (volumes_check_reads(file, why) &&
            fail_with_remedy(why, FAILURE_NOT_ARCHIVE, REMEDY_SALVAGE_TO_EXTRACT,
                             "it is no .pleat archive, and only those have recovery data"));
}

/* The kernel copies the sound stretches, or even shares them between the two files. */
static bool write_in_place(volumes *damaged, overlay *mended, output *out, failure *why)
{
    uint8_t sector[SHARD_SIZE];
    while (out->position < mended->size) {
        const uint64_t at = out->position;
        const uint64_t sound_end =
            overlay_next_patch(mended, at, max_u64(at, min_u64(damaged->size, mended->size)));
        const size_t size = min_size(SHARD_SIZE - at % SHARD_SIZE, mended->size - at);
        if (!(sound_end > at ? output_copy(out, damaged, at, sound_end - at, why)
                             : source_read(&mended->source, at, sector, size, why) &&
                                   output_write(out, sector, size, why)))
            return false;
    }
    return output_flush(out, why);
}

static bool write_mended(repair_run *self)
{
    overlay *mended = &self->work.mended;
    if (!(realignment_has_moved(&self->aligned)
              ? output_copy_now(self->out, &mended->source, 0, mended->size, self->why)
              : write_in_place(self->damaged, mended, self->out, self->why)))
        return false;
    /* Only a hint: the disk can work while the result is being checked. */
    if (self->out->fd >= 0)
        sync_file_range(self->out->fd, 0, 0, SYNC_FILE_RANGE_WRITE);
    return true;
}

static bool is_sound_at(source *from, uint64_t size, uint64_t position, record_header *header)
{
    failure ignored;
    return record_read_header(from, size, position, header, &ignored) &&
           header->offset == position &&
           record_check_payload(from, size, position, header, &ignored);
}

/* A record is torn if the next update began in the middle of it. No damage can put a sound header
 * there. Returns the position of that header, or 0. */
static uint64_t find_end_of_torn(source *from, uint64_t size, uint64_t position,
                                 const archive_id *id)
{
    record_header own;
    failure ignored;
    const uint64_t length =
        record_read_header(from, size, position, &own, &ignored) ? min_u64(own.length, size) : 0;
    found_record next = {.position = position};
    do
        scan_next(from, size, next.position + 1, id, &next);
    while (next.position < size && next.header.offset != next.position);
    return next.position < min_u64(size, position + RECORD_HEADER_SIZE + length) ? next.position
                                                                                 : 0;
}

static record_state check_records(overlay *file, const archive_id *id)
{
    source *from = &file->source;
    const uint64_t size = scan_unpadded_size(from, file->size);
    record_state state = solid_has_signature_at(from, 0) ? RECORDS_SOUND : RECORDS_DAMAGED;
    record_header header = {0};
    for (uint64_t at = SOLID_SIGNATURE_SIZE; state != RECORDS_DAMAGED && at < size;) {
        if (is_sound_at(from, size, at, &header) && archive_ids_match(&header.id, id))
            at += RECORD_HEADER_SIZE + header.length;
        else
            state =
                (at = find_end_of_torn(from, size, at, id)) > 0 ? RECORDS_TORN : RECORDS_DAMAGED;
    }
    return header.type == RECORD_END ? state : RECORDS_DAMAGED;
}

/* Parity that was forged, or left over from other bytes, would "restore" what was not damaged. */
static bool check_sound_records_kept(overlay *file, failure *why)
{
    found_record record;
    for (scan_next(file->base, file->base_size, 0, NULL, &record);
         record.position < file->base_size; scan_advance(file->base, file->base_size, &record)) {
        const uint64_t end =
            record.position + RECORD_HEADER_SIZE + min_u64(record.header.length, file->base_size);
        record_header before;
        record_header after;
        if (overlay_next_patch(file, record.position, end) < end &&
            is_sound_at(file->base, file->base_size, record.position, &before) &&
            !(is_sound_at(&file->source, file->size, record.position, &after) &&
              memcmp(before.hash, after.hash, DIGEST_SIZE) == 0))
            return fail(why, FAILURE_DAMAGED,
                        "its recovery data contradicts a sound record, so it was left alone");
    }
    return true;
}

/* Writing the mended file and hashing its records each read all of it, so they run side by side. */
typedef enum mended_pass { PASS_WRITE, PASS_CHECK, PASS_COUNT } mended_pass;

static void run_pass(void *context, void *job, unsigned worker)
{
    repair_run *self = context;
    (void)worker;
    if (*(const mended_pass *)job == PASS_WRITE)
        self->is_written = write_mended(self);
    else
        self->records = check_records(&self->work.mended, &self->id);
}

static bool write_and_check(repair_run *self, unsigned threads)
{
    const pipeline_plan plan = {.stages = {{.run = run_pass}},
                                .context = self,
                                .threads = threads < PASS_COUNT ? threads : PASS_COUNT,
                                .slots = PASS_COUNT,
                                .job_size = sizeof(mended_pass)};
    pipeline *line = pipeline_start(&plan, self->why);
    if (line == NULL)
        return false;
    for (mended_pass pass = PASS_WRITE; pass < PASS_COUNT; pass++) {
        *(mended_pass *)pipeline_claim(line) = pass;
        pipeline_submit(line);
    }
    pipeline_stop(line);
    return self->is_written;
}

/* What cannot be read may well hold a later version. */
static uint64_t drop_junk(repair_run *self)
{
    overlay *mended = &self->work.mended;
    const uint64_t junk_size =
        mended->size - scan_size_without_junk(&mended->source, mended->size, &self->id);
    if (self->damaged->read_error != 0)
        return 0;
    mended->size -= junk_size;
    return junk_size;
}

static bool mend(repair_run *self, unsigned threads, repair_result *result, failure *why)
{
    recovery *work = &self->work;
    const bool has_moved = realignment_has_moved(&self->aligned);
    if (has_moved)
        recovery_start(work, &self->aligned.source, self->aligned.size, NULL);
    const bool has_restored = recovery_run(work);
    if (work->error.kind != FAILURE_NONE) {
        *why = work->error;
        return false;
    }
    const uint64_t junk_size = drop_junk(self);
    if ((has_restored || has_moved || junk_size > 0) && !write_and_check(self, threads))
        return false;
    *result = (repair_result){
        .is_written = self->is_written,
        .restored_size = work->counts.restored * SHARD_SIZE,
        .junk_size = junk_size,
        .was_realigned = has_moved,
        .has_parity = work->covered > 0,
        .records = self->is_written ? self->records : check_records(&work->mended, &self->id)};
    if (!self->is_written || result->records == RECORDS_SOUND)
        return true;
    /* Only a result that is whole proves that the bytes which were taken out were no part of it. */
    if (junk_size > 0 && !has_restored && !has_moved && result->records == RECORDS_DAMAGED) {
        result->is_written = false;
        return true;
    }
    if (self->aligned.dropped_size > 0 && result->records == RECORDS_DAMAGED)
        return fail_with_remedy(
            why, FAILURE_DAMAGED, REMEDY_SALVAGE_TO_EXTRACT,
            "damaged beyond repair, and left as it is: bytes were inserted into it");
    return check_sound_records_kept(&work->mended, why);
}

bool solid_repair(volumes *damaged, output *out, unsigned threads, repair_result *result,
                  failure *why)
{
    repair_run self = {.damaged = damaged, .out = out, .why = why};
    recovery_start(&self.work, &damaged->source, damaged->size, NULL);
    const bool ok =
        identify(damaged, &self.id, why) &&
        realignment_start(&self.aligned, &damaged->source, damaged->size, &self.id, why) &&
        mend(&self, threads, result, why);
    recovery_free(&self.work);
    realignment_free(&self.aligned);
    return ok;
}
