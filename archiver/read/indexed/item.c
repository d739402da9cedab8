#include "archiver/read/indexed/item.h"

#include "archiver/read/holes.h"

#include <sys/resource.h>

/* BLAKE2b is faster on several small contents at once than on one after another. */
enum { BATCH_CONTENTS = 64 };
/* Copies of a large file are written side by side, so that nothing has to be retained for them. */
enum { MAX_COPIES = 8 };

static bool is_small(const unpack_item *item)
{
    return request_size(&item->request) <= WHOLE_CONTENT_MAX;
}

static bool fills_holes(const unpack_item *item)
{
    return entry_is_sparse(item->request.entry) && !item->request.omits_holes;
}

data_region item_range(const unpack_item *item)
{
    const uint64_t size = item->content->size;
    if (is_small(item) || fills_holes(item) || item->content->check != CHECK_UNITS)
        return (data_region){0, size};
    const uint64_t end = min_u64(item->request.end, size);
    const uint64_t first = min_u64(item->request.first, end);
    return (data_region){first, end - first};
}

/* Items of the same kind can share a pass over their content, unless that is PASS_ALONE. */
typedef enum pass_kind { PASS_SMALL, PASS_ONLY_CHECK, PASS_ALL_DATA, PASS_ALONE } pass_kind;

static pass_kind pass_for(const unpack_item *item)
{
    if (is_small(item))
        return PASS_SMALL;
    if (fills_holes(item) || item->request.first > 0 || item->request.end < UINT64_MAX)
        return PASS_ALONE;
    return item->request.needs_only_check ? PASS_ONLY_CHECK : PASS_ALL_DATA;
}

/* Each open copy takes descriptors, beyond those that the number of threads allows for. */
size_t item_most_copies(unsigned threads)
{
    struct rlimit limit;
    return getrlimit(RLIMIT_NOFILE, &limit) == 0 &&
                   limit.rlim_cur >= 4 * MAX_COPIES * ((rlim_t)threads + 7)
               ? MAX_COPIES
               : 1;
}

size_t item_count_copies(const item_worker *worker, unpack_item *const *items, size_t count)
{
    const pass_kind kind = pass_for(items[0]);
    const size_t most = kind == PASS_ALONE      ? 1
                        : kind == PASS_ALL_DATA ? min_size(count, worker->most_copies)
                                                : count;
    size_t copies = 1;
    while (copies < most && items[copies]->content == items[0]->content &&
           pass_for(items[copies]) == kind)
        copies++;
    return copies;
}

void item_finish(unpack_run *run, unpack_item *item, const failure *outcome)
{
    failure why;
    if (outcome != NULL && !run_survives(run, item->request.entry, outcome))
        return;
    if (outcome != NULL && (item->outcome = NEW(failure, &why)) == NULL) {
        halt_raise(&run->stop, &why);
        return;
    }
    if (outcome != NULL)
        *item->outcome = *outcome;
    item->state = ITEM_FINISHED;
}

/* Fails if the read that has just given a sound content also met a fault at its unit's end. That
 * fault is reported with the unit's last file, which is delivered all the same. */
static bool check_unit_end(const item_worker *worker, const mapped_content *content, failure *why)
{
    return reader_check_unit_end(&worker->reader, why) || blame_password(content->password, why);
}

/* All of a small content, which stays valid until the worker's next read. */
static bool fetch(item_worker *worker, const mapped_content *content, span *bytes, failure *why)
{
    worker->reader.end_fault = NULL;
    if (reader_peek(&worker->reader, content, bytes))
        return true;
    if (worker->gathered_from != content) {
        collector gather = collector_start(&worker->gathered, content->size);
        worker->gathered_from = NULL;
        if (!buffer_reserve(&worker->gathered, (size_t)content->size, why) ||
            !reader_pour(&worker->reader, content, (data_region){0, content->size}, NULL,
                         &gather.sink, why))
            return false;
        worker->gathered_from = content;
    }
    *bytes = span_of_buffer(&worker->gathered);
    return true;
}

static bool hand_over(const item_worker *worker, const unpack_item *item, span data, failure *why)
{
    const entry *described = item->request.entry;
    if (!fills_holes(item))
        return deliver_checked(worker->run, worker->number, &item->request, data, why);
    buffer filled = {0};
    collector gather = collector_start(&filled, described->size);
    hole_filler filler = hole_filler_start(described, &gather.sink);
    const bool ok =
        buffer_reserve(&filled, 1, why) &&
        filler.sink.write(&filler.sink, data.data, data.size, why) &&
        hole_filler_finish(&filler, why) &&
        deliver_checked(worker->run, worker->number, &item->request, span_of_buffer(&filled), why);
    buffer_free(&filled);
    return ok;
}

/* A small content, and the items in a row that have it. */
typedef struct batched_content {
    span bytes;
    size_t copies;
    uint8_t digest[DIGEST_SIZE];
} batched_content;

/* Adds the small contents that follow the batch's first in the held page, and hashes all. */
static size_t fill_batch(const item_worker *worker, unpack_item *const *items, size_t count,
                         batched_content *batch)
{
    digest_task tasks[BATCH_CONTENTS];
    size_t task_count = 0;
    size_t size = 0;
    for (size_t taken = 0; taken < count && size < BATCH_CONTENTS; taken += batch[size++].copies) {
        const mapped_content *content = items[taken]->content;
        if (size > 0 &&
            !(is_small(items[taken]) && reader_peek(&worker->reader, content, &batch[size].bytes)))
            break;
        batch[size].copies = item_count_copies(worker, items + taken, count - taken);
        if (content->sums.digest != NULL)
            tasks[task_count++] = (digest_task){batch[size].bytes, batch[size].digest};
    }
    digest_each(tasks, task_count);
    return size;
}

