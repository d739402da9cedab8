/* Decompresses .gz, .bz2, .Z, .xz and .zst, member after member, each known by its magic. */
#ifndef PLEAT_ARCHIVER_READ_INPUT_STREAM_UNPACKER_H
#define PLEAT_ARCHIVER_READ_INPUT_STREAM_UNPACKER_H

#include "archiver/codecs/coder/coder.h"
#include "archiver/pipeline/resources.h"
#include "archiver/report/report.h"

/* What was found around the members, and leaves their content standing. */
typedef struct stream_remarks {
    uint64_t doubtful_zeros;
    bool has_trailing_data; /* that is neither a member nor zeros */
    failure unchecked;      /* why a member could not be verified, if one could not */
} stream_remarks;

bool unpack_streams(registry *codecs, resources allowed, input *in, sink *to,
                    stream_remarks *remarks, failure *why);
void stream_remarks_report(const stream_remarks *remarks, report *log);

#endif
