#include "archiver/containers/pleat/unwrap/segment_workers.h"

#include "archiver/containers/pleat/unwrap/recognition.h"

enum { SLOTS = 256 };

static void unwrap_stage(void *context, void *slot, unsigned worker)
{
    segment_workers *self = context;
    segment_job **job = slot;
    failure why;
    if (!halt_is_raised(&self->stop) && !segment_job_run(*job, &self->coders.items[worker], &why))
        halt_raise(&self->stop, &why);
}

bool segment_workers_start(segment_workers *self, const installed_unwrapper *first, failure *why)
{
    if (self->line != NULL)
        return true;
    /* The rest of the memory is for the segments that wait, and for the blocks. */
    const thread_plan fit = resources_fit(
        (resources){self->allowed.threads, self->allowed.memory / 4},
        (memory_need){.per_thread = unwrapper_workspace(first, WAITING_SEGMENTS_MEMORY)});
    const pipeline_plan plan = {.stages = {{unwrap_stage, false}},
                                .context = self,
                                .threads = fit.threads,
                                .slots = SLOTS,
                                .job_size = sizeof(segment_job *)};
    return block_coders_start(&self->coders, fit.threads, self->allowed.memory, why) &&
           (self->line = pipeline_start(&plan, why)) != NULL;
}

void segment_workers_free(segment_workers *self)
{
    halt_raise(&self->stop, &(failure){.kind = FAILURE_REFUSED}); /* jobs in flight do nothing */
    pipeline_stop(self->line);
    block_coders_free(&self->coders);
}

uint64_t segment_workers_submit(segment_workers *self, segment_job *job)
{
    segment_job **slot = pipeline_claim(self->line);
    *slot = job;
    pipeline_submit(self->line);
    return self->submitted++;
}

bool segment_workers_wait(segment_workers *self, uint64_t number, failure *why)
{
    pipeline_work_until_at_most(self->line, self->submitted - number - 1);
    return halt_check(&self->stop, why);
}

void segment_workers_rest(segment_workers *self)
{
    FOR_EACH (worker, &self->coders) {
        coder_free(&worker->coder);
        buffer_free(&worker->scratch);
    }
}
