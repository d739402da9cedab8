#include "archiver/containers/pleat/unwrap/gain.h"

#include "archiver/codecs/coder/contest.h"
#include "archiver/containers/pleat/unwrap/recognition.h"
#include "archiver/write/probe.h"

enum {
    PART_OVERHEAD = 40, /* about what a content costs in the index */
    /* A file for another plugin is taken to shrink by at least one part in this. */
    PLUGIN_SAVING = 8,
    SAMPLES = 16,
    SAMPLE_SIZE = 12 << 10,
    WORTH_SAMPLING = 2 * SAMPLES * SAMPLE_SIZE
};

bool part_goes_to_plugin(const segment_job *job, const coder *worker, const inner_part *part)
{
    const file_head head = {job->file.name, part->bytes, part->bytes.size};
    return part_is_whole(part) &&
           is_for_plugin(job->file.choice, head, job->depth + 1, worker->memory_limit);
}

static bool find_coded_size(const segment_job *job, block_coder *worker, span bytes, uint64_t *size,
                            failure *why)
{
    buffer coded = {0};
    method winner;
    const bool ok = bytes.size == 0 || probe_is_incompressible(bytes) ||
                    contest_run(&worker->coder, choice_general(job->file.choice), bytes, &coded,
                                &worker->scratch, &winner, why);
    *size = coded.size > 0 ? coded.size : bytes.size;
    buffer_free(&coded);
    return ok;
}

/* Samples pack worse than the whole, so a gain that they show is enough. */
static bool fits(const segment_job *job, block_coder *worker, span bytes, uint64_t room,
                 bool *does_fit, failure *why)
{
    uint64_t size = room;
    buffer samples = {0};
    bool ok = true;
    if (bytes.size >= WORTH_SAMPLING) {
        for (size_t i = 0; ok && i < SAMPLES; i++)
            ok = buffer_append(&samples, bytes.data + bytes.size / SAMPLES * i, SAMPLE_SIZE, why);
        ok = ok && find_coded_size(job, worker, span_of_buffer(&samples), &size, why);
        size = size * bytes.size / ((uint64_t)SAMPLES * SAMPLE_SIZE);
    }
    buffer_free(&samples);
    ok = ok && (size < room || find_coded_size(job, worker, bytes, &size, why));
    *does_fit = size < room;
    return ok;
}

bool segment_gains(const segment_job *job, block_coder *worker, bool *gains, failure *why)
{
    uint64_t before = 0;
    uint64_t after = 0;
    buffer ordinary = {0};
    bool ok = find_coded_size(job, worker, span_of_buffer(&job->raw), &before, why) &&
              find_coded_size(job, worker, span_of_buffer(&job->apart.recipe), &after, why);
    FOR_EACH (part, &job->parts) {
        const size_t overlap = part->continues ? job->apart.overlap : 0;
        const span bytes = {part->bytes.data + overlap, part->bytes.size - overlap};
        uint64_t alone = 0;
        ok = ok && (part_goes_to_plugin(job, &worker->coder, part)
                        ? find_coded_size(job, worker, bytes, &alone, why)
                        : buffer_append(&ordinary, bytes.data, bytes.size, why));
        after += PART_OVERHEAD + min_u64(alone, bytes.size - bytes.size / PLUGIN_SAVING);
    }
    after += PART_OVERHEAD;
    *gains = false;
    ok = ok && (after >= before ||
                fits(job, worker, span_of_buffer(&ordinary), before - after, gains, why));
    buffer_free(&ordinary);
    return ok;
}
