#include "archiver/containers/solid/repair.h"

#include "archiver/containers/solid/recovery.h"
#include "archiver/pipeline/pipeline.h"

#include <fcntl.h>

static bool is_own_format(volumes *file, failure *why)
{
    uint8_t head[SOLID_SIGNATURE_SIZE];
    found_record first;
    if (source_read(&file->source, 0, head, sizeof head, why) &&
        solid_has_signature((span){head, sizeof head}))
        return true;
    scan_next(&file->source, file->size, 0, NULL, &first);
    return first.position < file->size ||
           fail(why, FAILURE_NOT_ARCHIVE,
                "it is no .pleat archive, and only those have recovery data; 'pleat extract "
                "--salvage' reads what is left of another");
}

/* The kernel copies the sound stretches, or even shares them between the two files. */
static bool write_mended(volumes *damaged, overlay *mended, output *out, failure *why)
{
    uint8_t sector[SHARD_SIZE];
    while (out->position < mended->size) {
        const uint64_t at = out->position;
        const uint64_t sound_end = overlay_next_patch(mended, at, max_u64(at, damaged->size));
        const size_t size = min_size(SHARD_SIZE - at % SHARD_SIZE, mended->size - at);
        if (!(sound_end > at ? output_copy(out, damaged, at, sound_end - at, why)
                             : source_read(&mended->source, at, sector, size, why) &&
                                   output_write(out, sector, size, why)))
            return false;
    }
    if (!output_flush(out, why))
        return false;
    /* Only a hint: the disk can work while the result is being checked. */
    sync_file_range(out->fd, 0, 0, SYNC_FILE_RANGE_WRITE);
    return true;
}

static bool is_sound_at(source *from, uint64_t size, uint64_t position, record_header *header)
{
    failure ignored;
    return record_read_header(from, size, position, header, &ignored) &&
           header->offset == position &&
           record_check_payload(from, size, position, header, &ignored);
}

static bool has_only_sound_records(overlay *file)
{
    uint8_t head[SOLID_SIGNATURE_SIZE];
    record_header header = {0};
    failure ignored;
    if (!source_read(&file->source, 0, head, sizeof head, &ignored) ||
        !solid_has_signature((span){head, sizeof head}))
        return false;
    for (uint64_t at = sizeof head; at < file->size; at += RECORD_HEADER_SIZE + header.length) {
        if (!is_sound_at(&file->source, file->size, at, &header))
            return false;
    }
    return header.type == RECORD_END;
}

/* Parity that was forged, or left over from other bytes, would "restore" what was not damaged. */
static bool spoils_nothing(overlay *file, failure *why)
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

typedef struct mended_passes {
    volumes *damaged;
    overlay *mended;
    output *out;
    failure *why;
    bool is_written;
    bool is_sound;
} mended_passes;

static void run_pass(void *context, void *job, unsigned worker)
{
    mended_passes *self = context;
    (void)worker;
    if (*(const mended_pass *)job == PASS_WRITE)
        self->is_written = write_mended(self->damaged, self->mended, self->out, self->why);
    else
        self->is_sound = has_only_sound_records(self->mended);
}

static bool write_and_check(mended_passes *self, unsigned threads)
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

static bool repair(recovery *work, volumes *damaged, output *out, unsigned threads,
                   repair_result *result, failure *why)
{
    mended_passes passes = {.damaged = damaged, .mended = &work->mended, .out = out, .why = why};
    const bool has_restored = recovery_run(work);
    if (work->error.kind != FAILURE_NONE) {
        *why = work->error;
        return false;
    }
    if (!has_restored)
        passes.is_sound = has_only_sound_records(&work->mended);
    else if (!write_and_check(&passes, threads))
        return false;
    *result = (repair_result){.has_parity = work->covered > 0,
                              .restored_size = work->counts.restored * SHARD_SIZE,
                              .matches_parity =
                                  work->counts.lost == 0 && work->covered == work->mended.size,
                              .is_sound = passes.is_sound};
    return !has_restored || result->is_sound || spoils_nothing(&work->mended, why);
}

bool solid_repair(volumes *damaged, output *out, unsigned threads, repair_result *result,
                  failure *why)
{
    recovery work;
    recovery_start(&work, &damaged->source, damaged->size, NULL);
    const bool ok =
        is_own_format(damaged, why) && repair(&work, damaged, out, threads, result, why);
    recovery_free(&work);
    return ok;
}
