#include "archiver/read/stream/dispatcher.h"

#include "archiver/read/holes.h"

enum { BATCH_ITEMS = 64, BATCH_BYTES = 256 << 10 };

typedef struct dispatch_item {
    entry entry;
    entry_request request;
    size_t content_at;
    size_t content_size;
    bool awaits_consumer; /* else only its outcome is left to report */
    failure outcome;
} dispatch_item;

typedef struct dispatch_batch {
    size_t count;
    buffer content;
    arena copies; /* of what the entries point to */
    dispatch_item items[BATCH_ITEMS];
} dispatch_batch;

static void consume_stage(void *context, void *job, unsigned worker)
{
    dispatcher *self = context;
    dispatch_batch *batch = job;
    for (dispatch_item *item = batch->items; item < batch->items + batch->count; item++) {
        if (!item->awaits_consumer || !halt_check(&self->run.stop, &item->outcome))
            continue;
        const span content = {batch->content.data + item->content_at, item->content_size};
        if (check_whole(&item->request, content, NULL, &item->outcome) &&
            deliver_checked(&self->run, worker, &item->request, content, &item->outcome))
            item->outcome.kind = FAILURE_NONE;
    }
}

static void report_stage(void *context, void *job, unsigned worker)
{
    (void)worker;
    dispatcher *self = context;
    dispatch_batch *batch = job;
    for (dispatch_item *item = batch->items; item < batch->items + batch->count; item++)
        run_finish_entry(&self->run, &item->entry, &item->outcome);
}

static void free_batch(void *job)
{
    buffer_free(&((dispatch_batch *)job)->content);
    arena_free(&((dispatch_batch *)job)->copies);
}

static void submit_batch(dispatcher *self)
{
    if (self->batch != NULL)
        pipeline_submit(self->line);
    self->batch = NULL;
}

static void drain(unpack_run *run)
{
    submit_batch((dispatcher *)run);
    pipeline_drain(((dispatcher *)run)->line);
}

bool dispatcher_start(dispatcher *self, const unpack_settings *settings, consumer *to, failure *why)
{
    resources allowed = settings->allowed;
    allowed.threads = to->is_ordered ? 1 : allowed.threads;
    const thread_plan fitting =
        resources_fit(allowed, (memory_need){.per_slot = BATCH_BYTES + WHOLE_CONTENT_MAX});
    *self = (dispatcher){.run = {.settings = settings, .to = to, .drain = drain},
                         .is_parallel = fitting.threads > 1};
    const pipeline_plan plan = {.stages = {{consume_stage, false}, {report_stage, true}},
                                .context = self,
                                .threads = fitting.threads,
                                .slots = fitting.slots,
                                .job_size = sizeof(dispatch_batch),
                                .free_job = free_batch};
    self->line = pipeline_start(&plan, why);
    return self->line != NULL;
}

/* The next item of the batch, which counts only once it is submitted. */
static dispatch_item *claim_item(dispatcher *self, const entry *described, failure *why)
{
    if (self->batch == NULL) {
        self->batch = pipeline_claim(self->line);
        self->batch->count = 0;
        self->batch->content.size = 0;
        arena_free(&self->batch->copies);
    }
    dispatch_item *item = &self->batch->items[self->batch->count];
    item->entry = *described;
    item->awaits_consumer = false;
    /* With one thread the item is finished before the stream moves on. */
    return !self->is_parallel || entry_copy(&item->entry, described, &self->batch->copies, why)
               ? item
               : NULL;
}

static bool submit_item(dispatcher *self, failure *why)
{
    dispatch_batch *batch = self->batch;
    if (++batch->count == BATCH_ITEMS || batch->content.size >= BATCH_BYTES || !self->is_parallel)
        submit_batch(self);
    return halt_check(&self->run.stop, why);
}

