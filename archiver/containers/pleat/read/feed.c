#include "archiver/containers/pleat/read/feed.h"

#include <stdlib.h>

/* What is held in memory stays below this size, and below this share of all that is allowed. */
enum { HOLDING_MEMORY = 96 << 20, HOLDING_SHARE = 8 };

#define NO_BLOCK UINT32_MAX

typedef struct planned_read {
    extent where;
    uint32_t held_offset;
} planned_read;

typedef struct planned_block {
    const block_row *row;
    uint32_t number;
    bool has_visit;
    size_t first_use; /* in `by_block`, where its reads are sorted by offset */
    size_t use_count;
    size_t reads_end; /* 1 + the number of its last read, or 0 */
    held_bytes held;
    failure *loss;
} planned_block;

typedef struct feed_job {
    planned_block *block; /* NULL for a slot that only passes through */
    buffer raw;
    bool is_decoded;
    failure loss; /* means nothing where it is decoded */
} feed_job;

static planned_read *read_at(const block_feed *self, size_t number)
{
    return (planned_read *)self->reads.data + number;
}

static planned_block *block_at(const block_feed *self, size_t place)
{
    return (planned_block *)self->blocks.data + place;
}

static size_t block_count(const block_feed *self)
{
    return self->blocks.size / sizeof(planned_block);
}

static planned_block *block_of(const block_feed *self, const planned_read *read)
{
    return block_at(self, self->of_number[read->where.block] - 1);
}

size_t feed_planned_reads(const block_feed *self)
{
    return self->reads.size / sizeof(planned_read);
}

bool feed_open(block_feed *self, solid_index *index, registry *codecs, resources allowed,
               block_visitor *visitor, failure *why)
{
    const size_t blocks = (size_t)solid_index_table(index, TABLE_BLOCKS)->rows + 1;
    *self = (block_feed){
        .index = index,
        .codecs = codecs,
        .allowed = allowed,
        .visitor = visitor,
        .holding = holding_start(min_u64(HOLDING_MEMORY, allowed.memory / HOLDING_SHARE),
                                 index->file->key != NULL ? SCRATCH_SECRET : SCRATCH_PUBLIC),
        .spare_number = NO_BLOCK};
    return budget_charge(index->memory, blocks, sizeof *self->of_number, why) &&
           ((self->of_number = calloc(blocks, sizeof *self->of_number)) != NULL ||
            fail_memory(why));
}

static planned_block *plan_block(block_feed *self, extent where, failure *why)
{
    const planned_block added = {.row = solid_index_block_of(self->index, where, why),
                                 .number = where.block};
    if (added.row == NULL)
        return NULL;
    if (self->of_number[where.block] == 0) {
        if (!buffer_append(&self->blocks, &added, sizeof added, why))
            return NULL;
        self->of_number[where.block] = (uint32_t)block_count(self);
    }
    return block_at(self, self->of_number[where.block] - 1);
}

bool feed_plan_read(block_feed *self, extent where, failure *why)
{
    const planned_read read = {.where = where};
    planned_block *block = plan_block(self, where, why);
    if (block == NULL ||
        !budget_charge(self->index->memory, 1, sizeof read + sizeof(planned_read *), why) ||
        !buffer_append(&self->reads, &read, sizeof read, why))
        return false;
    block->use_count++;
    block->reads_end = feed_planned_reads(self);
    return true;
}

bool feed_plan_visit(block_feed *self, extent where, failure *why)
{
    planned_block *block = plan_block(self, where, why);
    if (block != NULL)
        block->has_visit = true;
    return block != NULL;
}

uint64_t feed_excess_size(const block_feed *self)
{
    enum { DEFLATE_MAX_RATIO = 1032 };
    uint64_t raw = 0;
    for (size_t i = 0; i < block_count(self); i++)
        raw += block_at(self, i)->row->label.raw_size;
    const uint64_t stored = self->index->file->size;
    return raw / DEFLATE_MAX_RATIO > stored ? raw - stored * DEFLATE_MAX_RATIO : 0;
}

