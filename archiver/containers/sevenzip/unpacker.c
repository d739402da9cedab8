/* Entries are admitted in the archive's order, and gathered into jobs. A job is cut only between
 * folders, so that each is decoded once. But a consumer may need every earlier entry finished
 * before it takes the next, and then a job ends inside a folder and leaves its reader to the next
 * one. */
#include "archiver/containers/sevenzip/unpacker.h"

#include "archiver/containers/sevenzip/folder_reader.h"
#include "archiver/pipeline/halt.h"
#include "archiver/pipeline/pipeline.h"
#include "archiver/read/delivery.h"

#include <stdlib.h>

/* Jobs hold no content. Many slots let short folders go by while a long one is at the front. */
enum { JOB_ITEMS = 64, JOB_BYTES = 256 << 10, SLOTS_PER_THREAD = 128 };

typedef struct folder_item {
    entry_request request;
    const failure *outcome; /* NULL while all is well */
} folder_item;

typedef struct folder_job {
    buffer items;
    arena outcomes;
    uint64_t bytes;
    const sevenzip_folder *last_folder;
    bool resumes;  /* it takes over the suspended reader */
    bool suspends; /* it leaves its folder open */
} folder_job;

typedef struct folder_run {
    const sevenzip_index *index;
    const folder_context *folders;
    const unpack_settings *settings;
    consumer *to;
    report *progress; /* NULL if the consumer counts for itself */
    pipeline *line;
    folder_job *job;         /* the one that is being filled, or NULL */
    folder_reader *readers;  /* one for each worker */
    folder_reader *resting;  /* the one that the latest job has left open */
    folder_reader suspended; /* where that waits, since any worker may get the next job */
    halt stop;
} folder_run;

static folder_item *items_end(const folder_job *job)
{
    return (folder_item *)(job->items.data + job->items.size);
}

static const sevenzip_substream *content_of(const entry_request *request)
{
    return ((const sevenzip_file *)request->entry)->content;
}

static const failure *keep_outcome(folder_job *job, const failure *outcome)
{
    static const failure no_memory = {FAILURE_NO_MEMORY, .text = "out of memory"};
    failure ignored;
    failure *copy = arena_take(&job->outcomes, sizeof *copy, &ignored);
    return copy != NULL ? memcpy(copy, outcome, sizeof *copy) : &no_memory;
}

static bool deliver_large(folder_run *run, folder_reader *reader, unsigned worker,
                          const entry_request *request, failure *why)
{
    sink *to = run->to->open(run->to, worker, request, why);
    if (to == NULL)
        return false;
    delivery route;
    delivery_start(&route, request, to, run->progress);
    const bool is_sound = folder_reader_pour(reader, content_of(request), &route.sink, why) &&
                          delivery_check(&route, why);
    return run->to->close(run->to, to, is_sound, why) && is_sound;
}

/* A fault at a folder's very end is reported with its last file, though that may well be sound. */
static bool deliver(folder_run *run, folder_reader *reader, unsigned worker,
                    const entry_request *request, failure *why)
{
    span content = {(const uint8_t *)"", 0};
    if (request->entry->size == 0)
        return deliver_whole(run->to, worker, request, content, why);
    if (request->entry->size > WHOLE_CONTENT_MAX)
        return deliver_large(run, reader, worker, request, why) &&
               folder_reader_check_end(reader, why);
    if (run->progress != NULL)
        report_advance(run->progress, request->entry->size);
    return folder_reader_take(reader, content_of(request), &content, why) &&
           deliver_whole(run->to, worker, request, content, why) &&
           folder_reader_check_end(reader, why);
}

static void swap_readers(folder_reader *a, folder_reader *b)
{
    const folder_reader first = *a;
    *a = *b;
    *b = first;
}

static void decode_stage(void *context, void *job_memory, unsigned worker)
{
    folder_run *run = context;
    folder_job *job = job_memory;
    folder_reader *reader = &run->readers[worker];
    if (job->resumes)
        swap_readers(reader, &run->suspended);
    const failure *fatal = NULL;
    for (folder_item *item = (folder_item *)job->items.data; item < items_end(job); item++) {
        failure why;
        if (item->outcome == NULL)
            item->outcome = fatal;
        if (item->outcome != NULL ||
            (halt_check(&run->stop, &why) && deliver(run, reader, worker, &item->request, &why)))
            continue;
        item->outcome = keep_outcome(job, &why);
        if (failure_ends_run(&why) || halt_is_raised(&run->stop))
            fatal = item->outcome;
    }
    if (job->suspends)
        run->resting = reader;
    else
        folder_reader_leave(reader);
}

static void report_stage(void *context, void *job_memory, unsigned worker)
{
    static const failure success = {.kind = FAILURE_NONE};
    (void)worker;
    folder_run *run = context;
    folder_job *job = job_memory;
    for (const folder_item *item = (folder_item *)job->items.data;
         item < items_end(job) && !halt_is_raised(&run->stop); item++) {
        const failure *outcome = item->outcome != NULL ? item->outcome : &success;
        if (!report_outcome(run->settings, run->to, item->request.entry, outcome)) {
            failure cause = *outcome;
            failure_prefix(&cause, item->request.entry->name);
            halt_raise(&run->stop, &cause);
        }
    }
    arena_free(&job->outcomes);
}

static void free_job(void *job)
{
    buffer_free(&((folder_job *)job)->items);
}

static void submit_job(folder_run *run)
{
    if (run->job != NULL)
        pipeline_submit(run->line);
    run->job = NULL;
}

