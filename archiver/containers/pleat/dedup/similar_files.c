#include "archiver/containers/pleat/dedup/similar_files.h"

#include "archiver/containers/pleat/write/levels.h"
#include "archiver/write/disk.h"
#include "archiver/write/probe.h"

#include <stdlib.h>
#include <unistd.h>

enum {
    LARGEST_FILE = 256 << 20,
    BATCH_SEGMENTS = 8192, /* 2 GiB */
    SEGMENTS_PER_JOB = 16,
    PROBE_SIZE = 64 << 10,
    /* Smaller blocks have too little room to interleave several files. */
    MIN_BLOCK_SIZE = 8 << 20,
    /* Extraction holds what exceeds its memory in a scratch file. */
    MAX_HELD = 384 << 20
};

/* Consecutive segments of one file, to be sketched. */
typedef struct sketch_job {
    const disk_file *file;
    uint32_t first;
    uint32_t count;
    sketch *results;
    buffer bytes;
} sketch_job;

static uint32_t count_segments(const disk_file *file)
{
    return (uint32_t)((file->size + SEGMENT_SIZE - 1) / SEGMENT_SIZE);
}

/* Unreadable or incompressible data gets no fingerprints. Packing reports read errors later. */
static void sketch_stage(void *context, void *slot, unsigned worker)
{
    (void)worker;
    const deduplicator *dedup = context;
    sketch_job *job = slot;
    failure ignored;
    const int fd = disk_open(dedup->store->settings, job->file, &ignored);
    if (fd < 0)
        return;
    const uint64_t begin = (uint64_t)job->first * SEGMENT_SIZE;
    const uint64_t end = min_u64(begin + (uint64_t)job->count * SEGMENT_SIZE, job->file->size);
    const uint64_t middle = begin + (end - begin) / 2;
    bool goes_on =
        disk_read_piece(fd, middle, min_size(PROBE_SIZE, end - middle), &job->bytes, &ignored) &&
        !probe_is_incompressible(span_of_buffer(&job->bytes));
    for (uint32_t i = 0; goes_on && i < job->count; i++) {
        const uint64_t offset = begin + (uint64_t)i * SEGMENT_SIZE;
        goes_on = disk_read_piece(fd, offset, min_size(SEGMENT_SIZE, end - offset), &job->bytes,
                                  &ignored);
        if (goes_on)
            sketch_segment(&dedup->cuts, span_of_buffer(&job->bytes), &job->results[i]);
    }
    close(fd);
}

static void free_job(void *slot)
{
    buffer_free(&((sketch_job *)slot)->bytes);
}

static bool sketch_batch(similar_files *self, sketch *sketches, failure *why)
{
    const thread_plan fit = resources_fit(self->dedup->store->settings->allowed,
                                          (memory_need){.per_slot = SEGMENT_SIZE});
    const pipeline_plan plan = {.stages = {{sketch_stage, false}},
                                .context = self->dedup,
                                .threads = fit.threads,
                                .slots = fit.slots,
                                .job_size = sizeof(sketch_job),
                                .free_job = free_job};
    pipeline *line = pipeline_start(&plan, why);
    if (line == NULL)
        return false;
    for (uint32_t i = 0; i < self->file_count; i++) {
        const disk_file *file = self->order[self->positions.items[i]]->file;
        const uint32_t count = count_segments(file);
        self->files[i] = (sketched_file){.segments = sketches, .segment_count = count};
        for (uint32_t first = 0; first < count; first += SEGMENTS_PER_JOB) {
            sketch_job *job = pipeline_claim(line);
            *job = (sketch_job){file, first, (uint32_t)min_size(SEGMENTS_PER_JOB, count - first),
                                sketches + first, job->bytes};
            pipeline_submit(line);
        }
        sketches += count;
    }
    pipeline_stop(line);
    return true;
}

static bool is_candidate(deduplicator *dedup, const disk_file *file, bool *result, failure *why)
{
    const pack_settings *settings = dedup->store->settings;
    *result = S_ISREG(file->mode) && file->size > SMALL_CONTENT && file->size <= LARGEST_FILE &&
              settings->request->level != FASTEST_LEVEL;
    if (!*result)
        return true;
    const block_stream *stream = streams_find(
        dedup->streams, method_plan_choose(settings->methods, file->name), KIND_GENERAL, why);
    *result = stream != NULL && stream->recipe.block_size >= MIN_BLOCK_SIZE;
    return stream != NULL;
}

static void drop_batch(similar_files *self)
{
    for (uint32_t i = 0; i < self->file_count; i++)
        buffer_free(&self->files[i].schedule);
    free(self->files);
    self->files = NULL;
    self->file_count = self->next_file = 0;
    self->positions.count = 0;
}

static bool gather_batch(similar_files *self, size_t position, uint32_t *segment_count,
                         failure *why)
{
    *segment_count = 0;
    for (self->end = position; self->end < self->count && *segment_count < BATCH_SEGMENTS;
         self->end++) {
        const disk_file *file = self->order[self->end]->file;
        bool is_wanted;
        if (!is_candidate(self->dedup, file, &is_wanted, why) ||
            (is_wanted && !array_push(&self->positions, self->end, why)))
            return false;
        *segment_count += is_wanted ? count_segments(file) : 0;
    }
    return true;
}

static bool plan_batch(similar_files *self, size_t position, failure *why)
{
    uint32_t segment_count;
    drop_batch(self);
    if (!gather_batch(self, position, &segment_count, why))
        return false;
    const uint32_t count = (uint32_t)self->positions.count;
    if (count < 2)
        return true;
    if ((self->files = calloc(count, sizeof *self->files)) == NULL)
        return fail_memory(why);
    self->file_count = count;
    sketch *sketches = calloc(segment_count + 1, sizeof *sketches);
    const bool ok = (sketches != NULL || fail_memory(why)) && sketch_batch(self, sketches, why) &&
                    interleave_plan(self->files, count, MAX_HELD / SEGMENT_SIZE, why);
    free(sketches);
    return ok;
}

bool similar_files_group(similar_files *self, size_t position, file_group *group, failure *why)
{
    if (position >= self->end && position < self->count && !plan_batch(self, position, why))
        return false;
    while (self->next_file < self->file_count && self->positions.items[self->next_file] < position)
        self->next_file++;
    *group = (file_group){.members = {self->order[position]}, .member_count = 1};
    if (self->next_file == self->file_count || self->positions.items[self->next_file] != position)
        return true;
    const sketched_file *file = &self->files[self->next_file];
    group->member_count = file->member_count;
    group->schedule = span_of_buffer(&file->schedule);
    for (uint32_t i = 0; i < file->member_count; i++)
        group->members[i] = self->order[self->positions.items[file->members[i]]];
    return true;
}

void similar_files_free(similar_files *self)
{
    drop_batch(self);
    array_free(&self->positions);
}
