#include "archiver/read/delivery.h"

#include "archiver/names/numbers.h"
#include "formats/base/crc32.h"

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

bool check_sums(const entry *described, uint32_t crc32, const uint8_t *digest, failure *why)
{
    if (described->has_crc32 && crc32 != described->crc32)
        return fail(why, FAILURE_DAMAGED, "damaged: the content fails its CRC-32 check");
    if (described->digest != NULL && memcmp(digest, described->digest, DIGEST_SIZE) != 0)
        return fail(why, FAILURE_DAMAGED, "damaged: the content fails its BLAKE2b digest check");
    return true;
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
    delivery *route = (delivery *)((char *)self - offsetof(delivery, sink));
    const entry *described = route->request->entry;
    if (size > route->limit - route->position)
        return described->size != SIZE_UNKNOWN
                   ? fail_too_long(why)
                   : fail_with_remedy(why, FAILURE_LIMIT, REMEDY_HIGHER_SIZE_LIMIT,
                                      "stopped: the content is larger than is allowed");
    if (described->has_crc32)
        route->crc32 = crc32_update(route->crc32, data, size);
    if (described->digest != NULL)
        digest_update(&route->digest, data, size);
    if (route->log != NULL)
        report_advance(route->log, size);
    route->position += size;
    return deliver_range(route->to, (span){data, size}, route->position - size, route->first,
                         route->request->end, why);
}

void delivery_start(delivery *route, const entry_request *request, sink *to, report *log)
{
    *route = (delivery){.sink = {pass_on},
                        .request = request,
                        .to = to,
                        .log = log,
                        .first = request->first,
                        .limit = request_size(request)};
    digest_start(&route->digest);
}

bool delivery_check(delivery *route, failure *why)
{
    const entry *described = route->request->entry;
    uint8_t digest[DIGEST_SIZE];
    digest_finish(&route->digest, digest);
    /* Where more than the declared size was allowed, that size may be short by multiples of 2^32.
     */
    const bool has_wrapped =
        route->position > described->size && (uint32_t)(route->position - described->size) == 0;
    return (has_wrapped || check_size(route->request, route->position, why)) &&
           check_sums(described, route->crc32, digest, why);
}

bool deliver_hashed(consumer *to, unsigned worker, const entry_request *request, span content,
                    const uint8_t *digest, failure *why)
{
    const entry *described = request->entry;
    const uint32_t crc32 = described->has_crc32 ? crc32_update(0, content.data, content.size) : 0;
    if (!check_size(request, content.size, why) || !check_sums(described, crc32, digest, why))
        return false;
    const size_t end = min_size(content.size, request->end);
    const size_t first = min_size(end, request->first);
    return to->take(to, worker, request, (span){content.data + first, end - first}, why);
}

bool deliver_whole(consumer *to, unsigned worker, const entry_request *request, span content,
                   failure *why)
{
    uint8_t digest[DIGEST_SIZE] = {0};
    if (request->entry->digest != NULL)
        digest_of(content.data, content.size, digest);
    return deliver_hashed(to, worker, request, content, digest, why);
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

bool check_limits(const unpack_settings *settings, uint64_t entries, uint64_t size, failure *why)
{
    if (entries > settings->max_entries)
        return fail_with_remedy(why, FAILURE_LIMIT, REMEDY_HIGHER_ENTRY_LIMIT,
                                "refused: it has more than the %s allowed",
                                format_entries(settings->max_entries).text);
    return size <= settings->max_size ||
           fail_with_remedy(why, FAILURE_LIMIT, REMEDY_HIGHER_SIZE_LIMIT,
                            "refused: it unpacks to more than the %s allowed",
                            format_size(settings->max_size).text);
}

bool report_outcome(const unpack_settings *settings, consumer *to, const entry *described,
                    const failure *outcome)
{
    if (failure_ends_run(outcome))
        return false;
    if (to->finished != NULL)
        to->finished(to, described, outcome);
    if (outcome->kind != FAILURE_NONE || !to->counts_itself)
        report_entry(settings->log, described, outcome);
    return true;
}
