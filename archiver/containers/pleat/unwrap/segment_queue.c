#include "archiver/containers/pleat/unwrap/segment_queue.h"

#include "archiver/containers/pleat/unwrap/recognition.h"

static void unwrap_stage(void *context, void *job, unsigned worker)
{
    segment_queue *self = context;
    failure why;
    if (!halt_is_raised(&self->stop) && !segment_job_run(job, &self->workers.items[worker], &why))
        halt_raise(&self->stop, &why);
}

static void free_job(void *job)
{
    segment_job_clear(job);
}

bool segment_queue_start(segment_queue *self, const installed_unwrapper *first, failure *why)
{
    if (self->line != NULL)
        return true;
    /* The rest of the memory is for the other depths, and for the blocks. */
    const thread_plan fit = resources_fit(
        (resources){self->allowed.threads, self->allowed.memory / 4},
        (memory_need){.per_thread = unwrapper_workspace(first, WAITING_SEGMENTS_MEMORY)});
    const pipeline_plan plan = {.stages = {{unwrap_stage, false}},
                                .context = self,
                                .threads = fit.threads,
                                .slots = WAITING_SEGMENTS,
                                .job_size = sizeof(segment_job),
                                .free_job = free_job};
    return block_coders_start(&self->workers, fit.threads, self->allowed.memory, why) &&
           (self->line = pipeline_start(&plan, why)) != NULL;
}

void segment_queue_free(segment_queue *self)
{
    halt_raise(&self->stop, &(failure){.kind = FAILURE_REFUSED}); /* jobs in flight do nothing */
    pipeline_stop(self->line);
    block_coders_free(&self->workers);
}

static uint64_t memory_of(const segment_job *job)
{
    return job->raw.size + job->cut.room;
}

static bool hand_on_oldest(segment_queue *self, failure *why)
{
    segment_job *job = self->waiting[self->oldest++ % WAITING_SEGMENTS];
    pipeline_work_until_at_most(self->line, --self->count);
    self->memory -= memory_of(job);
    const bool ok = halt_check(&self->stop, why) && self->receiver->take(self->receiver, job, why);
    segment_job_clear(job);
    return ok;
}

bool segment_queue_add(segment_queue *self, segment_job job, span raw, failure *why)
{
    segment_job *added = pipeline_claim(self->line);
    *added = job;
    if (!buffer_append_text(&added->name, job.file.name, strlen(job.file.name), why) ||
        !buffer_append(&added->plan, job.cut.plan.data, job.cut.plan.size, why) ||
        !buffer_append(&added->raw, raw.data, raw.size, why))
        return false;
    added->file.name = (const char *)added->name.data;
    added->cut.plan = span_of_buffer(&added->plan);
    self->waiting[(self->oldest + self->count++) % WAITING_SEGMENTS] = added;
    self->memory += memory_of(added);
    pipeline_submit(self->line);
    bool ok = true;
    while (ok && (self->count == WAITING_SEGMENTS ||
                  (self->count > 1 && self->memory > WAITING_SEGMENTS_MEMORY)))
        ok = hand_on_oldest(self, why);
    return ok;
}

bool segment_queue_drain(segment_queue *self, failure *why)
{
    while (self->count > 0) {
        if (!hand_on_oldest(self, why))
            return false;
    }
    FOR_EACH (worker, &self->workers) {
        coder_free(&worker->coder);
        buffer_free(&worker->scratch);
    }
    return true;
}
