#include "archiver/write/blocks/cutter.h"

#include "archiver/codecs/coder/contest.h"
#include "archiver/codecs/coder/forecast.h"
#include "archiver/write/probe.h"

/* An open block beyond this size gets its full capacity at once, and so is not copied again. */
enum { GROWN_BLOCK = 512 << 10 };
enum { WORD_SIZE = 4, LARGE_CODED_BLOCK = 6 << 20 };

memory_need block_recipe_need(const block_recipe *recipe, uint64_t total_size)
{
    const size_t size = min_size(recipe->block_size, total_size);
    return (memory_need){.per_thread = contest_workspace(recipe->choice, size) +
                                       (recipe->choice->count > 1 ? size : 0),
                         .per_slot = 3 * (uint64_t)size};
}

/* Where a method competes with itself in ever smaller parts, leaves out the sizes that promise no
 * gain. */
static method_choice worthwhile_sizes(const method_choice *choice, span raw)
{
    method_choice rest = *choice;
    while (rest.count > 1 && rest.candidates[1].codec == rest.candidates[0].codec &&
           !forecast_gains_from_whole(raw, rest.candidates[1].block_size)) {
        rest.candidates++;
        rest.count--;
    }
    return rest;
}

static bool code_block(block_coder *worker, block_job *job, failure *why)
{
    const span raw = span_of_buffer(&job->raw);
    const method_choice choice = worthwhile_sizes(job->recipe.choice, raw);
    method winner = method_default(&store_codec);
    job->compressed.size = 0;
    if (!(job->recipe.likely_incompressible && probe_is_incompressible(raw)) &&
        !contest_run(&worker->coder, &choice, raw, &job->compressed, &worker->scratch, &winner,
                     why))
        return false;
    job->method = (uint16_t)winner.codec->id;
    job->method_name = winner.codec->name;
    job->needs_plugin = !codec_installation(winner.codec)->origin.is_bundled;
    job->coded = winner.codec == &store_codec ? raw : span_of_buffer(&job->compressed);
    return true;
}

static bool prepare_block(block_receiver *receiver, block_coder *worker, block_job *job,
                          failure *why)
{
    if (receiver->code != NULL)
        return receiver->code(receiver, &worker->coder, job, why);
    return (job->recipe.choice == NULL || code_block(worker, job, why)) &&
           receiver->seal(receiver, job, why);
}

static void code_stage(void *context, void *job, unsigned worker)
{
    block_cutter *self = context;
    failure why;
    if (!halt_is_raised(&self->stop) &&
        !prepare_block(self->receiver, &self->workers.items[worker], job, &why))
        halt_raise(&self->stop, &why);
}

static void emit_stage(void *context, void *slot, unsigned worker)
{
    (void)worker;
    block_cutter *self = context;
    failure why;
    if (!halt_is_raised(&self->stop) && !self->receiver->emit(self->receiver, slot, &why))
        halt_raise(&self->stop, &why);
}

static void free_job(void *slot)
{
    block_job *job = slot;
    buffer_free(&job->raw);
    buffer_free(&job->compressed);
    buffer_free(&job->record);
}

bool cutter_start(block_cutter *self, block_receiver *receiver, uint32_t first_number,
                  resources allowed, memory_need need, failure *why)
{
    const thread_plan fit = resources_fit(allowed, need);
    *self = (block_cutter){.receiver = receiver, .next_number = first_number};
    if (!block_coders_start(&self->workers, fit.threads, allowed.memory, why))
        return false;
    const pipeline_plan plan = {.stages = {{code_stage, false}, {emit_stage, true}},
                                .context = self,
                                .threads = fit.threads,
                                .slots = fit.slots,
                                .job_size = max_u64(sizeof(block_job), receiver->job_size),
                                .free_job = free_job};
    self->line = pipeline_start(&plan, why);
    return self->line != NULL;
}

void cutter_free(block_cutter *self)
{
    halt_raise(&self->stop, &(failure){.kind = FAILURE_REFUSED}); /* jobs in flight do nothing */
    pipeline_stop(self->line);
    block_coders_free(&self->workers);
}

static bool take_number(block_cutter *self, uint32_t *number, failure *why)
{
    *number = self->next_number++;
    return *number < UINT32_MAX - 1 || fail(why, FAILURE_LIMIT, "there are too many blocks");
}

bool cutter_close(block_cutter *self, block_stream *stream, failure *why)
{
    if (stream->raw.size == 0)
        return true;
    block_job *job = pipeline_claim(self->line);
    const buffer spare = {job->raw.data, 0, job->raw.capacity};
    job->recipe = stream->recipe;
    job->number = stream->number;
    job->raw = stream->raw;
    job->raw_size = stream->raw.size;
    stream->raw = spare;
    pipeline_submit(self->line);
    return halt_check(&self->stop, why);
}

static size_t padding_for(const block_stream *stream, uint64_t position)
{
    return stream->recipe.is_aligned ? (size_t)(position - stream->raw.size) % WORD_SIZE : 0;
}

bool cutter_put(block_cutter *self, block_stream *to, span bytes, uint64_t position, size_t *offset,
                failure *why)
{
    static const uint8_t zeros[WORD_SIZE];
    buffer *raw = &to->raw;
    const size_t block_size = to->recipe.block_size;
    if ((raw->size + padding_for(to, position) + bytes.size > block_size &&
         !cutter_close(self, to, why)) ||
        (raw->size == 0 && !take_number(self, &to->number, why)) ||
        (raw->size + bytes.size > GROWN_BLOCK &&
         !buffer_reserve(raw, block_size - raw->size, why)) ||
        !buffer_append(raw, zeros, padding_for(to, position), why))
        return false;
    *offset = raw->size;
    return buffer_append(raw, bytes.data, bytes.size, why);
}

bool cutter_put_coded(block_cutter *self, block_job *block, failure *why)
{
    if (!take_number(self, &block->number, why))
        return false;
    block_job *job = pipeline_claim(self->line);
    const buffer spare = {job->compressed.data, 0, job->compressed.capacity};
    job->compressed = block->compressed;
    block->compressed = spare;
    job->recipe = (block_recipe){.tag = block->recipe.tag};
    job->number = block->number;
    job->raw_size = block->raw_size;
    job->method = block->method;
    job->method_name = block->method_name;
    job->needs_plugin = block->needs_plugin;
    job->coded = span_of_buffer(&job->compressed);
    const bool is_large = job->coded.size > LARGE_CODED_BLOCK;
    pipeline_submit(self->line);
    /* Otherwise each slot would come to hold on to two copies of a large photo. */
    if (is_large) {
        pipeline_drain(self->line);
        buffer_free(&job->compressed);
        buffer_free(&job->record);
    }
    return halt_check(&self->stop, why);
}

bool cutter_drain(block_cutter *self, failure *why)
{
    pipeline_drain(self->line);
    return halt_check(&self->stop, why);
}
