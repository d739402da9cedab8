#include "archiver/read/delivery.h"

#include <inttypes.h>

static bool fail_too_long(failure *why)
{
    return fail(why, FAILURE_DAMAGED, "damaged or hostile: it holds more than its declared size");
}

static bool check_size(const entry_request *request, uint64_t size, failure *why)
{
    const uint64_t declared = request_size(request);
    return size == declared || declared == SIZE_UNKNOWN ||
           fail(why, FAILURE_DAMAGED,
                "damaged: it holds %" PRIu64 " bytes, and its declared size is %" PRIu64, size,
                declared);
}

bool deliver_range(sink *to, span content, uint64_t position, uint64_t first, uint64_t end,
                   failure *why)
{
    const uint64_t from = max_u64(position, first);
    const uint64_t until = min_u64(position + content.size, end);
    return from >= until || to->write(to, content.data + (from - position), until - from, why);
}

static bool pass_on(sink *self, const uint8_t *data, size_t size, failure *why)
{
    delivery *route = (delivery *)self;
    const uint64_t position = route->sums.size;
    if (size > route->limit - position)
        return route->request->entry->size != SIZE_UNKNOWN
                   ? fail_too_long(why)
                   : fail_with_remedy(why, FAILURE_LIMIT, REMEDY_HIGHER_SIZE_LIMIT,
                                      "stopped: the content is larger than is allowed");
    running_sums_add(&route->sums, (span){data, size});
    if (route->run != NULL)
        run_advance(route->run, size);
    return deliver_range(route->to, (span){data, size}, position, route->first, route->request->end,
                         why);
}

void delivery_start(delivery *route, const entry_request *request, sink *to, const unpack_run *run)
{
    *route = (delivery){.sink = {pass_on},
                        .request = request,
                        .to = to,
                        .run = run,
                        .first = request->first,
                        .limit = request_size(request)};
    running_sums_start(&route->sums, checksums_of(request->entry));
}

bool delivery_check(delivery *route, failure *why)
{
    const uint64_t size = route->sums.size;
    const uint64_t declared = route->request->entry->size;
    /* Where more than the declared size was allowed, it may be short by multiples of 2^32. */
    const bool has_wrapped = size > declared && (uint32_t)(size - declared) == 0;
    return (has_wrapped || check_size(route->request, size, why)) &&
           running_sums_check(&route->sums, why);
}

bool deliver_checked(const unpack_run *run, unsigned worker, const entry_request *request,
                     span content, failure *why)
{
    const size_t end = min_size(content.size, request->end);
    const size_t first = min_size(end, request->first);
    run_advance(run, request->entry->size);
    return run->to->take == NULL ||
           run->to->take(run->to, worker, request, (span){content.data + first, end - first}, why);
}

bool check_whole(const entry_request *request, span content, const uint8_t *digest, failure *why)
{
    uint8_t computed[DIGEST_SIZE] = {0};
    if (digest == NULL && request->entry->digest != NULL)
        digest_of(content.data, content.size, computed);
    return check_size(request, content.size, why) &&
           checksums_match_content(checksums_of(request->entry), content,
                                   digest != NULL ? digest : computed, why);
}

static bool collect(sink *self, const uint8_t *data, size_t size, failure *why)
{
    const collector *gather = (const collector *)self;
    return size <= gather->limit - gather->into->size ? buffer_append(gather->into, data, size, why)
                                                      : fail_too_long(why);
}

collector collector_append(buffer *into, uint64_t limit)
{
    return (collector){{collect}, into, into->size + min_u64(limit, UINT64_MAX - into->size)};
}

collector collector_start(buffer *into, uint64_t limit)
{
    into->size = 0;
    return collector_append(into, limit);
}
