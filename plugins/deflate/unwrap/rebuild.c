/* Follows a recipe. Each step uses up bytes of the recipe, and each stream bytes of the output, so
 * the work that a false recipe can ask for is bounded by the sizes. */
#include "plugins/deflate/unwrap/eexec.h"
#include "plugins/deflate/unwrap/steps.h"

typedef struct rebuilding {
    unwrap_workspace *memory;
    bool tuned;
    byte_source recipe;
    byte_source inner;
    byte_source held; /* what is left of the latest stream that was not written at once */
    byte_sink raw;
    encoder_model model; /* invalid until the recipe gives one */
} rebuilding;

static bool copy_from(rebuilding *self, byte_source *from)
{
    const byte_source bytes = take_bytes(from, take_number(&self->recipe, PLEAT_MAX_SEGMENT));
    put_bytes(&self->raw, bytes.next, bytes_left(&bytes));
    return !bytes.has_failed;
}

static bool take_model(rebuilding *self)
{
    uint16_t *const fields[] = MODEL_FIELDS(self->model);
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++)
        *fields[i] = (uint16_t)take_number(&self->recipe, UINT16_MAX);
    return model_is_valid(&self->model);
}

/* Also puts the text into the workspace, where it has slack. */
static bool take_portion(rebuilding *self, uint64_t flags, portion *part)
{
    byte_source *recipe = &self->recipe;
    *part = (portion){.text = text_of(self->memory),
                      .size = (uint32_t)take_number(recipe, MAX_PORTION),
                      .starts_in_block = flags & STARTS_IN_BLOCK,
                      .ends_in_block = flags & ENDS_IN_BLOCK};
    if (flags & IS_RESUMED) {
        part->history = (uint32_t)take_number(recipe, WINDOW_SIZE);
        part->lead_count = (uint8_t)take_number(recipe, 7);
        part->lead = (uint8_t)take_number(recipe, (1U << part->lead_count) - 1);
        part->size += part->history;
    }
    const byte_source text = take_bytes(&self->inner, part->size);
    if (text.has_failed)
        return false;
    memcpy(part->text, text.next, part->size);
    if (flags & HAS_EEXEC) {
        const size_t start = (size_t)take_number(recipe, part->size);
        const size_t after = (size_t)take_number(recipe, part->size - start);
        eexec_encrypt(part->text + start, part->size - start - after);
    }
    return true;
}

static bool rebuild_stream(rebuilding *self)
{
    unwrap_workspace *memory = self->memory;
    const uint64_t flags = take_number(&self->recipe, ALL_DEFLATE_FLAGS);
    portion part;
    if (!model_is_valid(&self->model) || bytes_left(&self->held) > 0 ||
        !take_portion(self, flags, &part))
        return false;
    const uint64_t size = take_number(&self->recipe, PLEAT_MAX_ROOM);
    const byte_source corrections =
        take_bytes(flags & HAS_INNER_CORRECTIONS ? &self->inner : &self->recipe, size);
    const size_t most_held =
        flags & IS_HELD ? least_of((uint32_t)(self->raw.end - self->raw.next), MAX_PORTION) : 0;
    const buffer_layout layout = lay_out_buffers(part.size, most_held);
    uint8_t *const coded = memory->buffers + layout.coded;
    byte_sink held = {coded, .end = coded + most_held};
    byte_sink *to = flags & IS_HELD ? &held : &self->raw;
    const uint8_t *start = to->next;
    const prediction_task task = {&part, &self->model, &memory->finder, self->tuned};
    if (corrections.has_failed || self->recipe.has_failed ||
        !rebuild_portion(task, corrections, (void *)(memory->buffers + layout.tokens), to))
        return false;
    self->held = (byte_source){coded, .end = held.next};
    return to->next > start;
}

static bool take_step(rebuilding *self)
{
    switch ((recipe_step)take_number(&self->recipe, STEP_HELD)) {
    case STEP_TEXT:
        return copy_from(self, &self->recipe);
    case STEP_COPY:
        return copy_from(self, &self->inner);
    case STEP_HELD:
        return copy_from(self, &self->held);
    case STEP_MODEL:
        return take_model(self);
    default:
        return rebuild_stream(self);
    }
}

pleat_status rebuild_segment(pleat_call *call, const uint8_t *recipe, size_t recipe_size,
                             const uint8_t *inner, size_t inner_size, uint8_t *raw, size_t raw_size)
{
    unwrap_workspace *memory = call->workspace;
    rebuilding self = {memory,
                       cpu_is_tuned(call),
                       {recipe, .end = recipe + recipe_size},
                       {inner, .end = inner + inner_size},
                       {memory->buffers, .end = memory->buffers},
                       .raw = {raw, .end = raw + raw_size}};
    matcher_clear(&memory->finder);
    while (bytes_left(&self.recipe) > 0) {
        if (!take_step(&self) || self.recipe.has_failed || self.raw.is_full)
            return pleat_fail(call, PLEAT_DAMAGED, "a step of a recipe is invalid");
    }
    if (self.raw.next != self.raw.end || !is_used_up(&self.inner) || !is_used_up(&self.held))
        return pleat_fail(call, PLEAT_DAMAGED, "a recipe does not fit the sizes of its segment");
    return PLEAT_OK;
}
