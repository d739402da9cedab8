#include "archiver/codecs/coder/unwrap.h"

#include "archiver/codecs/coder/steps.h"
#include "archiver/codecs/registry/invoke.h"
#include "archiver/pipeline/crash.h"

enum { USUAL_PART = 4 << 20, BUFFER_ALIGNMENT = 64 };

uint64_t unwrapper_workspace(const installed_unwrapper *unwrapper, uint64_t size)
{
    return min_u64(invoke_unwrapper_workspace_size(unwrapper, (size_t)size), SIZE_MAX / 4);
}

static bool fail_faulty(const installed_unwrapper *unwrapper, const char *fault, failure *why)
{
    return fail(why, FAILURE_FAULTY,
                "the unwrapper %s is faulty: %s; test it with 'pleat check-codec %s FILE'",
                unwrapper->calls->name, fault, unwrapper->origin.file);
}

bool unwrapper_recognises(const installed_unwrapper *unwrapper, span head, pleat_file *file,
                          failure *fault)
{
    const recognising_part part = {unwrapper->calls->recogniser, unwrapper->calls->name,
                                   .origin = unwrapper->origin};
    const pleat_file given = {sizeof given, USUAL_PART, file->file_size, .depth = file->depth,
                              .lacks_start = file->lacks_start};
    *file = given;
    fault->kind = FAILURE_NONE;
    if (!invoke_recognise(&part, file, (span){head.data, min_size(head.size, PLEAT_HEAD_SIZE)}))
        return false;
    file->size = given.size;
    file->position = given.position;
    return (file->part_size >= BLOCK_SIZE_MIN && file->part_size <= PLEAT_MAX_SEGMENT) ||
           fail_faulty(unwrapper, "its recogniser sets part_size out of range", fault);
}

bool file_cutter_start(file_cutter *self, const installed_unwrapper *unwrapper,
                       const pleat_file *file, failure *why)
{
    if (self->memory == NULL && (self->memory = aligned_alloc(
                                     BUFFER_ALIGNMENT, PLEAT_STATE_SIZE + PLEAT_PLAN_SIZE)) == NULL)
        return fail_memory(why);
    self->unwrapper = unwrapper;
    self->file = *file;
    memset(self->memory, 0, PLEAT_STATE_SIZE);
    return true;
}

void file_cutter_free(file_cutter *self)
{
    free(self->memory);
}

/* Prepares a call. The site is for crash_site_set() after it. */
static bool prepare(coder *self, const installed_unwrapper *unwrapper, size_t size,
                    pleat_call *call, crash_site *caller, failure *why)
{
    if (!coder_prepare(self, call, (size_t)unwrapper_workspace(unwrapper, size), why))
        return false;
    *caller = crash_site_set((crash_site){.entry = self->entry_name});
    return true;
}

bool coder_cut(coder *self, file_cutter *cutter, span rest, segment_cut *cut, failure *why)
{
    const installed_unwrapper *unwrapper = cutter->unwrapper;
    const span shown = {rest.data, min_size(rest.size, cutter->file.part_size)};
    uint8_t *plan = cutter->memory + PLEAT_STATE_SIZE;
    pleat_cut made = {sizeof made, shown.size == rest.size, cutter->memory, .plan = plan};
    pleat_call call = {.file = &cutter->file};
    crash_site caller;
    *cut = (segment_cut){0};
    if (!prepare(self, unwrapper, shown.size, &call, &caller, why))
        return false;
    const pleat_status status = invoke_cut(unwrapper, &call, shown, &made);
    crash_site_set(caller);
    if (status != PLEAT_OK)
        return status == PLEAT_DECLINED ||
               coder_explain(unwrapper->calls->name, &call, status, why);
    if (made.raw_size == 0 || made.raw_size > shown.size || made.room > PLEAT_MAX_ROOM ||
        made.plan_size > PLEAT_PLAN_SIZE)
        return fail_faulty(unwrapper, "cut() gives a size that is out of range", why);
    *cut = (segment_cut){made.raw_size, made.room, {plan, made.plan_size}};
    cutter->file.position += made.raw_size;
    return true;
}

void unwrapped_segment_free(unwrapped_segment *self)
{
    buffer_free(&self->inner);
    buffer_free(&self->recipe);
    array_free(&self->file_sizes);
}

/* What is wrong with the results of unwrap(); or NULL. */
static const char *fault_in_results(const pleat_segment *made, const uint32_t *sizes, size_t room)
{
    if (made->recipe_size == 0 || made->recipe_size > room ||
        made->inner_size > room - made->recipe_size)
        return "its recipe is empty, or with the inner files takes more than the room";
    if (made->file_count > PLEAT_MAX_INNER_FILES)
        return "it gives too many inner files";
    uint64_t total = 0;
    for (size_t i = 0; i < made->file_count; i++) {
        if (sizes[i] == 0)
            return "an inner file is empty";
        total += sizes[i];
    }
    if (total != made->inner_size)
        return "the sizes of its inner files do not add up";
    if (made->open_file > made->file_count || made->overlap > (total > 0 ? sizes[0] : 0))
        return "open_file or overlap is beyond its inner files";
    return NULL;
}

