/* Writes an entry's content to a new file. Of a sparse entry it takes only the data regions, back
 * to back, and leaves the holes between them. */
#ifndef PLEAT_ARCHIVER_CONTENT_SINK_H
#define PLEAT_ARCHIVER_CONTENT_SINK_H

#include "archiver/read/consumer.h"

typedef struct content_sink {
    sink sink;
    int fd;
    const entry *sparse; /* NULL for an ordinary file */
    size_t next_region;
    uint64_t left_in_region;
} content_sink;

content_sink content_sink_of(int fd, const entry_request *request);
/* Adds the hole at the end, if there is one. */
bool content_sink_finish(const content_sink *to, failure *why);

#endif
