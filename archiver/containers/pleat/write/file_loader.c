#include "archiver/containers/pleat/write/file_loader.h"

#include "archiver/containers/pleat/dedup/dedup.h"
#include "archiver/write/disk.h"

#include <stdlib.h>
#include <unistd.h>

enum {
    BATCH_FILES = 64,
    BATCH_SIZE = 1 << 20,
    WHOLE_FILE_MAX = 4 << 20, /* a small file that grows meanwhile is read up to here */
    /* Loaders run beside the coding threads, which have by far the most to do. */
    CORES_PER_LOADER = 2
};

typedef struct loader_worker {
    metadata_reader metadata;
    buffer bytes;
} loader_worker;

typedef struct load_job {
    size_t first; /* the index of the job's first file in `order` */
    size_t count;
    loaded_file files[BATCH_FILES];
    buffer bytes; /* the content of all the job's files, back to back */
    arena pool;   /* for the files' metadata */
} load_job;

void load_metadata(const pack_settings *settings, metadata_reader *reader, const disk_file *file,
                   int fd, arena *pool, loaded_file *into)
{
    metadata *fields = &into->fields;
    disk_read_metadata(settings, reader, file, fd, pool, fields, &into->remark);
    /* A file that has grown since it was found may have data beyond the size that is recorded. */
    const data_region *last =
        fields->region_count > 0 ? &fields->regions[fields->region_count - 1] : NULL;
    fields->is_sparse &= last == NULL || last->offset + last->size <= file->size;
}

static bool is_large(const disk_file *file)
{
    return S_ISREG(file->mode) && file->size > SMALL_CONTENT;
}

/* load_regular() and load_special() leave the content in `worker->bytes`. */
static bool load_regular(const pack_settings *settings, loader_worker *worker,
                         const disk_file *file, arena *pool, loaded_file *into)
{
    const int fd = disk_open(settings, file, &into->error);
    if (fd < 0)
        return false;
    load_metadata(settings, &worker->metadata, file, fd, pool, into);
    into->is_streamed = into->fields.is_sparse;
    const bool ok = !into->is_streamed && disk_read_open(fd, file, WHOLE_FILE_MAX, &worker->bytes,
                                                         &into->remark, &into->error);
    close(fd);
    return ok;
}

static bool load_special(const pack_settings *settings, loader_worker *worker,
                         const disk_file *file, arena *pool, loaded_file *into)
{
    if (!disk_read_whole(settings, file, 0, &worker->bytes, &into->remark, &into->error))
        return false;
    load_metadata(settings, &worker->metadata, file, -1, pool, into);
    return true;
}

/* Points each file at its bytes, now that the job's buffer cannot move, and hashes them. */
static void place_and_hash(const file_loader *self, load_job *job)
{
    digest_task tasks[BATCH_FILES];
    size_t task_count = 0;
    span rest = span_of_buffer(&job->bytes);
    for (size_t i = 0; i < job->count; i++) {
        loaded_file *loaded = &job->files[i];
        if (loaded->bytes.size == 0)
            continue;
        take_span(&rest, loaded->bytes.size, &loaded->bytes);
        if (S_ISREG(self->order[job->first + i]->file->mode))
            tasks[task_count++] = (digest_task){loaded->bytes, loaded->digest};
    }
    digest_each(tasks, task_count);
}

static void load_stage(void *context, void *slot, unsigned number)
{
    const file_loader *self = context;
    loader_worker *worker = &self->workers[number];
    load_job *job = slot;
    job->bytes.size = 0;
    arena_free(&job->pool);
    for (size_t i = 0; i < job->count; i++) {
        const disk_file *file = self->order[job->first + i]->file;
        loaded_file *into = &job->files[i];
        into->is_streamed = is_large(file);
        into->error.kind = into->remark.kind = FAILURE_NONE;
        into->bytes = (span){0};
        if (!into->is_streamed &&
            (S_ISREG(file->mode) ? load_regular : load_special)(self->settings, worker, file,
                                                                &job->pool, into) &&
            buffer_append(&job->bytes, worker->bytes.data, worker->bytes.size, &into->error))
            into->bytes.size = worker->bytes.size;
    }
    place_and_hash(self, job);
}

static void free_job(void *slot)
{
    load_job *job = slot;
    buffer_free(&job->bytes);
    arena_free(&job->pool);
}

bool loader_start(file_loader *self, const pack_settings *settings, queued_file *const *order,
                  size_t count, failure *why)
{
    const unsigned threads = (settings->allowed.threads + CORES_PER_LOADER - 1) / CORES_PER_LOADER;
    *self = (file_loader){.settings = settings,
                          .order = order,
                          .count = count,
                          .workers = calloc(threads, sizeof(loader_worker))};
    if (self->workers == NULL)
        return fail_memory(why);
    for (; self->threads < threads; self->threads++)
        self->workers[self->threads].metadata.wanted = pack_metadata_wanted(settings);
    const pipeline_plan plan = {.stages = {{load_stage, false}},
                                .context = self,
                                .threads = threads,
                                .slots = 2 * threads - 1,
                                .job_size = sizeof(load_job),
                                .free_job = free_job};
    self->line = pipeline_start(&plan, why);
    return self->line != NULL;
}

void loader_free(file_loader *self)
{
    pipeline_stop(self->line);
    for (unsigned i = 0; i < self->threads; i++) {
        metadata_reader_free(&self->workers[i].metadata);
        buffer_free(&self->workers[i].bytes);
    }
    free(self->workers);
}

/* Once all files are submitted, the jobs are empty, and only make the pipeline advance. */
static void submit_batch(file_loader *self, load_job *job)
{
    job->first = self->submitted;
    job->count = 0;
    for (uint64_t size = 0;
         self->submitted < self->count && job->count < BATCH_FILES && size < BATCH_SIZE;
         job->count++) {
        const disk_file *file = self->order[self->submitted++]->file;
        size += is_large(file) ? 0 : file->size;
    }
    pipeline_submit(self->line);
}

/* The slot that the pipeline offers for a new job still has the results of the oldest one. */
loaded_file *loader_next(file_loader *self)
{
    while (self->current == NULL || self->taken == self->current->count) {
        if (self->current != NULL)
            submit_batch(self, self->current);
        self->current = pipeline_claim(self->line);
        self->taken = 0;
    }
    return &self->current->files[self->taken++];
}
