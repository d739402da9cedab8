/* Unwraps segments on every core, and hands them on in order, on the calling thread.
 *
 * When a segment is handed on depends only on the sizes of those that follow it. So the archive's
 * bytes do not depend on the threads, though other content is stored meanwhile. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_UNWRAP_SEGMENT_QUEUE_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_UNWRAP_SEGMENT_QUEUE_H

#include "archiver/containers/pleat/unwrap/segment_job.h"
#include "archiver/pipeline/pipeline.h"
#include "archiver/pipeline/resources.h"

typedef struct segment_receiver {
    bool (*take)(struct segment_receiver *self, const segment_job *done, failure *why);
} segment_receiver;

enum { WAITING_SEGMENTS = 256 };

/* Set the first two fields, and zero the rest. The struct must not move. */
typedef struct segment_queue {
    segment_receiver *receiver;
    resources allowed;
    pipeline *line; /* NULL until it is started */
    block_coders workers;
    segment_job *waiting[WAITING_SEGMENTS]; /* a ring */
    size_t oldest;
    size_t count;
    uint64_t memory; /* that they take */
    halt stop;
} segment_queue;

/* Does nothing the second time. Afterwards the calling thread may use the first worker. */
bool segment_queue_start(segment_queue *self, const installed_unwrapper *first, failure *why);
void segment_queue_free(segment_queue *self);

/* Copies `raw`, and the name and the plan to which the job points. */
bool segment_queue_add(segment_queue *self, segment_job job, span raw, failure *why);
/* Hands on all that waits, and gives back the workers' memory. */
bool segment_queue_drain(segment_queue *self, failure *why);

#endif