/* Finishes one batch of leading items, and returns their number. */
static size_t deliver_small(item_worker *worker, unpack_item *const *items, size_t count)
{
    batched_content batch[BATCH_CONTENTS];
    failure fault;
    const bool is_fetched = fetch(worker, items[0]->content, &batch->bytes, &fault);
    if (!is_fetched)
        batch->copies = item_count_copies(worker, items, count);
    const size_t size = is_fetched ? fill_batch(worker, items, count, batch) : 1;
    size_t done = 0;
    for (const batched_content *each = batch; each < batch + size; each++) {
        const mapped_content *content = items[done]->content;
        const bool is_sound = is_fetched && (checksums_match_content(content->sums, each->bytes,
                                                                     each->digest, &fault) ||
                                             blame_password(content->password, &fault));
        for (const size_t end = done + each->copies; done < end; done++) {
            failure why;
            if (halt_is_raised(&worker->run->stop))
                return count;
            const bool ok = (is_sound || fail_as(&why, &fault)) &&
                            hand_over(worker, items[done], each->bytes, &why) &&
                            check_unit_end(worker, content, &why);
            item_finish(worker->run, items[done], ok ? NULL : &why);
        }
    }
    return done;
}

/* Writes the requested range to each of several sinks, until that sink fails. */
typedef struct tee_sink {
    sink sink;
    const unpack_run *run;
    const entry_request *request;
    uint64_t position;
    size_t count;
    sink *to[MAX_COPIES];
    failure outcomes[MAX_COPIES];
} tee_sink;

static bool write_to_each(sink *base, const uint8_t *data, size_t size, failure *why)
{
    tee_sink *self = (tee_sink *)base;
    bool has_any = false;
    for (size_t i = 0; i < self->count; i++)
        has_any |= self->outcomes[i].kind == FAILURE_NONE &&
                   deliver_range(self->to[i], (span){data, size}, self->position,
                                 self->request->first, self->request->end, &self->outcomes[i]);
    self->position += size;
    run_advance(self->run, size);
    return has_any || fail_as(why, self->outcomes);
}

/* The sums are of the data as it is stored, so they are taken before any holes are filled. */
static bool pour_large(item_worker *worker, const unpack_item *item, tee_sink *tee, failure *why)
{
    const data_region range = item_range(item);
    hole_filler filler = hole_filler_start(item->request.entry, &tee->sink);
    tee->position = range.offset;
    if (range.size < item->content->size)
        return reader_pour(&worker->reader, item->content, range, NULL, &tee->sink, why);
    return reader_pour_checked(&worker->reader, item->content,
                               fills_holes(item) ? &filler.sink : &tee->sink, why) &&
           (!fills_holes(item) || hole_filler_finish(&filler, why));
}

/* `fault` is why the sink has not got all of the content, or FAILURE_NONE. */
static void close_large(item_worker *worker, unpack_item *item, sink *to, failure *fault)
{
    const bool is_whole = fault->kind == FAILURE_NONE;
    failure why = *fault;
    const bool ok = to != NULL && run_close(worker->run, to, is_whole, &why) &&
                    check_unit_end(worker, item->content, &why);
    item_finish(worker->run, item, ok ? NULL : is_whole ? &why : fault);
}

static sink *open_large(const item_worker *worker, const unpack_item *item, failure *outcome)
{
    failure why;
    sink *to = run_open(worker->run, worker->number, &item->request, &why);
    if (to == NULL)
        *outcome = why;
    return to;
}

/* Finishes the leading items that are copies of one large content, and returns their number. */
static size_t deliver_large(item_worker *worker, unpack_item *const *items, size_t count)
{
    const size_t copies = item_count_copies(worker, items, count);
    const bool only_checks = pass_for(items[0]) == PASS_ONLY_CHECK;
    tee_sink tee = {
        {write_to_each}, worker->run, &items[0]->request, .count = only_checks ? 1 : copies};
    bool is_any_open = false;
    for (size_t i = 0; i < tee.count; i++) {
        tee.to[i] = only_checks ? &null_sink : open_large(worker, items[i], &tee.outcomes[i]);
        is_any_open |= tee.to[i] != NULL;
    }
    failure fault;
    if (!is_any_open || pour_large(worker, items[0], &tee, &fault))
        fault = (failure){.kind = FAILURE_NONE};
    for (size_t i = 0; i < copies; i++) {
        failure outcome =
            !only_checks && tee.outcomes[i].kind != FAILURE_NONE ? tee.outcomes[i] : fault;
        run_advance(worker->run,
                    items[i]->request.entry->size - (i == 0 ? request_size(tee.request) : 0));
        close_large(worker, items[i],
                    only_checks ? open_large(worker, items[i], &outcome) : tee.to[i], &outcome);
    }
    return copies;
}

void items_deliver(item_worker *worker, unpack_item *const *items, size_t count)
{
    for (size_t done = 0; done < count && !halt_is_raised(&worker->run->stop);)
        done += (is_small(items[done]) ? deliver_small : deliver_large)(worker, items + done,
                                                                        count - done);
}

void item_worker_free(item_worker *worker)
{
    reader_free(&worker->reader);
    buffer_free(&worker->gathered);
}
