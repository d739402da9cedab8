/* Plays the host's part for a stream decoder. */
#ifndef PLEAT_CONFORMANCE_FEED_H
#define PLEAT_CONFORMANCE_FEED_H

#include "archiver/conformance/rig.h"

typedef struct feed {
    buffer input;        /* the stream, and perhaps more */
    uint64_t coded_size; /* these three as in pleat_io */
    uint64_t raw_size;
    uint32_t zip_flags;
    size_t at_hand;      /* before the first refill */
    size_t output_limit; /* write() fails beyond it */
    bool refill_fails;
    bool offers_parts; /* through fetch_part(), as a host with several threads does */
    size_t consumed;   /* set where the decoder succeeds */
} feed;

/* A ZIP entry of known sizes, with nothing at hand yet. */
feed feed_entry(buffer coded, size_t raw_size);

pleat_status rig_decode_stream(rig *test, feed *source, buffer *raw);

#endif
