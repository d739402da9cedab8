#include "archiver/codecs/coder/look_ahead.h"

#include "archiver/codecs/coder/steps.h"
#include "archiver/codecs/registry/invoke.h"
#include "archiver/pipeline/crash.h"
#include "archiver/pipeline/pipeline.h"

#include <stdatomic.h>
#include <stdlib.h>

/* A part's coded bytes are in its job and in the input's window, which has spare room too. */
enum { CODED_COPIES = 3 };

typedef struct part_job {
    uint64_t start; /* in bits from the start of the input */
    pleat_part part;
    buffer coded;
    buffer raw;
    atomic_bool is_wanted;
    bool is_decoded;
} part_job;

struct look_ahead {
    resources allowed;

    /* The fields below are set only while `line` runs. */
    pipeline *line;
    const pleat_codec *codec;
    const char *entry_name;
    uint64_t context;
    thread_plan plan;
    uint64_t slot_memory;
    coder *coders;
    part_job **ring;

    uint64_t passed; /* jobs that decode() has taken or gone past */
    uint64_t submitted;
    uint64_t next_start; /* of the part after the last job's, in bits */
    bool has_ended;      /* no part was found at `next_start` */
};

look_ahead *look_ahead_new(resources allowed)
{
    look_ahead *self = allowed.threads > 1 ? calloc(1, sizeof *self) : NULL;
    /* Half of the memory is left for decode() itself, and for whatever takes its output. */
    if (self != NULL)
        self->allowed = (resources){allowed.threads, allowed.memory / 2};
    return self;
}

static uint64_t memory_of(const pleat_part *part)
{
    return part->raw_size + CODED_COPIES * (uint64_t)part_coded_size(part);
}

static void decode_stage(void *context, void *job_memory, unsigned worker)
{
    const look_ahead *self = context;
    part_job *job = job_memory;
    pleat_call call = {0};
    failure ignored;
    if (!atomic_load(&job->is_wanted) ||
        !coder_prepare(&self->coders[worker], &call, job->part.workspace_size, &ignored) ||
        !buffer_reserve(&job->raw, job->part.raw_size, &ignored))
        return;
    const crash_site caller = crash_site_set((crash_site){.entry = self->entry_name});
    job->is_decoded = invoke_decode_part(self->codec, &call, &job->part, job->coded.data,
                                         job->raw.data) == PLEAT_OK;
    crash_site_set(caller);
}

static void free_job(void *job)
{
    buffer_free(&((part_job *)job)->coded);
    buffer_free(&((part_job *)job)->raw);
}

static part_job *oldest_job(const look_ahead *self)
{
    return self->passed < self->submitted ? self->ring[self->passed % self->plan.slots] : NULL;
}

static void drop_jobs_before(look_ahead *self, uint64_t start)
{
    for (part_job *job; (job = oldest_job(self)) != NULL && job->start < start; self->passed++)
        atomic_store(&job->is_wanted, false);
}

static void stop(look_ahead *self)
{
    drop_jobs_before(self, UINT64_MAX);
    pipeline_stop(self->line);
    for (unsigned i = 0; self->coders != NULL && i < self->plan.threads; i++)
        coder_free(&self->coders[i]);
    free(self->coders);
    free(self->ring);
    *self = (look_ahead){.allowed = self->allowed};
}

void look_ahead_free(look_ahead *self)
{
    if (self != NULL)
        stop(self);
    free(self);
}

/* Plans for parts like `sample`. The memory that is left over is shared out, for larger ones. */
static bool start(look_ahead *self, const part_source *from, const pleat_part *sample)
{
    const memory_need needs = {.per_thread = sample->workspace_size, .per_slot = memory_of(sample)};
    const thread_plan plan = resources_fit(self->allowed, needs);
    if (plan.threads == 1)
        return false;
    const uint64_t spare =
        (self->allowed.memory - plan.threads * needs.per_thread - plan.slots * needs.per_slot) /
        (plan.threads + plan.slots);
    const pipeline_plan stages = {.stages = {{decode_stage, false}},
                                  .context = self,
                                  .threads = plan.threads,
                                  .slots = plan.slots,
                                  .job_size = sizeof(part_job),
                                  .free_job = free_job};
    failure ignored;
    *self = (look_ahead){.allowed = self->allowed,
                         .line = pipeline_start(&stages, &ignored),
                         .codec = from->codec,
                         .entry_name = from->entry_name,
                         .context = sample->context,
                         .plan = plan,
                         .slot_memory = needs.per_slot + spare,
                         .coders = calloc(plan.threads, sizeof(coder)),
                         .ring = calloc(plan.slots, sizeof(part_job *))};
    if (self->line == NULL || self->coders == NULL || self->ring == NULL) {
        stop(self);
        return false;
    }
    for (unsigned i = 0; i < plan.threads; i++)
        self->coders[i] = coder_start(needs.per_thread + spare);
    return true;
}

