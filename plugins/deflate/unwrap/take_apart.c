/* Follows a segment's plan: its members become inner files, and all else the recipe. */
#include "plugins/deflate/unwrap/eexec.h"
#include "plugins/deflate/unwrap/plan.h"
#include "plugins/deflate/unwrap/steps.h"

enum {
    /* Larger corrections are an inner file, so that an unchanged member's are stored only once. */
    MAX_INLINE_CORRECTIONS = 256,
    /* Where corrections take more than one part in this of their streams, the gain is in doubt. */
    SURE_SHARE = 128,
    /* A stream whose matches save under one token in this is hardly more than a Huffman code, which
     * other methods may not beat. Its corrections count so many times over. */
    FEW_MATCHES = 16
};

typedef struct unwrapping {
    unwrap_workspace *memory;
    file_view raw;
    const segment_plan *plan;
    pleat_segment *segment;
    byte_sink recipe;
    byte_sink inner;
    estimator models;
    encoder_model model; /* the latest that the recipe has given */
    size_t done;         /* of the raw bytes */
    size_t useful_size;  /* of the members that are now open to other plugins */
    size_t streams_size;
    size_t corrections_weight;
} unwrapping;

static void put_text(unwrapping *self, size_t end)
{
    if (end == self->done)
        return;
    put_number(&self->recipe, STEP_TEXT);
    put_number(&self->recipe, end - self->done);
    put_bytes(&self->recipe, self->raw.bytes + self->done, end - self->done);
    self->done = end;
}

static void put_model(unwrapping *self, const encoder_model *model)
{
    if (memcmp(model, &self->model, sizeof *model) == 0)
        return;
    self->model = *model;
    const uint16_t *const fields[] = MODEL_FIELDS(self->model);
    put_number(&self->recipe, STEP_MODEL);
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++)
        put_number(&self->recipe, *fields[i]);
}

/* Adds an inner file; or more of the open one, if it `joins` that. */
static void put_inner(unwrapping *self, const uint8_t *bytes, size_t size, bool joins)
{
    pleat_segment *segment = self->segment;
    if (segment->file_count == 0)
        segment->continues = joins;
    if (!joins || segment->file_count == 0 || segment->open_file != segment->file_count)
        segment->file_sizes[segment->file_count++] = 0;
    segment->file_sizes[segment->file_count - 1] += (uint32_t)size;
    put_bytes(&self->inner, bytes, size);
}

static void put_copy(unwrapping *self, const planned_member *member)
{
    const bool is_stream = member->kind == MEMBER_DEFLATE || member->plain_size > 0;
    put_number(&self->recipe, STEP_COPY);
    put_number(&self->recipe, member->size);
    put_inner(self, self->raw.bytes + member->at, member->size, member->joins && !is_stream);
    self->segment->open_file = member->may_go_on && !is_stream ? self->segment->file_count : 0;
    self->useful_size += member->kind == MEMBER_STORED ? member->size : 0;
    self->done += member->size;
}

static bool read_member(unwrapping *self, const planned_member *member, buffer_layout layout,
                        portion *part)
{
    unwrap_workspace *memory = self->memory;
    uint8_t *bytes = memory->buffers + layout.coded;
    memory->parsed.tokens = (void *)(memory->buffers + layout.tokens);
    const resumption *start = member->is_resumed ? &self->plan->start : &(resumption){0};
    chunk_cursor cursor = {member->at,
                           self->plan->is_chunked ? self->plan->chunk_left : member->size};
    take_from_chunks(self->raw, &cursor, member->coded_size, bytes);
    bytes[member->coded_size] = member->last_byte;
    *part = (portion){.text = text_of(memory),
                      .history = start->history,
                      .size = start->history + member->plain_size,
                      .lead_count = start->lead_count,
                      .lead = bytes[0] & (uint8_t)((1U << start->lead_count) - 1),
                      .starts_in_block = start->is_in_block,
                      .ends_in_block = member->ends_in_block};
    memcpy(part->text, self->plan->history, part->history);
    const coded_portion coded = {bytes, member->end_bit, &self->plan->start.header};
    return read_portion(part, coded, &memory->parsed);
}

/* Puts the chunk headers back between the stream's bytes. */
static void put_chunks(unwrapping *self, const planned_member *member)
{
    chunk_cursor cursor = {member->at, self->plan->chunk_left};
    for (size_t left = member->coded_size; left > 0;) {
        const size_t run = next_chunk_run(self->raw, &cursor);
        put_text(self, cursor.at);
        const size_t taken = take_from_chunks(self->raw, &cursor, run < left ? run : left, NULL);
        put_number(&self->recipe, STEP_HELD);
        put_number(&self->recipe, taken);
        self->done += taken;
        left -= taken;
    }
}

