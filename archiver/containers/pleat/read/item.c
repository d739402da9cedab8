#include "archiver/containers/pleat/read/item.h"

#include "archiver/read/delivery.h"
#include "archiver/read/holes.h"

#include <sys/resource.h>

static bool is_small(const unpack_item *item)
{
    return request_size(&item->request) <= WHOLE_CONTENT_MAX;
}

static bool fills_holes(const unpack_item *item)
{
    return entry_is_sparse(item->request.entry) && !item->request.omits_holes;
}

bool item_is_one_run(const unpack_item *item)
{
    return item->content != NULL && item->content->count == 1 && is_small(item);
}

/* The part of the content to read. Only for a range of a large file is that not all, and then the
 * blocks' hashes stand in for the file's digest. */
static data_region wanted_part(const unpack_item *item)
{
    const uint64_t size = item->content != NULL ? item->content->size : 0;
    if (is_small(item) || fills_holes(item))
        return (data_region){0, size};
    const uint64_t end = min_u64(item->request.end, size);
    const uint64_t first = min_u64(item->request.first, end);
    return (data_region){first, end - first};
}

/* What `wanted` has of an extent that is at `position` in its content. It may be empty. */
static extent clip(extent whole, uint64_t position, data_region wanted)
{
    const uint64_t from = max_u64(position, wanted.offset);
    const uint64_t until = min_u64(position + whole.length, wanted.offset + wanted.size);
    return from < until ? (extent){whole.block, whole.offset + (uint32_t)(from - position),
                                   (uint32_t)(until - from)}
                        : (extent){0};
}

bool item_plan(item_route *route, unpack_item *item, failure *why)
{
    const data_region wanted = wanted_part(item);
    uint64_t position = 0;
    item->first_read = feed_planned_reads(&route->feed);
    for (size_t i = 0; item->content != NULL && i < item->content->count; i++) {
        const extent part = clip(item->content->extents[i], position, wanted);
        position += item->content->extents[i].length;
        item->unplanned_extents += part.length == 0 && position <= wanted.offset;
        if (part.length > 0 && !feed_plan_read(&route->feed, part, why))
            return false;
    }
    return true;
}

static bool pour(item_route *route, const unpack_item *item, sink *to, failure *why)
{
    const data_region wanted = wanted_part(item);
    uint64_t position = 0;
    for (size_t i = 0; item->content != NULL && i < item->content->count; i++) {
        const extent part = clip(item->content->extents[i], position, wanted);
        position += item->content->extents[i].length;
        if (part.length > 0 &&
            !(item->first_read == NOT_PLANNED
                  ? feed_read_unplanned(&route->feed, part, to, why)
                  : feed_read(&route->feed, item->first_read + i - item->unplanned_extents, part,
                              to, why)))
            return false;
    }
    return true;
}

bool item_check_digest(const unpack_item *item, const uint8_t digest[DIGEST_SIZE], failure *why)
{
    return check_sums(&(entry){.digest = item->digest}, 0, digest, why);
}

static bool check_content(const unpack_item *item, span content, failure *why)
{
    uint8_t digest[DIGEST_SIZE];
    digest_of(content.data, content.size, digest);
    return item_check_digest(item, digest, why);
}

static void count_progress(const item_route *route, uint64_t size)
{
    if (!route->to->counts_itself)
        report_advance(route->settings->log, size);
}

static bool take_range(item_route *route, unsigned worker, const unpack_item *item, span content,
                       failure *why)
{
    const size_t end = min_size(content.size, item->request.end);
    const size_t first = min_size(end, item->request.first);
    count_progress(route, item->request.entry->size);
    return route->to->take(route->to, worker, &item->request,
                           (span){content.data + first, end - first}, why);
}

bool item_hand_over(item_route *route, unsigned worker, const unpack_item *item, span content,
                    failure *why)
{
    if (!fills_holes(item))
        return take_range(route, worker, item, content, why);
    buffer filled = {0};
    collector gather = collector_start(&filled, item->request.entry->size);
    hole_filler filler = hole_filler_start(item->request.entry, &gather.sink);
    const bool ok = buffer_reserve(&filled, 1, why) &&
                    filler.sink.write(&filler.sink, content.data, content.size, why) &&
                    hole_filler_finish(&filler, why) &&
                    take_range(route, worker, item, span_of_buffer(&filled), why);
    buffer_free(&filled);
    return ok;
}

static bool deliver_small(item_route *route, const unpack_item *item, failure *why)
{
    const entry *described = item->request.entry;
    if (described->type == ENTRY_SYMLINK)
        return take_range(route, 0, item,
                          (span){(const uint8_t *)described->link_target, (size_t)described->size},
                          why);
    collector gather = collector_start(&route->gathered, WHOLE_CONTENT_MAX);
    return buffer_reserve(&route->gathered, 1, why) && pour(route, item, &gather.sink, why) &&
           (item->content == NULL || check_content(item, span_of_buffer(&route->gathered), why)) &&
           item_hand_over(route, 0, item, span_of_buffer(&route->gathered), why);
}