/* The input from the bit `start` on: at least `size` bytes, unless it ends or cannot be read. That
 * failure is left for decode() to meet, when it has delivered all that comes before. */
static span read_ahead(const part_source *from, uint64_t start, size_t size)
{
    const size_t skipped = (size_t)(start / 8 - input_position(from->in));
    const size_t needed = min_size(skipped + size, from->left);
    failure ignored;
    /* A fill moves all the buffered bytes, so it should be rare. */
    if (input_at_hand(from->in).size < needed)
        input_fill(from->in, min_size(needed + needed / 2, from->left), &ignored);
    const span bytes = input_at_hand(from->in);
    const size_t end = min_size(bytes.size, from->left);
    return skipped < end ? (span){bytes.data + skipped, end - skipped} : (span){bytes.data, 0};
}

static bool measure(const look_ahead *self, const part_source *from, uint64_t start,
                    uint64_t context, pleat_part *part)
{
    const size_t limit = min_size(SIZE_MAX / 16, self->allowed.memory / (CODED_COPIES + 1));
    pleat_call call = {
        .size = sizeof call, .cpu = cpu_features(), .memory_limit = self->allowed.memory};
    for (size_t wanted = PLEAT_PART_WINDOW; wanted < limit;) {
        const span coded = read_ahead(from, start, wanted);
        if (coded.size == 0)
            return false;
        *part = (pleat_part){.size = sizeof *part, .first_bit = start % 8, .context = context};
        const pleat_status status = invoke_measure_part(from->codec, &call, part, coded);
        if (status != PLEAT_NO_ROOM || coded.size < wanted)
            return status == PLEAT_OK && part->bits > 0 && part->bits / 8 < limit &&
                   part->raw_size < limit;
        wanted = coded.size + 1;
    }
    return false;
}

static void submit(look_ahead *self, part_job *job, const pleat_part *part, bool is_wanted)
{
    job->start = self->next_start;
    job->part = *part;
    job->is_decoded = false;
    atomic_store(&job->is_wanted, is_wanted);
    self->next_start += part->bits;
    self->ring[self->submitted++ % self->plan.slots] = job;
    pipeline_submit(self->line);
}

static bool submit_next_part(look_ahead *self, const part_source *from)
{
    pleat_part part;
    if (!measure(self, from, self->next_start, self->context, &part) ||
        memory_of(&part) > self->slot_memory)
        return false;
    const size_t size = part_coded_size(&part);
    const span coded = read_ahead(from, self->next_start, size);
    part_job *job = pipeline_claim(self->line);
    failure ignored;
    job->coded.size = 0;
    if (coded.size < size || !buffer_append(&job->coded, coded.data, size, &ignored))
        return false;
    submit(self, job, &part, true);
    return true;
}

/* The first part is left to decode(), whose output then begins at once. A stream of one part thus
 * costs no thread and no buffer. */
static bool begin_at(look_ahead *self, const part_source *from, uint64_t here, uint64_t context)
{
    pleat_part first;
    pleat_part second;
    if (!measure(self, from, here, context, &first) ||
        !measure(self, from, here + first.bits, context, &second) ||
        (self->line == NULL && !start(self, from, &second)))
        return false;
    self->next_start = here;
    self->has_ended = false;
    submit(self, pipeline_claim(self->line), &first, false);
    return true;
}

bool look_ahead_fetch(look_ahead *self, const part_source *from, pleat_part *part)
{
    const uint64_t here = input_position(from->in) * 8 + part->first_bit;
    if (self->line != NULL && (self->codec != from->codec || self->context != part->context))
        stop(self);
    drop_jobs_before(self, here);
    if (oldest_job(self) == NULL && !begin_at(self, from, here, part->context))
        return false;
    while (!self->has_ended && self->submitted - self->passed < self->plan.slots)
        self->has_ended = !submit_next_part(self, from);

    part_job *job = oldest_job(self);
    if (job->start != here)
        return false;
    self->passed++;
    if (!atomic_load(&job->is_wanted))
        return false;
    pipeline_work_until_at_most(self->line, self->submitted - self->passed);
    if (!job->is_decoded)
        return false;
    *part = job->part;
    part->raw = job->raw.data;
    return true;
}
