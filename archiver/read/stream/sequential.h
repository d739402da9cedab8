/* Drives a consumer from an archive that can only be read from start to end. */
#ifndef PLEAT_ARCHIVER_READ_STREAM_SEQUENTIAL_H
#define PLEAT_ARCHIVER_READ_STREAM_SEQUENTIAL_H

#include "archiver/read/consumer.h"
#include "archiver/read/settings.h"
#include "archiver/read/stream/entry_stream.h"

typedef struct sequential_archive {
    archive_input *in;
    entry_stream *entries;
    entry_stream_opener *open; /* for a second reading */
} sequential_archive;

bool unpack_sequential(const sequential_archive *from, const unpack_settings *settings,
                       consumer *to, failure *why);
/* After the last entry: fails unless the archive ended as it should, and nothing was skipped. */
bool sequential_check_end(const sequential_archive *from, failure *why);

#endif