/* Each entry that is left out gets its line, but what pleat lacks is named only once. */
static void shorten_repeated_lack(dispatcher *self, failure *outcome)
{
    if (outcome->kind != FAILURE_UNSUPPORTED)
        return;
    if (strcmp(outcome->text, self->lack.text) == 0)
        failure_set(outcome, FAILURE_UNSUPPORTED, "not read, for the same reason as before");
    else
        self->lack = *outcome;
}

bool dispatcher_report(dispatcher *self, const entry *described, const failure *outcome,
                       failure *why)
{
    dispatch_item *item = claim_item(self, described, why);
    if (item == NULL)
        return false;
    item->outcome = *outcome;
    shorten_repeated_lack(self, &item->outcome);
    /* What ends the run must do so before another entry is admitted. */
    return submit_item(self, why) && (outcome->kind == FAILURE_NONE || dispatcher_drain(self, why));
}

bool dispatcher_drain(dispatcher *self, failure *why)
{
    drain(&self->run);
    return halt_check(&self->run.stop, why);
}

bool dispatcher_admit(dispatcher *self, entry_request *request, admission *verdict, failure *why)
{
    failure refusal;
    self->latest.kind = FAILURE_NONE;
    request->earlier_are_done = !self->is_parallel;
    *verdict = run_admit(&self->run, request, &refusal);
    return halt_check(&self->run.stop, why) &&
           (*verdict != ADMIT_REFUSED || dispatcher_report(self, request->entry, &refusal, why));
}

static bool read_content(const entry_request *request, entry_stream *from, sink *to, failure *why)
{
    if (request->entry->type == ENTRY_HARDLINK)
        return true;
    if (!entry_is_sparse(request->entry) || request->omits_holes)
        return from->read_content(from, to, why);
    hole_filler filler = hole_filler_start(request->entry, to);
    return from->read_content(from, &filler.sink, why) && hole_filler_finish(&filler, why);
}

static bool deliver_small(dispatcher *self, const entry_request *request, entry_stream *from,
                          failure *why)
{
    dispatch_item *item = claim_item(self, request->entry, why);
    if (item == NULL)
        return false;
    buffer *content = &self->batch->content;
    collector gather = collector_append(content, request_size(request));
    item->request = *request;
    item->request.entry = &item->entry;
    item->content_at = content->size;
    item->awaits_consumer = buffer_reserve(content, (size_t)request_size(request), &self->latest) &&
                            read_content(request, from, &gather.sink, &self->latest);
    if (!item->awaits_consumer)
        return dispatcher_report(self, request->entry, &self->latest, why);
    self->latest.kind = FAILURE_NONE;
    item->content_size = content->size - item->content_at;
    return submit_item(self, why);
}

static bool stream_large(dispatcher *self, const entry_request *request, entry_stream *from,
                         failure *why)
{
    sink *to = run_open(&self->run, 0, request, why);
    if (to == NULL)
        return false;
    delivery route;
    delivery_start(&route, request, to, &self->run);
    const bool is_unsized = request->entry->size == SIZE_UNKNOWN;
    if (is_unsized)
        route.limit = self->run.settings->max_size - self->run.size;
    const bool is_sound =
        read_content(request, from, &route.sink, why) && delivery_check(&route, why);
    self->run.size += is_unsized ? route.sums.size : 0;
    return run_close(&self->run, to, is_sound, why);
}

bool dispatcher_deliver(dispatcher *self, const entry_request *request, entry_stream *from,
                        failure *why)
{
    if (request->entry->cipher == CIPHER_UNSUPPORTED && request->entry->size > 0) {
        failure_set(&self->latest, FAILURE_UNSUPPORTED,
                    "it is encrypted with a cipher that pleat lacks");
    } else if (request_size(request) <= WHOLE_CONTENT_MAX) {
        return deliver_small(self, request, from, why);
    } else {
        submit_batch(self);
        if (stream_large(self, request, from, &self->latest))
            self->latest.kind = FAILURE_NONE;
    }
    return dispatcher_report(self, request->entry, &self->latest, why);
}

void dispatcher_stop(dispatcher *self)
{
    submit_batch(self);
    pipeline_stop(self->line);
    self->line = NULL;
}
