#include "archiver/containers/pleat/dedup/part_queue.h"

#include "archiver/write/specialist.h"

enum {
    /* About what a block costs in its record's header, and twice in the block table. */
    BLOCK_OVERHEAD = 240,
    SLOTS_PER_THREAD = 8,
    /* Parts wait, so that no thread is idle behind a slow one, until they take this much memory. */
    MEMORY_PER_THREAD = 64 << 20,
    KEPT_BUFFER = 2 << 20 /* a slot frees a larger one after use */
};

typedef struct part_job {
    queued_part part;
    method how; /* its codec is NULL if there is nothing to code */
    uint64_t memory;
    buffer name;
    buffer raw;
    ARRAY(hashed_chunk) chunks;
    buffer coded; /* empty unless the specialist has done well */
} part_job;

static void code_stage(void *context, void *slot, unsigned number)
{
    part_queue *self = context;
    block_coder *worker = &self->workers.items[number];
    part_job *job = slot;
    failure why;
    if (job->how.codec == NULL || halt_is_raised(&self->stop))
        return;
    const specialist_task task = {job->part.choice, &job->how, span_of_buffer(&job->raw),
                                  BLOCK_OVERHEAD};
    worker->coder.entry_name = (const char *)job->name.data;
    if (!specialist_encode(&worker->coder, task, &job->coded, &worker->scratch, &why))
        halt_raise(&self->stop, &why);
    worker->coder.entry_name = NULL;
}

static void free_job(void *slot)
{
    part_job *job = slot;
    buffer_free(&job->name);
    buffer_free(&job->raw);
    array_free(&job->chunks);
    buffer_free(&job->coded);
}

static resources allowance(const part_queue *self)
{
    return self->known->store->settings->allowed;
}

static bool start(part_queue *self, failure *why)
{
    const resources allowed = allowance(self);
    self->slots = (size_t)SLOTS_PER_THREAD * allowed.threads;
    self->waiting = calloc(self->slots, sizeof(part_job *));
    if (self->waiting == NULL)
        return fail_memory(why);
    if (!block_coders_start(&self->workers, allowed.threads, allowed.memory, why))
        return false;
    const pipeline_plan plan = {.stages = {{code_stage, false}},
                                .context = self,
                                .threads = allowed.threads,
                                .slots = (unsigned)self->slots,
                                .job_size = sizeof(part_job),
                                .free_job = free_job};
    self->line = pipeline_start(&plan, why);
    return self->line != NULL;
}

void part_queue_free(part_queue *self)
{
    halt_raise(&self->stop, &(failure){.kind = FAILURE_REFUSED}); /* jobs in flight do nothing */
    pipeline_stop(self->line);
    block_coders_free(&self->workers);
    free(self->waiting);
    for (size_t i = 0; i < PART_LANES; i++)
        array_free(&self->lanes[i].extents);
}

static bool cut_into_chunks(const chunker *cuts, part_job *job, failure *why)
{
    for (span rest = span_of_buffer(&job->raw); rest.size > 0;) {
        hashed_chunk chunk;
        take_span(&rest, chunker_cut(cuts, rest), &chunk.bytes);
        if (!array_push(&job->chunks, chunk, why))
            return false;
    }
    for (size_t first = 0; first < job->chunks.count; first += CHUNKS_PER_BATCH)
        hash_chunks(job->chunks.items + first,
                    min_size(CHUNKS_PER_BATCH, job->chunks.count - first));
    return true;
}

/* Counts the part's bytes that are in no chunk that the archive has. */
static bool count_new_bytes(part_queue *self, const part_job *job, size_t *count, failure *why)
{
    *count = job->raw.size;
    FOR_EACH (chunk, &job->chunks) {
        extent where;
        if (!known_find_chunk(self->known, chunk->digest, &where, why))
            return false;
        *count -= where.length > 0 ? chunk->bytes.size : 0;
    }
    return true;
}

static bool place_in_own_block(placement *placed, part_job *job, failure *why)
{
    extent block = {.length = (uint32_t)job->raw.size};
    if (!store_put_coded(placed->known->store, job->how.codec, job->raw.size, &job->coded,
                         &block.block, why))
        return false;
    placed->size += block.length;
    FOR_EACH (chunk, &job->chunks) {
        const extent own = {block.block, (uint32_t)(chunk->bytes.data - job->raw.data),
                            (uint32_t)chunk->bytes.size};
        extent earlier;
        if (!known_find_chunk(placed->known, chunk->digest, &earlier, why) ||
            (earlier.length == 0 && !known_add_chunk(placed->known, chunk->digest, own, why)))
            return false;
    }
    return extents_append(&placed->extents, block, why);
}

