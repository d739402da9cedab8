/* Records what each job costs, in the file that PLEAT_TRACE names. Without it, nothing is done.
 *
 * tests/bench/replay.py reads the record, to say how fast more cores would be. Each line has an
 * event, a thread, the processor time in nanoseconds that this thread has used since its line
 * before, and then the numbers that the event has. */
#ifndef PLEAT_ARCHIVER_PIPELINE_TRACE_H
#define PLEAT_ARCHIVER_PIPELINE_TRACE_H

#include <stdint.h>

typedef enum trace_event {
    TRACE_START,    /* a pipeline, and its threads */
    TRACE_SUBMIT,   /* a pipeline, and the job */
    TRACE_WAIT,     /* a pipeline, and how many of its jobs must be finished */
    TRACE_IDLE,     /* the time went into finding a job, or waiting for one */
    TRACE_PARALLEL, /* a pipeline, and the job that has passed its next stage */
    TRACE_ORDERED,  /* like TRACE_PARALLEL, for an ordered stage */
    TRACE_END       /* of a thread that is no worker */
} trace_event;

/* Call it before there is a second thread. */
void trace_setup(void);
void trace_note(trace_event event, const void *line, uint64_t number);

#endif
