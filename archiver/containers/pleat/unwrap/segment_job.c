#include "archiver/containers/pleat/unwrap/segment_job.h"

#include "archiver/containers/pleat/unwrap/gain.h"
#include "archiver/containers/pleat/unwrap/recognition.h"
#include "formats/base/crc32.h"
#include "formats/base/digest.h"

enum {
    /* Where a segment has many files, as a jar has, the small ones are stored in runs. A run ends
     * after a file whose bytes say so, and so a change to one file costs one run. */
    MANY_FILES = 32,
    SMALL_FILE = 4096,
    USUAL_RUN = 8,
    LONGEST_RUN = 64 << 10
};

void segment_job_clear(segment_job *job)
{
    buffer_free(&job->name);
    buffer_free(&job->plan);
    buffer_free(&job->raw);
    unwrapped_segment_free(&job->apart);
    array_free(&job->parts);
    *job = (segment_job){0};
}

static bool list_parts(segment_job *job, const coder *worker, failure *why)
{
    const unwrapped_segment *apart = &job->apart;
    const size_t count = apart->file_sizes.count;
    span rest = span_of_buffer(&apart->inner);
    bool is_in_run = false;
    for (size_t i = 0; i < count; i++) {
        inner_part next = {.continues = i == 0 && apart->continues,
                           .stays_open = i + 1 == apart->open_file};
        take_span(&rest, apart->file_sizes.items[i], &next.bytes);
        const bool is_for_run = count > MANY_FILES && next.bytes.size < SMALL_FILE &&
                                part_is_whole(&next) && !part_goes_to_plugin(job, worker, &next);
        if (is_in_run && is_for_run)
            array_last(&job->parts)->bytes.size += next.bytes.size;
        else if (!array_push(&job->parts, next, why))
            return false;
        is_in_run = is_for_run && array_last(&job->parts)->bytes.size < LONGEST_RUN &&
                    crc32_update(0, next.bytes.data, next.bytes.size) % USUAL_RUN != 0;
    }
    return true;
}

static bool hash_parts(segment_job *job, failure *why)
{
    ARRAY(digest_task) tasks = {0};
    const bool ok = array_reserve(&tasks, job->parts.count, why);
    FOR_EACH (part, &job->parts) {
        if (ok && part_is_whole(part))
            tasks.items[tasks.count++] = (digest_task){part->bytes, part->digest};
    }
    if (ok)
        digest_each(tasks.items, tasks.count);
    array_free(&tasks);
    return ok;
}

static bool take_apart(segment_job *job, block_coder *worker, bool *is_kept, failure *why)
{
    if (!coder_unwrap(&worker->coder, job->unwrapper, span_of_buffer(&job->raw), job->cut,
                      &job->apart, why))
        return false;
    *is_kept = job->apart.recipe.size > 0;
    return !*is_kept || (list_parts(job, &worker->coder, why) &&
                         (!job->apart.is_doubtful || segment_gains(job, worker, is_kept, why)));
}

bool segment_job_run(segment_job *job, block_coder *worker, failure *why)
{
    bool is_kept = false;
    worker->coder.entry_name = job->file.name;
    if (job->cut.raw_size > 0 && !take_apart(job, worker, &is_kept, why)) {
        plugin_drops_out(job->unwrapper->fault, job->file.name, why);
        is_kept = false;
    }
    worker->coder.entry_name = NULL;
    if (!is_kept) {
        unwrapped_segment_free(&job->apart);
        return true;
    }
    job->crc32 = crc32_update(0, job->raw.data, job->raw.size);
    return hash_parts(job, why);
}
