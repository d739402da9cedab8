/* The one way in which pleat uses several cores.
 *
 * Jobs go round a ring of slots, and each passes the same stages. Any number of jobs may be in a
 * parallel stage, while an ordered stage takes them one at a time, as they were submitted. No
 * thread belongs to a stage: each takes the oldest job that can move. That includes the thread
 * that submits, whenever the ring is full, so N threads keep N cores busy and one thread needs no
 * other. The ring bounds memory, and a slot keeps its buffers from one job to the next. */
#ifndef PLEAT_ARCHIVER_PIPELINE_H
#define PLEAT_ARCHIVER_PIPELINE_H

#include "formats/base/failure.h"

#include <pthread.h>
#include <stddef.h>
#include <stdint.h>

enum { MAX_STAGES = 3 };
/* The guard is wide, so that a large frame in a plugin does not step over it into other memory. */
enum { WORKER_STACK_SIZE = 2 << 20, WORKER_STACK_GUARD = 1 << 20 };

/* Starts a thread with a worker's stack and guard. */
bool worker_thread_create(pthread_t *thread, void *(*run)(void *argument), void *argument);

typedef struct stage {
    /* `worker` is below the thread count, and 0 for the thread that submits. */
    void (*run)(void *context, void *job, unsigned worker);
    bool is_ordered;
} stage;

typedef struct pipeline_plan {
    stage stages[MAX_STAGES]; /* the unused ones are zero */
    void *context;
    unsigned threads;
    unsigned slots;
    size_t job_size;             /* a job starts out zeroed */
    void (*free_job)(void *job); /* optional */
} pipeline_plan;

typedef struct pipeline pipeline;

pipeline *pipeline_start(const pipeline_plan *plan, failure *why);
/* The job to fill in next. It is the same one until it is submitted. */
void *pipeline_claim(pipeline *line);
void pipeline_submit(pipeline *line);
/* Returns when all jobs but the newest `unfinished` have passed every stage. */
void pipeline_work_until_at_most(pipeline *line, uint64_t unfinished);
/* Returns when every job has passed every stage. */
void pipeline_drain(pipeline *line);
/* Drains and frees the pipeline. Takes NULL too. */
void pipeline_stop(pipeline *line);

#endif
