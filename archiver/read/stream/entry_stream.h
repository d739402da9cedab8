/* The entries of an archive that has no index, and so is read from start to end. */
#ifndef PLEAT_ARCHIVER_READ_STREAM_ENTRY_STREAM_H
#define PLEAT_ARCHIVER_READ_STREAM_ENTRY_STREAM_H

#include "archiver/read/input/archive_input.h"

typedef struct entry_stream entry_stream;

struct entry_stream {
    /* The entry is valid until the next call, and NULL at the end. */
    bool (*next)(entry_stream *self, const entry **next, failure *why);
    /* Of a sparse entry it gives only the data regions, back to back. */
    bool (*read_content)(entry_stream *self, sink *to, failure *why);
    /* Optional. After the last entry: fails if damage was skipped on the way. */
    bool (*finish)(entry_stream *self, failure *why);
    void (*close)(entry_stream *self);
    bool is_one_file; /* so the checksum of a compressed stream is that entry's own */
    bool hides_names; /* its headers are encrypted */
};

/* Returns NULL on failure. */
typedef entry_stream *entry_stream_opener(archive_input *from, failure *why);

#endif
