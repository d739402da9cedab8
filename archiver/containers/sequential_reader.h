/* The reader of any container that has no index, and so is no more than an entry_stream. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_SEQUENTIAL_READER_H
#define PLEAT_ARCHIVER_CONTAINERS_SEQUENTIAL_READER_H

#include "archiver/containers/container.h"
#include "archiver/read/stream/sequential.h"

typedef struct sequential_reader {
    archive_reader base;
    sequential_archive archive;
} sequential_reader;

extern const reader_calls sequential_reader_calls;

/* For a container with more state. `size` is that of the container's own reader, which begins with
 * a sequential_reader. */
archive_reader *sequential_reader_open(size_t size, archive_input *in, entry_stream_opener *open,
                                       failure *why);
bool sequential_reader_unpack(archive_reader *self, const unpack_settings *settings, consumer *to,
                              failure *why);
bool sequential_reader_is_whole(archive_reader *self);
void sequential_reader_close(archive_reader *self);

#endif
