/* A resumable filter on a stream of any length, for formats in which one filter runs across all of
 * a codec's output or input. What is written to `sink` goes on to `to`, filtered. */
#ifndef PLEAT_ARCHIVER_CODECS_CODER_FILTER_STREAM_H
#define PLEAT_ARCHIVER_CODECS_CODER_FILTER_STREAM_H

#include "archiver/codecs/coder/coder.h"
#include "archiver/codecs/registry/invoke.h"

typedef struct filter_stream {
    sink sink;
    sink *to;
    const installed_filter *filter;
    filter_direction direction;
    int64_t
        options[CODEC_MAX_OPTIONS]; /* may be set, within their ranges, before the first write */
    pleat_cursor cursor;            /* its position may be set then too, for a start offset */
    buffer pending;
    coder coder; /* separate, since the codec that writes here is still using the thread's */
} filter_stream;

/* Starts with the default options. Free it whatever the result. */
bool filter_stream_start(filter_stream *self, const installed_filter *filter,
                         filter_direction direction, uint64_t memory_limit, sink *to, failure *why);
/* Passes on the last bytes, which the filter was holding back. */
bool filter_stream_finish(filter_stream *self, failure *why);
void filter_stream_free(filter_stream *self);

#endif
