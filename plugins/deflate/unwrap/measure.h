/* Inflates a stream only to see how far it goes, or where a portion of it should end. */
#ifndef PLEAT_DEFLATE_UNWRAP_MEASURE_H
#define PLEAT_DEFLATE_UNWRAP_MEASURE_H

#include "plugins/deflate/unwrap/plan.h"
#include "plugins/deflate/unwrap/steps.h"

typedef enum stream_outcome { STREAM_ENDS, STREAM_GOES_ON, STREAM_IS_BROKEN } stream_outcome;

typedef struct stream_task {
    const uint8_t *coded;
    size_t coded_size;
    bool has_all;  /* the stream cannot go on beyond those bytes */
    size_t enough; /* the first end of a block after so much plain text ends the portion */
    size_t room;   /* for plain text */
} stream_task;

typedef struct stream_extent {
    stream_outcome outcome;
    size_t end_bit;
    size_t plain_size;
    size_t stored_size; /* how much of the plain text is in stored blocks */
} stream_extent;

/* The workspace's text has the history, and gets the plain text after it. If the stream goes on,
 * `place` is moved to the portion's end, but for its `history`. */
stream_extent measure_stream(const pleat_call *call, stream_task task, resumption *place);

#endif