static void finish_earlier_entries(folder_run *run)
{
    if (run->job == NULL)
        return;
    run->job->suspends = true;
    submit_job(run);
    pipeline_drain(run->line);
    swap_readers(run->resting, &run->suspended);
}

static folder_job *job_for(folder_run *run, const sevenzip_substream *content)
{
    folder_job *job = run->job;
    const bool follows_drain = job == NULL;
    const bool starts_folder =
        content != NULL && job != NULL && content->folder != job->last_folder;
    if (starts_folder &&
        (job->bytes >= JOB_BYTES || job->items.size >= JOB_ITEMS * sizeof(folder_item) ||
         sevenzip_folder_size(content->folder) >= JOB_BYTES))
        submit_job(run);
    if (run->job != NULL)
        return run->job;
    job = run->job = pipeline_claim(run->line);
    *job =
        (folder_job){.items = {job->items.data, 0, job->items.capacity}, .resumes = follows_drain};
    if (follows_drain)
        job->last_folder = run->suspended.folder;
    return job;
}

static bool add_item(folder_run *run, const entry_request *request, const failure *refusal,
                     failure *why)
{
    const sevenzip_substream *content = content_of(request);
    folder_job *job = job_for(run, content);
    if (content != NULL) {
        job->last_folder = content->folder;
        job->bytes += content->size;
    }
    const folder_item item = {*request, refusal != NULL ? keep_outcome(job, refusal) : NULL};
    return buffer_append(&job->items, &item, sizeof item, why);
}

static bool submit_entry(folder_run *run, const sevenzip_file *file, failure *why)
{
    entry_request request = request_for(&file->entry);
    failure refusal;
    admission verdict = run->to->admit(run->to, &request, &refusal);
    if (verdict == ADMIT_LATER) {
        finish_earlier_entries(run);
        request.earlier_are_done = true;
        verdict = run->to->admit(run->to, &request, &refusal);
    }
    if (verdict == ADMIT_NOT)
        return true;
    if (verdict == ADMIT && file->content != NULL)
        folder_try_password(run->folders, file->content);
    if (!add_item(run, &request, verdict == ADMIT ? NULL : &refusal, why))
        return false;
    if (run->to->is_ordered)
        finish_earlier_entries(run);
    return true;
}

/* A first pass, which applies the selection and the limits before anything is written. */
static bool plan(folder_run *run, bool *is_chosen, thread_plan *fitting, failure *why)
{
    const unpack_settings *settings = run->settings;
    const sevenzip_index *index = run->index;
    for (size_t i = 0; selection_needs_preview(settings->chosen) && i < index->file_count; i++)
        selection_preview(settings->chosen, &index->files[i].entry);
    uint64_t entries = 0;
    uint64_t size = 0;
    size_t deletions = 0;
    memory_need need = {0};
    for (size_t i = 0; i < index->file_count; i++) {
        const sevenzip_file *file = &index->files[i];
        deletions += file->is_anti;
        is_chosen[i] = !file->is_anti && selection_takes(settings->chosen, &file->entry);
        if (!is_chosen[i])
            continue;
        entries++;
        size += min_u64(file->entry.size, UINT64_MAX - size);
        if (file->content != NULL)
            need.per_thread = max_u64(need.per_thread, folder_memory(file->content->folder));
    }
    if (deletions > 0)
        report_warning(settings->log,
                       "the archive marks %zu name%s as deleted, which pleat ignores", deletions,
                       deletions > 1 ? "s" : "");
    *fitting = resources_fit(settings->allowed, need);
    if (run->to->is_ordered)
        fitting->threads = 1;
    if (run->progress != NULL)
        report_expect(run->progress, size);
    return check_limits(settings, entries, size, why);
}

static bool run_pipeline(folder_run *run, const bool *is_chosen, unsigned threads, failure *why)
{
    const pipeline_plan stages = {.stages = {{decode_stage, false}, {report_stage, true}},
                                  .context = run,
                                  .threads = threads,
                                  .slots = threads > 1 ? threads * SLOTS_PER_THREAD : 1,
                                  .job_size = sizeof(folder_job),
                                  .free_job = free_job};
    run->readers = calloc(threads, sizeof *run->readers);
    if (run->readers == NULL)
        return fail_memory(why);
    run->suspended = folder_reader_start(run->folders);
    for (unsigned i = 0; i < threads; i++)
        run->readers[i] = folder_reader_start(run->folders);
    run->line = pipeline_start(&stages, why);
    bool ok = run->line != NULL;
    for (size_t i = 0; ok && i < run->index->file_count && !halt_is_raised(&run->stop); i++)
        ok = !is_chosen[i] || submit_entry(run, &run->index->files[i], why);
    submit_job(run);
    pipeline_stop(run->line);
    folder_reader_free(&run->suspended);
    for (unsigned i = 0; i < threads; i++)
        folder_reader_free(&run->readers[i]);
    free(run->readers);
    return ok && halt_check(&run->stop, why);
}

bool unpack_sevenzip(const sevenzip_index *index, const folder_context *folders,
                     const unpack_settings *settings, consumer *to, failure *why)
{
    folder_run run = {.index = index,
                      .folders = folders,
                      .settings = settings,
                      .to = to,
                      .progress = to->counts_itself ? NULL : settings->log};
    bool *is_chosen = calloc(index->file_count + 1, sizeof *is_chosen);
    if (is_chosen == NULL)
        return fail_memory(why);
    thread_plan fitting;
    const bool ok =
        plan(&run, is_chosen, &fitting, why) && run_pipeline(&run, is_chosen, fitting.threads, why);
    free(is_chosen);
    return ok;
}