static void put_deflate_step(byte_sink *recipe, unsigned flags, const portion *part,
                             eexec_section cipher)
{
    put_number(recipe, STEP_DEFLATE);
    put_number(recipe, flags);
    put_number(recipe, part->size - part->history);
    if (flags & IS_RESUMED) {
        put_number(recipe, part->history);
        put_number(recipe, part->lead_count);
        put_number(recipe, part->lead);
    }
    if (flags & HAS_EEXEC) {
        put_number(recipe, cipher.start);
        put_number(recipe, part->size - cipher.start - cipher.size);
    }
}

/* False, with nothing put, if the stream is better left as it is. */
static bool put_stream(unwrapping *self, const planned_member *member)
{
    unwrap_workspace *memory = self->memory;
    const buffer_layout layout =
        lay_out_buffers(WINDOW_SIZE + member->plain_size, member->coded_size);
    uint8_t *const first = memory->buffers + layout.corrections;
    byte_sink corrections = {first, .end = first + corrections_room(member->coded_size)};
    portion part;
    const encoder_model *model = read_member(self, member, layout, &part)
                                     ? estimate_and_analyse(&self->models, &part, &memory->parsed,
                                                            member->hint, &corrections)
                                     : NULL;
    if (model == NULL)
        return false;
    const size_t size = (size_t)(corrections.next - first);
    const bool is_own_file = !member->joins && !member->may_go_on;
    const eexec_section cipher =
        is_own_file ? eexec_find(part.text, part.size) : (eexec_section){0};
    const bool is_inline = size <= MAX_INLINE_CORRECTIONS || !is_own_file;
    const bool is_held = member->size > member->coded_size;
    put_model(self, model);
    put_deflate_step(&self->recipe,
                     (is_inline ? 0 : HAS_INNER_CORRECTIONS) | (cipher.size > 0 ? HAS_EEXEC : 0) |
                         (is_held ? IS_HELD : 0) | (member->is_resumed ? IS_RESUMED : 0) |
                         (part.starts_in_block ? STARTS_IN_BLOCK : 0) |
                         (part.ends_in_block ? ENDS_IN_BLOCK : 0),
                     &part, cipher);
    put_number(&self->recipe, size);
    eexec_decrypt(part.text + cipher.start, cipher.size);
    put_inner(self, part.text, part.size, member->joins);
    self->segment->overlap += part.history;
    self->segment->open_file = member->may_go_on ? self->segment->file_count : 0;
    if (is_inline)
        put_bytes(&self->recipe, first, size);
    else
        put_inner(self, first, size, false);
    if (is_held)
        put_chunks(self, member);
    self->done = member->at + member->size;
    self->useful_size += member->size;
    self->streams_size += member->size;
    const size_t saved_tokens = member->plain_size - memory->parsed.token_count;
    self->corrections_weight +=
        saved_tokens < member->plain_size / FEW_MATCHES ? FEW_MATCHES * size : size;
    return true;
}

pleat_status unwrap_segment(pleat_call *call, const uint8_t *raw, size_t raw_size,
                            pleat_segment *segment)
{
    unwrap_workspace *memory = call->workspace;
    const segment_plan *plan = segment->plan;
    const planned_member *members =
        (const planned_member *)((const uint8_t *)plan + members_offset(plan));
    unwrapping self = {memory,
                       {.bytes = raw, .size = raw_size},
                       plan,
                       segment,
                       {segment->recipe, .end = segment->recipe + segment->room},
                       {segment->inner, .end = segment->inner + segment->room},
                       .models = estimator_start(&memory->finder, cpu_is_tuned(call))};
    for (const planned_member *each = members; each < members + plan->member_count; each++) {
        put_text(&self, each->at);
        if (each->kind != MEMBER_DEFLATE || !put_stream(&self, each))
            put_copy(&self, each);
    }
    if (self.useful_size == 0)
        return PLEAT_DECLINED;
    put_text(&self, raw_size);
    segment->recipe_size = (size_t)(self.recipe.next - segment->recipe);
    segment->inner_size = (size_t)(self.inner.next - segment->inner);
    segment->is_doubtful = self.corrections_weight > self.streams_size / SURE_SHARE;
    return self.recipe.is_full || self.inner.is_full ? PLEAT_DECLINED : PLEAT_OK;
}