/* The digest is of the content as it is stored, so it is taken before any holes are filled. */
typedef struct hashing_sink {
    digest_state state;
    sink sink;
    sink *to;
} hashing_sink;

static bool hash_and_pass(sink *base, const uint8_t *data, size_t size, failure *why)
{
    /* In steps that are still in the cache when they are written. */
    enum { STEP = 256 << 10 };
    hashing_sink *self = (hashing_sink *)((char *)base - offsetof(hashing_sink, sink));
    for (size_t done = 0; done < size; done += STEP) {
        digest_update(&self->state, data + done, min_size(STEP, size - done));
        if (!self->to->write(self->to, data + done, min_size(STEP, size - done), why))
            return false;
    }
    return true;
}

static bool stream_content(item_route *route, const unpack_item *item, sink *to, failure *why)
{
    entry unchecked = *item->request.entry;
    entry_request request = item->request;
    unchecked.digest = NULL;
    request.entry = &unchecked;
    const data_region wanted = wanted_part(item);
    delivery trimmer;
    delivery_start(&trimmer, &request, to, route->to->counts_itself ? NULL : route->settings->log);
    trimmer.position = wanted.offset;
    hole_filler filler = hole_filler_start(&unchecked, &trimmer.sink);
    hashing_sink hasher = {.sink = {hash_and_pass},
                           .to = fills_holes(item) ? &filler.sink : &trimmer.sink};
    const bool is_whole = item->content != NULL && wanted.size == item->content->size;
    uint8_t digest[DIGEST_SIZE];
    digest_start(&hasher.state);
    if (!pour(route, item, is_whole ? &hasher.sink : hasher.to, why))
        return false;
    digest_finish(&hasher.state, digest);
    count_progress(route, unchecked.size - request_size(&request));
    return (!is_whole || item_check_digest(item, digest, why)) &&
           (!fills_holes(item) || hole_filler_finish(&filler, why));
}

bool item_deliver(item_route *route, const unpack_item *item, failure *why)
{
    if (is_small(item) || item->request.entry->type != ENTRY_FILE)
        return deliver_small(route, item, why);
    consumer *to = route->to;
    sink *out = to->open(to, 0, &item->request, why);
    if (out == NULL)
        return false;
    failure ignored;
    if (stream_content(route, item, out, why))
        return to->close(to, out, true, why);
    to->close(to, out, false, &ignored);
    return false;
}

static bool is_plain_stream(const unpack_item *item)
{
    return !is_small(item) && !fills_holes(item) && item->request.first == 0 &&
           item->request.end == UINT64_MAX;
}

/* Each open copy takes descriptors, beyond those that the number of threads allows for. */
static bool has_descriptors_to_spare(void)
{
    struct rlimit limit;
    return getrlimit(RLIMIT_NOFILE, &limit) == 0 && limit.rlim_cur >= 32 * MAX_COPIES;
}

size_t item_count_copies(unpack_item *const *items, size_t count)
{
    size_t copies = 1;
    while (copies < min_size(count, MAX_COPIES) && items[copies]->content == items[0]->content &&
           is_plain_stream(items[0]) && is_plain_stream(items[copies]))
        copies++;
    return copies > 1 && has_descriptors_to_spare() ? copies : 1;
}

/* Writes to each of several sinks, until that one fails. */
typedef struct tee_sink {
    sink sink;
    sink *to[MAX_COPIES];
    failure *outcomes;
    size_t count;
} tee_sink;

static bool write_to_each(sink *base, const uint8_t *data, size_t size, failure *why)
{
    const tee_sink *self = (const tee_sink *)base;
    bool has_any = false;
    for (size_t i = 0; i < self->count; i++) {
        failure *outcome = &self->outcomes[i];
        has_any |=
            outcome->kind == FAILURE_NONE && self->to[i]->write(self->to[i], data, size, outcome);
    }
    if (!has_any)
        *why = self->outcomes[0];
    return has_any;
}

void item_deliver_copies(item_route *route, unpack_item *const *items, size_t count,
                         failure *outcomes)
{
    consumer *to = route->to;
    tee_sink tee = {.sink = {write_to_each}, .outcomes = outcomes, .count = count};
    failure why;
    for (size_t i = 0; i < count; i++) {
        tee.to[i] = to->open(to, 0, &items[i]->request, &outcomes[i]);
        if (tee.to[i] != NULL)
            outcomes[i].kind = FAILURE_NONE;
    }
    const bool is_sound = stream_content(route, items[0], &tee.sink, &why);
    for (size_t i = 0; i < count; i++) {
        if (!is_sound && outcomes[i].kind == FAILURE_NONE)
            outcomes[i] = why;
        const bool is_whole = outcomes[i].kind == FAILURE_NONE;
        failure closing;
        if (tee.to[i] != NULL && !to->close(to, tee.to[i], is_whole, &closing) && is_whole)
            outcomes[i] = closing;
        count_progress(route, i > 0 && is_whole ? items[i]->request.entry->size : 0);
    }
}
