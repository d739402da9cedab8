/* Unwraps segments on every core, and hands them on in order, on the calling thread.
 *
 * When a segment is handed on depends only on the sizes of those that follow it. So the archive's
 * bytes do not depend on the threads, though other content is stored meanwhile. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_UNWRAP_SEGMENT_QUEUE_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_UNWRAP_SEGMENT_QUEUE_H

#include "archiver/containers/pleat/unwrap/segment_workers.h"

typedef struct segment_receiver {
    bool (*take)(struct segment_receiver *self, const segment_job *done, failure *why);
} segment_receiver;

enum { WAITING_SEGMENTS = 256 };

typedef struct waiting_segment {
    segment_job job;
    uint64_t number; /* by which the workers know it */
} waiting_segment;

/* Set the first two fields, and zero the rest. */
typedef struct segment_queue {
    segment_receiver *receiver;
    segment_workers *workers;
    waiting_segment *waiting; /* a ring of WAITING_SEGMENTS; NULL until the queue is started */
    size_t oldest;
    size_t count;
    uint64_t memory; /* that they take */
} segment_queue;

/* Also starts the workers. Does nothing the second time. */
bool segment_queue_start(segment_queue *self, const installed_unwrapper *first, failure *why);
/* The workers must have been freed. */
void segment_queue_free(segment_queue *self);

/* Copies `raw`, and the name and the plan to which the job points. */
bool segment_queue_add(segment_queue *self, segment_job job, span raw, failure *why);
/* Hands on all that waits. */
bool segment_queue_drain(segment_queue *self, failure *why);

#endif