static int compare_reads(const void *a, const void *b)
{
    const extent first = (*(planned_read *const *)a)->where;
    const extent second = (*(planned_read *const *)b)->where;
    if (first.block != second.block)
        return first.block < second.block ? -1 : 1;
    return (first.offset > second.offset) - (first.offset < second.offset);
}

static bool sort_reads(block_feed *self, failure *why)
{
    const size_t count = feed_planned_reads(self);
    if ((self->by_block = calloc(count + 1, sizeof(planned_read *))) == NULL)
        return fail_memory(why);
    for (size_t i = 0; i < count; i++)
        self->by_block[i] = read_at(self, i);
    qsort(self->by_block, count, sizeof(planned_read *), compare_reads);
    for (size_t i = count; i-- > 0;)
        block_of(self, self->by_block[i])->first_use = i;
    return true;
}

static block_visit visit_of(const feed_job *job)
{
    return (block_visit){.block = job->block->number,
                         .raw = span_of_buffer(&job->raw),
                         .loss = job->is_decoded ? NULL : &job->loss,
                         .shares = 1};
}

static void decode_stage(void *context, void *slot, unsigned worker)
{
    block_feed *self = context;
    feed_job *job = slot;
    const planned_block *block = job->block;
    if (block == NULL)
        return;
    job->is_decoded = plugin_decoder_read(&self->decoders[worker], self->index->file, block->number,
                                          block->row, &job->raw, &job->loss);
    const block_visit whole = visit_of(job);
    if (block->has_visit && self->shared_visits == NULL)
        self->visitor->visit(self->visitor, worker, &whole);
}

static void free_job(void *slot)
{
    buffer_free(&((feed_job *)slot)->raw);
}

static thread_plan plan_threads(const block_feed *self)
{
    memory_need need = {0};
    for (size_t i = 0; i < block_count(self); i++) {
        const block_row *row = block_at(self, i)->row;
        failure ignored;
        const pleat_codec *codec = codec_of_label(self->codecs, &row->label, &ignored);
        const size_t workspace =
            codec != NULL ? decoding_workspace(
                                codec, min_size(row->label.raw_size, codec_max_block_size(codec)))
                          : 0;
        const uint64_t stored = min_u64(row->place.length, self->index->file->size);
        need.per_thread = max_u64(need.per_thread, workspace + stored);
        need.per_slot = max_u64(need.per_slot, row->label.raw_size);
    }
    resources allowed = self->allowed;
    allowed.threads = (unsigned)max_u64(min_u64(allowed.threads, block_count(self)), 1);
    allowed.memory -= self->holding.memory_left;
    return resources_fit(allowed, need);
}

bool feed_start(block_feed *self, failure *why)
{
    const thread_plan fit = plan_threads(self);
    if (!sort_reads(self, why))
        return false;
    if ((self->decoders = calloc(fit.threads, sizeof *self->decoders)) == NULL)
        return fail_memory(why);
    for (; self->threads < fit.threads; self->threads++)
        self->decoders[self->threads] = plugin_decoder_start(self->codecs, self->allowed.memory);
    if (self->visitor != NULL && block_count(self) <= self->allowed.threads &&
        (self->shared_visits = visit_start_sharing(self->visitor, self->allowed.threads, why)) ==
            NULL)
        return false;
    const pipeline_plan plan = {.stages = {{decode_stage, false}},
                                .context = self,
                                .threads = fit.threads,
                                .slots = fit.slots,
                                .job_size = sizeof(feed_job),
                                .free_job = free_job};
    self->line = pipeline_start(&plan, why);
    return self->line != NULL;
}

void feed_free(block_feed *self)
{
    pipeline_stop(self->line);
    pipeline_stop(self->shared_visits);
    for (unsigned i = 0; i < self->threads; i++)
        plugin_decoder_free(&self->decoders[i]);
    for (size_t i = 0; i < block_count(self); i++) {
        free(block_at(self, i)->held.memory);
        free(block_at(self, i)->loss);
    }
    holding_free(&self->holding);
    free(self->decoders);
    free(self->by_block);
    free(self->of_number);
    buffer_free(&self->blocks);
    buffer_free(&self->reads);
    buffer_free(&self->spare);
}

