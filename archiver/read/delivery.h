/* The last stretch, which all formats share: content is counted and checked on its way to the
 * consumer, and each entry's outcome is reported. */
#ifndef PLEAT_ARCHIVER_READ_DELIVERY_H
#define PLEAT_ARCHIVER_READ_DELIVERY_H

#include "archiver/read/consumer.h"
#include "archiver/read/settings.h"
#include "formats/base/digest.h"

/* A sink that passes on the bytes that a request asks for, and stops at the size allowed. */
typedef struct delivery {
    digest_state digest;
    sink sink;
    const entry_request *request;
    sink *to;
    report *log; /* NULL where progress is counted elsewhere */
    uint64_t first;
    uint64_t position;
    uint64_t limit;
    uint32_t crc32;
} delivery;

void delivery_start(delivery *route, const entry_request *request, sink *to, report *log);
bool delivery_check(delivery *route, failure *why);

/* Writes the part of `content`, which starts at `position`, that lies from `first` to `end`. */
bool deliver_range(sink *to, span content, uint64_t position, uint64_t first, uint64_t end,
                   failure *why);
/* Checks whole content, and gives it to the consumer. */
bool deliver_whole(consumer *to, unsigned worker, const entry_request *request, span content,
                   failure *why);
/* The same where the caller has the content's digest, which is read only if the entry has one. */
bool deliver_hashed(consumer *to, unsigned worker, const entry_request *request, span content,
                    const uint8_t *digest, failure *why);
bool check_sums(const entry *described, uint32_t crc32, const uint8_t *digest, failure *why);

/* A sink that fills a buffer, up to the size of an entry. */
typedef struct collector {
    sink sink;
    buffer *into;
    uint64_t limit;
} collector;

collector collector_start(buffer *into, uint64_t limit);
/* The same behind what the buffer already holds. */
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

bool check_limits(const unpack_settings *settings, uint64_t entries, uint64_t size, failure *why);

/* Reports how an entry ended. Returns false, and reports nothing, if that ends the whole run. */
bool report_outcome(const unpack_settings *settings, consumer *to, const entry *described,
                    const failure *outcome);

#endif
