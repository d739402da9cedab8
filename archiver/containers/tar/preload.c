#include "archiver/containers/tar/preload.h"

#include <stdlib.h>

enum {
    MIN_THREADS = 2,
    BATCH_FILES = 128,
    BATCH_BYTES = 256 << 10,
    MEMORY_SHARE = 8 /* of what is allowed; the compressor needs the rest */
};

typedef struct preload_batch {
    size_t count;
    uint64_t expected_size;
    const disk_file *files[BATCH_FILES];
    size_t sizes[BATCH_FILES]; /* of each one's member; 0 if it is left to the writing thread */
    buffer members;
} preload_batch;

typedef struct preload_worker {
    member_output headers; /* only composes, and has no file */
    disk_members reader;
} preload_worker;

static void load_batch(void *context, void *job, unsigned worker)
{
    const preloader *self = context;
    preload_batch *batch = job;
    batch->members.size = 0;
    for (size_t i = 0; i < batch->count; i++)
        batch->sizes[i] =
            disk_members_lay_out(&self->workers[worker].reader, batch->files[i], &batch->members);
}

static void free_batch(void *job)
{
    buffer_free(&((preload_batch *)job)->members);
}

bool preloader_start(preloader *self, disk_members *files, failure *why)
{
    const pack_settings *settings = files->to->settings;
    const resources share = {settings->allowed.threads, settings->allowed.memory / MEMORY_SHARE};
    const memory_need needs = {WHOLE_FILE_MAX, BATCH_BYTES + WHOLE_FILE_MAX};
    *self = (preloader){.files = files, .plan = resources_fit(share, needs)};
    if (self->plan.threads < MIN_THREADS)
        return true;
    self->workers = calloc(self->plan.threads, sizeof *self->workers);
    self->ring = calloc(self->plan.slots, sizeof(preload_batch *));
    if (self->workers == NULL || self->ring == NULL)
        return fail_memory(why);
    for (preload_worker *own = self->workers; own < self->workers + self->plan.threads; own++) {
        own->headers.settings = settings;
        own->reader = disk_members_start(&own->headers);
    }
    const pipeline_plan stages = {.stages = {{load_batch, false}},
                                  .context = self,
                                  .threads = self->plan.threads,
                                  .slots = self->plan.slots,
                                  .job_size = sizeof(preload_batch),
                                  .free_job = free_batch};
    self->line = pipeline_start(&stages, why);
    return self->line != NULL;
}

static bool write_oldest(preloader *self, failure *why)
{
    const preload_batch *batch = self->ring[self->written++ % self->plan.slots];
    pipeline_work_until_at_most(self->line, self->submitted - self->written);
    bool ok = true;
    bool is_written;
    for (size_t i = 0, at = 0; ok && i < batch->count; at += batch->sizes[i++])
        ok = batch->sizes[i] > 0
                 ? disk_members_add_laid_out(self->files, batch->files[i],
                                             (span){batch->members.data + at, batch->sizes[i]}, why)
                 : disk_members_add(self->files, batch->files[i], false, &is_written, why);
    return ok;
}

static void submit(preloader *self)
{
    if (self->filling == NULL)
        return;
    self->ring[self->submitted++ % self->plan.slots] = self->filling;
    self->filling = NULL;
    pipeline_submit(self->line);
}

bool preloader_add(preloader *self, const disk_file *file, failure *why)
{
    bool is_written;
    if (self->line == NULL)
        return disk_members_add(self->files, file, false, &is_written, why);
    if (self->filling == NULL) {
        if (self->submitted - self->written == self->plan.slots && !write_oldest(self, why))
            return false;
        self->filling = pipeline_claim(self->line);
        self->filling->count = 0;
        self->filling->expected_size = 0;
    }
    preload_batch *batch = self->filling;
    batch->files[batch->count++] = file;
    batch->expected_size += file->size;
    if (batch->count == BATCH_FILES || batch->expected_size >= BATCH_BYTES)
        submit(self);
    return true;
}

bool preloader_flush(preloader *self, failure *why)
{
    submit(self);
    while (self->written < self->submitted) {
        if (!write_oldest(self, why))
            return false;
    }
    return true;
}

void preloader_free(preloader *self)
{
    pipeline_stop(self->line);
    for (unsigned i = 0; self->workers != NULL && i < self->plan.threads; i++) {
        disk_members_free(&self->workers[i].reader);
        member_output_free(&self->workers[i].headers);
    }
    free(self->workers);
    free(self->ring);
}