/* Moves the bytes that later reads want to the front of the block, each of them once. */
static size_t gather_wanted(const block_feed *self, const planned_block *block, uint8_t *raw)
{
    size_t size = 0;
    size_t end = 0; /* in the block, of the last byte that was moved */
    for (size_t i = block->first_use; i < block->first_use + block->use_count; i++) {
        planned_read *read = self->by_block[i];
        if (read < read_at(self, self->next_read))
            continue;
        const size_t from = (size_t)max_u64(read->where.offset, end);
        const size_t until = (size_t)read->where.offset + read->where.length;
        read->held_offset = (uint32_t)(size - (from - read->where.offset));
        if (until <= from)
            continue;
        memmove(raw + size, raw + from, until - from);
        size += until - from;
        end = until;
    }
    return size;
}

/* Whatever cannot be kept is decoded again when it is read. */
static void retire(block_feed *self, feed_job *job)
{
    planned_block *block = job->block;
    if (block->reads_end <= self->next_read)
        return;
    if (job->is_decoded)
        holding_put(&self->holding,
                    (span){job->raw.data, gather_wanted(self, block, job->raw.data)}, &block->held);
    else if ((block->loss = malloc(sizeof *block->loss)) != NULL)
        *block->loss = job->loss;
}

static planned_block *next_wanted(block_feed *self)
{
    while (self->submitted < block_count(self)) {
        planned_block *block = block_at(self, self->submitted++);
        if (block->has_visit || block->reads_end > self->next_read)
            return block;
    }
    return NULL;
}

/* Makes the next decoded block the current one, or returns false at the end. The ring hands a slot
 * back, with its result, just when the slot is free for the next block. */
static bool advance(block_feed *self)
{
    feed_job *job = self->current != NULL ? self->current : pipeline_claim(self->line);
    if (self->current != NULL) {
        retire(self, job);
        self->in_flight--;
    }
    self->current = NULL;
    do {
        job->block = next_wanted(self);
        self->in_flight += job->block != NULL;
        if (self->in_flight == 0)
            return false;
        pipeline_submit(self->line);
        job = pipeline_claim(self->line);
    } while (job->block == NULL);
    self->current = job;
    if (job->block->has_visit && self->shared_visits != NULL)
        visit_in_shares(self->shared_visits, visit_of(job));
    return true;
}

static void skip_to(block_feed *self, size_t number)
{
    for (; self->next_read < number; self->next_read++) {
        planned_block *block = block_of(self, read_at(self, self->next_read));
        if (block->reads_end == self->next_read + 1)
            holding_release(&self->holding, &block->held);
    }
}

bool feed_read(block_feed *self, size_t number, extent part, sink *to, failure *why)
{
    skip_to(self, number);
    const planned_read *read = read_at(self, number);
    const planned_block *block = block_of(self, read);
    while ((self->current == NULL || self->current->block < block) && advance(self))
        continue;
    const feed_job *job =
        self->current != NULL && self->current->block == block ? self->current : NULL;
    const failure *loss = job != NULL ? visit_of(job).loss : block->loss;
    if (loss != NULL) {
        *why = *loss;
        return false;
    }
    if (job != NULL)
        return to->write(to, job->raw.data + part.offset, part.length, why);
    if (block->held.size == 0)
        return feed_read_unplanned(self, part, to, why);
    return holding_get(&self->holding, &block->held,
                       read->held_offset + (part.offset - read->where.offset), part.length, to,
                       why);
}

bool feed_read_unplanned(block_feed *self, extent where, sink *to, failure *why)
{
    const block_row *row = solid_index_block_of(self->index, where, why);
    if (row == NULL)
        return false;
    if (self->spare_number != where.block) {
        self->spare_number = NO_BLOCK;
        if (!plugin_decoder_read(&self->decoders[0], self->index->file, where.block, row,
                                 &self->spare, why))
            return false;
        self->spare_number = where.block;
    }
    return to->write(to, self->spare.data + where.offset, where.length, why);
}

bool feed_visit_more(block_feed *self)
{
    skip_to(self, feed_planned_reads(self));
    return advance(self);
}
