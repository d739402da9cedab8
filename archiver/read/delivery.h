/* The last stretch of an entry's content: it is checked, counted and cut to the range that the
 * consumer has asked for. */
#ifndef PLEAT_ARCHIVER_READ_DELIVERY_H
#define PLEAT_ARCHIVER_READ_DELIVERY_H

#include "archiver/read/checksums.h"
#include "archiver/read/run.h"

/* A sink for large content. It stops at the size allowed, and passes on the requested range. */
typedef struct delivery {
    sink sink;
    const entry_request *request;
    sink *to;
    const unpack_run *run; /* NULL where progress is counted elsewhere */
    uint64_t first;
    uint64_t limit;
    running_sums sums;
} delivery;

void delivery_start(delivery *route, const entry_request *request, sink *to, const unpack_run *run);
/* After the last byte: checks the content's size and sums. */
bool delivery_check(delivery *route, failure *why);

/* Writes the part of `content`, which starts at `position`, that lies from `first` to `end`. */
bool deliver_range(sink *to, span content, uint64_t position, uint64_t first, uint64_t end,
                   failure *why);

/* Checks small content against its entry. `digest` is the content's, or NULL to compute it here. */
bool check_whole(const entry_request *request, span content, const uint8_t *digest, failure *why);
/* Gives the consumer small content that has passed its checks. */
bool deliver_checked(const unpack_run *run, unsigned worker, const entry_request *request,
                     span content, failure *why);

/* A sink that fills a buffer, up to the size of an entry. */
typedef struct collector {
    sink sink;
    buffer *into;
    uint64_t limit;
} collector;

/* Replaces what the buffer holds. */
collector collector_start(buffer *into, uint64_t limit);
/* Adds up to `limit` bytes to what the buffer holds. */
collector collector_append(buffer *into, uint64_t limit);

static inline entry_request request_for(const entry *described)
{
    return (entry_request){.entry = described, .end = UINT64_MAX};
}

/* How many bytes the reader is to deliver: fewer than the entry's size if holes are left out. */
static inline uint64_t request_size(const entry_request *request)
{
    return request->omits_holes ? entry_data_size(request->entry) : request->entry->size;
}

#endif