/* The coder's own buffer takes the sizes and the recipe, since both have far more room than they
 * use. */
static bool take_apart(coder *self, const installed_unwrapper *unwrapper, span raw, segment_cut cut,
                       unwrapped_segment *parts, failure *why)
{
    const size_t sizes_room = PLEAT_MAX_INNER_FILES * sizeof(uint32_t);
    pleat_call call = {0};
    crash_site caller;
    self->block.size = 0;
    if (!coder_may_use(self,
                       2 * (uint64_t)cut.room + unwrapper_workspace(unwrapper, raw.size + cut.room),
                       why) ||
        !buffer_reserve(&self->block, sizes_room + cut.room, why) ||
        !buffer_reserve(&parts->inner, cut.room, why) ||
        !prepare(self, unwrapper, raw.size + cut.room, &call, &caller, why))
        return false;
    uint32_t *sizes = (void *)self->block.data;
    uint8_t *recipe = self->block.data + sizes_room;
    pleat_segment made = {sizeof made, cut.plan.data, cut.plan.size,   parts->inner.data,
                          recipe,      sizes,         .room = cut.room};
    const pleat_status status = invoke_unwrap(unwrapper, &call, raw, &made);
    crash_site_set(caller);
    if (status != PLEAT_OK)
        return status == PLEAT_DECLINED ||
               coder_explain(unwrapper->calls->name, &call, status, why);
    if (made.file_count == 0 && made.inner_size > 0)
        sizes[made.file_count++] = (uint32_t)made.inner_size;
    const char *fault = fault_in_results(&made, sizes, cut.room);
    if (fault != NULL)
        return fail_faulty(unwrapper, fault, why);
    if (!array_reserve(&parts->file_sizes, made.file_count, why))
        return false;
    memcpy(parts->file_sizes.items, sizes, made.file_count * sizeof *sizes);
    parts->file_sizes.count = made.file_count;
    parts->inner.size = made.inner_size;
    parts->open_file = made.open_file;
    parts->overlap = made.overlap;
    parts->continues = made.continues != 0 && made.file_count > 0;
    parts->is_doubtful = made.is_doubtful != 0 || !unwrapper->origin.is_bundled;
    return buffer_append(&parts->recipe, recipe, made.recipe_size, why);
}

static bool rebuild(coder *self, const installed_unwrapper *unwrapper, span recipe, span inner,
                    size_t raw_size, uint8_t *raw, failure *why)
{
    pleat_call call = {0};
    crash_site caller;
    if (!prepare(self, unwrapper, raw_size + recipe.size + inner.size, &call, &caller, why))
        return false;
    const pleat_status status = invoke_rebuild(unwrapper, &call, recipe, inner, raw, raw_size);
    crash_site_set(caller);
    return coder_explain(unwrapper->calls->name, &call, status, why);
}

/* A plugin from elsewhere might pass by what unwrap() has left in memory. So the workspace is
 * another one, and the output is first filled with other bytes. */
static bool verify(coder *self, const installed_unwrapper *unwrapper, span raw,
                   const unwrapped_segment *parts, failure *why)
{
    if (!buffer_reserve(&self->block, raw.size, why))
        return false;
    uint8_t *rebuilt = self->block.data;
    coder other = coder_start(self->memory_limit);
    other.entry_name = self->entry_name;
    for (size_t i = 0; !unwrapper->origin.is_bundled && i < raw.size; i++)
        rebuilt[i] = (uint8_t)~raw.data[i];
    const bool ok = rebuild(unwrapper->origin.is_bundled ? self : &other, unwrapper,
                            span_of_buffer(&parts->recipe), span_of_buffer(&parts->inner), raw.size,
                            rebuilt, why);
    coder_free(&other);
    return (ok && memcmp(rebuilt, raw.data, raw.size) == 0) ||
           ((ok || why->kind != FAILURE_NO_MEMORY) &&
            fail_faulty(unwrapper, "it does not rebuild what it has taken apart", why));
}

bool coder_unwrap(coder *self, const installed_unwrapper *unwrapper, span raw, segment_cut cut,
                  unwrapped_segment *parts, failure *why)
{
    parts->inner.size = parts->recipe.size = parts->file_sizes.count = 0;
    return take_apart(self, unwrapper, raw, cut, parts, why) &&
           (parts->recipe.size == 0 || verify(self, unwrapper, raw, parts, why));
}

bool coder_rebuild(coder *self, const installed_unwrapper *unwrapper, span recipe, span inner,
                   size_t raw_size, buffer *raw, failure *why)
{
    raw->size = 0;
    if (!buffer_reserve(raw, raw_size, why) ||
        !rebuild(self, unwrapper, recipe, inner, raw_size, raw->data, why))
        return false;
    raw->size = raw_size;
    return true;
}
