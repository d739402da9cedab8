/* A second reading of an archive that has no index, to fetch entries that the first has passed.
 *
 * It stays where it is between requests, and keeps the latest content unless that is large. So it
 * starts over only for an entry that lies behind it. */
#ifndef PLEAT_ARCHIVER_READ_STREAM_REREADING_H
#define PLEAT_ARCHIVER_READ_STREAM_REREADING_H

#include "archiver/read/stream/entry_stream.h"

typedef enum content_state { CONTENT_UNREAD, CONTENT_KEPT, CONTENT_GONE } content_state;

typedef struct rereading {
    entry_stream stream; /* only its read_content() works, for the latest entry that was fetched */
    const archive_input *first;
    entry_stream_opener *open;
    archive_input in;
    entry_stream *entries;
    const entry *current;
    uint64_t count; /* of the entries that it has met */
    content_state state;
    buffer content;
    failure obstacle; /* why it could not go further */
} rereading;

/* It reads nothing yet. The struct must not move once it has. */
rereading rereading_of(const archive_input *first, entry_stream_opener *open);
/* The entry of that number, counted from 0, which lasts until the next call; or NULL. */
const entry *rereading_fetch(rereading *self, uint64_t number);
/* Frees all that it holds. A later fetch starts over. */
void rereading_stop(rereading *self);

#endif
