/* The threads that unwrap segments, and their memory. The queues of all depths share them. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_UNWRAP_SEGMENT_WORKERS_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_UNWRAP_SEGMENT_WORKERS_H

#include "archiver/containers/pleat/unwrap/segment_job.h"
#include "archiver/pipeline/pipeline.h"
#include "archiver/pipeline/resources.h"

/* Set the first field, and zero the rest. The struct must not move. */
typedef struct segment_workers {
    resources allowed;
    pipeline *line; /* NULL until it is started */
    block_coders coders;
    uint64_t submitted; /* counts the jobs */
    halt stop;
} segment_workers;

/* Does nothing the second time. Afterwards the calling thread may use the first coder. */
bool segment_workers_start(segment_workers *self, const installed_unwrapper *first, failure *why);
/* Waits for the jobs that are running, and drops the others. */
void segment_workers_free(segment_workers *self);

/* Returns the job's number. The job must stay in place until it has been waited for. */
uint64_t segment_workers_submit(segment_workers *self, segment_job *job);
/* Works until the job of this number is done. */
bool segment_workers_wait(segment_workers *self, uint64_t number, failure *why);

/* Gives back the coders' memory. Every job must have been waited for. */
void segment_workers_rest(segment_workers *self);

#endif
