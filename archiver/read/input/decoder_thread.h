/* A stream_producer as a source. A stream codec pushes its output while a container's reader pulls
 * its input, so the codec gets a thread of its own, and hands over one buffer at a time. */
#ifndef PLEAT_ARCHIVER_READ_INPUT_DECODER_THREAD_H
#define PLEAT_ARCHIVER_READ_INPUT_DECODER_THREAD_H

#include "archiver/pipeline/resources.h"
#include "archiver/read/input/stream_unpacker.h"

#include <pthread.h>

typedef enum decoder_thread_state {
    DECODER_FILLING,
    DECODER_FULL,
    DECODER_ENDED,
    DECODER_CLOSED
} decoder_thread_state;

typedef struct decoder_thread {
    source source; /* gives the reader what the producer has written */
    sink sink;     /* takes the producer's output */
    stream_producer *producer;
    resources allowed;
    pthread_t thread;
    bool is_running;
    buffer filling; /* the producer appends to it */
    buffer reading; /* the reader takes from it */
    size_t read;    /* how many bytes of `reading` have been taken */

    pthread_mutex_t lock; /* guards all below, and the swap of the buffers */
    pthread_cond_t changed;
    decoder_thread_state state;
    bool reader_waits;
    failure outcome; /* of the producer, once it has returned */
} decoder_thread;

/* Starts the producer on a new thread. The struct must not move. */
bool decoder_thread_run(decoder_thread *decoder, stream_producer *producer, resources allowed,
                        failure *why);
/* Runs the producer on another thread, if one can be had, while this one writes its output. */
bool decoder_thread_pour(stream_producer *producer, resources allowed, sink *to, failure *why);
/* Points an input at the source, and lets it take whole buffers without a copy. */
void decoder_thread_attach(decoder_thread *decoder, input *reader);
/* Does nothing to a zeroed struct. */
void decoder_thread_stop(decoder_thread *decoder);

#endif
