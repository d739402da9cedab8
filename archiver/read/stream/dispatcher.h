/* Hands entries that are read one after another to a consumer. Small ones are copied into batches,
 * so that the consumer can write files on every core while the reading goes on. */
#ifndef PLEAT_ARCHIVER_READ_STREAM_DISPATCHER_H
#define PLEAT_ARCHIVER_READ_STREAM_DISPATCHER_H

#include "archiver/pipeline/pipeline.h"
#include "archiver/read/delivery.h"
#include "archiver/read/stream/entry_stream.h"

typedef struct dispatcher {
    unpack_run run;
    pipeline *line;
    struct dispatch_batch *batch;
    bool is_parallel;
    failure latest; /* the outcome of the latest entry's reading */
    failure lack;   /* the latest FAILURE_UNSUPPORTED that was reported in full */
} dispatcher;

/* The struct must not move. Stop it whatever the result. */
bool dispatcher_start(dispatcher *self, const unpack_settings *settings, consumer *to,
                      failure *why);
/* Each of these returns false only when the whole run has to end. */
/* Asks the consumer. The verdict is never ADMIT_LATER, and a refusal has been reported. */
bool dispatcher_admit(dispatcher *self, entry_request *request, admission *verdict, failure *why);
/* Reads an admitted entry's content at the stream's position. A hard link needs no stream. */
bool dispatcher_deliver(dispatcher *self, const entry_request *request, entry_stream *from,
                        failure *why);
bool dispatcher_report(dispatcher *self, const entry *described, const failure *outcome,
                       failure *why);
/* Returns when the consumer has finished every entry so far. */
bool dispatcher_drain(dispatcher *self, failure *why);
void dispatcher_stop(dispatcher *self);

#endif
