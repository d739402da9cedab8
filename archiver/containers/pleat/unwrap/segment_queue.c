#include "archiver/containers/pleat/unwrap/segment_queue.h"

#include "archiver/containers/pleat/unwrap/recognition.h"

#include <stdlib.h>

bool segment_queue_start(segment_queue *self, const installed_unwrapper *first, failure *why)
{
    if (self->waiting == NULL)
        self->waiting = calloc(WAITING_SEGMENTS, sizeof *self->waiting);
    return (self->waiting != NULL || fail_memory(why)) &&
           segment_workers_start(self->workers, first, why);
}

void segment_queue_free(segment_queue *self)
{
    for (size_t i = 0; self->waiting != NULL && i < WAITING_SEGMENTS; i++)
        segment_job_clear(&self->waiting[i].job);
    free(self->waiting);
}

static uint64_t memory_of(const segment_job *job)
{
    return job->raw.size + job->cut.room;
}

static bool hand_on_oldest(segment_queue *self, failure *why)
{
    waiting_segment *oldest = &self->waiting[self->oldest++ % WAITING_SEGMENTS];
    segment_job *job = &oldest->job;
    self->count--;
    self->memory -= memory_of(job);
    const bool ok = segment_workers_wait(self->workers, oldest->number, why) &&
                    self->receiver->take(self->receiver, job, why);
    segment_job_clear(job);
    return ok;
}

bool segment_queue_add(segment_queue *self, segment_job job, span raw, failure *why)
{
    waiting_segment *newest = &self->waiting[(self->oldest + self->count) % WAITING_SEGMENTS];
    segment_job *added = &newest->job;
    *added = job;
    if (!buffer_append_text(&added->name, job.file.name, strlen(job.file.name), why) ||
        !buffer_append(&added->plan, job.cut.plan.data, job.cut.plan.size, why) ||
        !buffer_append(&added->raw, raw.data, raw.size, why))
        return false;
    added->file.name = (const char *)added->name.data;
    added->cut.plan = span_of_buffer(&added->plan);
    self->count++;
    self->memory += memory_of(added);
    newest->number = segment_workers_submit(self->workers, added);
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
    return true;
}
