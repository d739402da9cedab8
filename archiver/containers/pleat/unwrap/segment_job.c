#include "archiver/containers/pleat/unwrap/segment_job.h"

#include "archiver/codecs/coder/contest.h"
#include "archiver/containers/pleat/unwrap/recognition.h"
#include "archiver/write/probe.h"
#include "formats/base/crc32.h"
#include "formats/base/digest.h"

enum {
    PART_OVERHEAD = 40, /* about what a content costs in the index */
    /* Where a segment has many files, as a jar has, the small ones are stored in runs. A run ends
     * after a file whose bytes say so, and so a change to one file costs one run. */
    MANY_FILES = 32,
    SMALL_FILE = 4096,
    USUAL_RUN = 8,
    LONGEST_RUN = 64 << 10,
    /* A file for another plugin is taken to shrink by at least one part in this. */
    PLUGIN_SAVING = 8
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

static bool is_whole(const inner_part *part)
{
    return !part->continues && !part->stays_open;
}

static bool goes_to_plugin(const segment_job *job, const coder *worker, const inner_part *part)
{
    const file_head head = {job->file.name, part->bytes, part->bytes.size};
    return is_whole(part) &&
           is_for_plugin(job->file.choice, head, job->depth + 1, worker->memory_limit);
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
                                is_whole(&next) && !goes_to_plugin(job, worker, &next);
        if (is_in_run && is_for_run)
            array_last(&job->parts)->bytes.size += next.bytes.size;
        else if (!array_push(&job->parts, next, why))
            return false;
        is_in_run = is_for_run && array_last(&job->parts)->bytes.size < LONGEST_RUN &&
                    crc32_update(0, next.bytes.data, next.bytes.size) % USUAL_RUN != 0;
    }
    return true;
}

static bool add_coded_size(const segment_job *job, block_coder *worker, span bytes, uint64_t *size,
                           failure *why)
{
    buffer coded = {0};
    method winner;
    const bool ok = probe_is_incompressible(bytes) ||
                    contest_run(&worker->coder, choice_general(job->file.choice), bytes, &coded,
                                &worker->scratch, &winner, why);
    *size += coded.size > 0 ? coded.size : bytes.size;
    buffer_free(&coded);
    return ok;
}

/* Codes the segment both ways. That cannot see what other files have in common with the inner ones,
 * so it errs on the side of leaving a file as it is. */
static bool try_gain(const segment_job *job, block_coder *worker, bool *gains, failure *why)
{
    uint64_t before = 0;
    uint64_t after = (job->parts.count + 1) * PART_OVERHEAD;
    buffer all = {0};
    bool ok = buffer_append(&all, job->apart.recipe.data, job->apart.recipe.size, why);
    FOR_EACH (part, &job->parts) {
        const size_t overlap = part->continues ? job->apart.overlap : 0;
        const span bytes = {part->bytes.data + overlap, part->bytes.size - overlap};
        uint64_t alone = 0;
        ok = ok && (goes_to_plugin(job, &worker->coder, part)
                        ? add_coded_size(job, worker, bytes, &alone, why)
                        : buffer_append(&all, bytes.data, bytes.size, why));
        after += min_u64(alone, bytes.size - bytes.size / PLUGIN_SAVING);
    }
    ok = ok && add_coded_size(job, worker, span_of_buffer(&all), &after, why) &&
         add_coded_size(job, worker, span_of_buffer(&job->raw), &before, why);
    buffer_free(&all);
    *gains = after < before;
    return ok;
}

static bool hash_parts(segment_job *job, failure *why)
{
    ARRAY(digest_task) tasks = {0};
    const bool ok = array_reserve(&tasks, job->parts.count, why);
    FOR_EACH (part, &job->parts) {
        if (ok && is_whole(part))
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
                         (!job->apart.is_doubtful || try_gain(job, worker, is_kept, why)));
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