static bool place_ordinarily(placement *placed, const part_job *job, failure *why)
{
    span rest = span_of_buffer(&job->raw);
    if (job->part.is_small)
        return place_small(placed, rest, why);
    FOR_EACH (chunk, &job->chunks) {
        block_stream *stream = placement_next_stream(placed, rest, chunk->bytes.size, why);
        if (stream == NULL || !place_chunk(placed, chunk, stream, why))
            return false;
        rest = (span){rest.data + chunk->bytes.size, rest.size - chunk->bytes.size};
    }
    return true;
}

static bool place(part_queue *self, part_job *job, failure *why)
{
    placement *placed = &self->lanes[job->part.lane];
    placed->known = self->known;
    placed->streams = self->streams;
    size_t new_bytes;
    if (job->part.position == 0)
        placement_begin(placed, job->part.choice);
    if (!count_new_bytes(self, job, &new_bytes, why))
        return false;
    const bool goes_alone = job->coded.size > 0 && job->coded.size < new_bytes;
    return (goes_alone ? place_in_own_block(placed, job, why)
                       : place_ordinarily(placed, job, why)) &&
           (job->part.ends_content == NO_CONTENT ||
            placement_finish(placed, job->part.ends_content, why));
}

static void clear(buffer *bytes)
{
    bytes->size = 0;
    if (bytes->capacity > KEPT_BUFFER)
        buffer_free(bytes);
}

static bool place_oldest(part_queue *self, failure *why)
{
    part_job *job = self->waiting[self->oldest++ % self->slots];
    pipeline_work_until_at_most(self->line, --self->count);
    self->coding_count -= job->how.codec != NULL;
    self->memory -= job->memory;
    const bool ok = halt_check(&self->stop, why) && place(self, job, why);
    clear(&job->raw);
    clear(&job->coded);
    job->chunks.count = 0;
    return ok;
}

/* Each thread should have a part to code. Unless they are huge, one more should be ready for the
 * thread that is done first. */
static bool has_enough_work(const part_queue *self)
{
    const uint64_t ample = (uint64_t)self->workers.count * MEMORY_PER_THREAD;
    return self->count == self->slots || self->coding_count == 0 ||
           (self->coding_count > self->workers.count && self->memory > ample) ||
           (self->coding_count == self->workers.count && self->memory > 2 * ample);
}

/* Parts whose chunks are all known need no coding. */
static bool fill_job(part_queue *self, part_job *job, queued_part part, buffer *bytes, failure *why)
{
    const buffer spare = job->raw;
    job->raw = *bytes;
    *bytes = spare;
    job->part = part;
    job->name.size = 0;
    size_t new_bytes;
    if (!buffer_append_text(&job->name, part.name, strlen(part.name), why) ||
        (!part.is_small && !cut_into_chunks(self->cuts, job, why)) ||
        !count_new_bytes(self, job, &new_bytes, why))
        return false;
    job->how = part.how != NULL && new_bytes > 0 ? *part.how : (method){0};
    job->how.file.position = part.position;
    job->memory =
        job->how.codec != NULL ? specialist_memory(&job->how, job->raw.size) : job->raw.size;
    return true;
}

bool part_queue_add(part_queue *self, queued_part part, buffer *bytes, failure *why)
{
    if (self->line == NULL && !start(self, why))
        return false;
    part_job *job = pipeline_claim(self->line);
    bool ok = fill_job(self, job, part, bytes, why);
    /* The other half of the memory is for the ordinary blocks. */
    while (ok && self->count > 0 && self->memory + job->memory > allowance(self).memory / 2)
        ok = place_oldest(self, why);
    if (!ok)
        return false;
    self->waiting[(self->oldest + self->count++) % self->slots] = job;
    self->coding_count += job->how.codec != NULL;
    self->memory += job->memory;
    pipeline_submit(self->line);
    while (ok && self->count > 0 && has_enough_work(self))
        ok = place_oldest(self, why);
    return ok;
}

bool part_queue_drain(part_queue *self, failure *why)
{
    bool ok = true;
    while (ok && self->count > 0)
        ok = place_oldest(self, why);
    return ok;
}
