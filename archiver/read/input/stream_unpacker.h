/* Decompresses the formats of streams.h, member after member, each known by its magic. */
#ifndef PLEAT_ARCHIVER_READ_INPUT_STREAM_UNPACKER_H
#define PLEAT_ARCHIVER_READ_INPUT_STREAM_UNPACKER_H

#include "archiver/codecs/coder/coder.h"
#include "archiver/pipeline/resources.h"
#include "archiver/report/report.h"

/* Oddities that were found around the members, and do not make their content wrong. */
typedef struct stream_remarks {
    uint64_t doubtful_zeros; /* were taken for padding, but may be a member that was wiped */
    bool has_trailing_data;  /* the last member is followed by something other than zeros */
    failure unchecked;       /* why a member could not be verified, if one could not */
} stream_remarks;

void stream_remarks_report(const stream_remarks *remarks, report *log);

/* A producer of all that the members in `in` hold. */
typedef struct stream_unpacker {
    stream_producer producer;
    registry *codecs;
    resources allowed;
    input *in;
    stream_remarks remarks; /* complete once the producer has returned */
} stream_unpacker;

stream_unpacker stream_unpacker_of(registry *codecs, resources allowed, input *in);

#endif
