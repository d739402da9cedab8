#include "archiver/conformance/segment.h"

#include <string.h>

static void require_cut_in_range(const rig *test, const pleat_cut *made, size_t shown_size)
{
    rig_require(test, made->raw_size > 0 && made->raw_size <= shown_size,
                "cut() set raw_size to %zu, outside 1 to %zu", made->raw_size, shown_size);
    rig_require(test, made->room <= PLEAT_MAX_ROOM, "cut() set room to %zu, which is more than %d",
                made->room, PLEAT_MAX_ROOM);
    rig_require(test, made->plan_size <= PLEAT_PLAN_SIZE,
                "cut() set plan_size to %zu, which is more than %d", made->plan_size,
                PLEAT_PLAN_SIZE);
}

/* The host would warn of any failure, so bytes that do not suit the unwrapper must be declined. */
static pleat_status finish_or_decline(rig *test, guarded_call *guard, pleat_status status)
{
    call_finish(test, guard, status, PLEAT_DECLINED);
    rig_require(test, status == PLEAT_OK || status == PLEAT_DECLINED,
                "%s failed instead of declining: %s", guard->function, test->message);
    return status;
}

pleat_status rig_cut(rig *test, segment *self)
{
    const cut_input *input = &self->input;
    guarded_call guard;
    call_prepare(test, &guard, "cut()", PLEAT_DECODE, input->shown.size);
    const uint8_t *shown = call_set_input(test, &guard, input->shown.data, input->shown.size);
    uint8_t *state = call_add_buffer(test, &guard, ROLE_STATE, PLEAT_STATE_SIZE);
    uint8_t *plan = call_add_buffer(test, &guard, ROLE_PLAN, PLEAT_PLAN_SIZE);
    if (input->state.size > 0)
        memcpy(state, input->state.data, PLEAT_STATE_SIZE);
    else
        memset(state, 0, PLEAT_STATE_SIZE);
    call_attach_file(test, &guard);

    pleat_cut made = {.size = sizeof made, .is_last = input->is_last, .state = state, .plan = plan};
    const pleat_status status = test->unwrapper->cut(&guard.call, shown, input->shown.size, &made);
    if (status == PLEAT_OK) {
        require_cut_in_range(test, &made, input->shown.size);
        self->raw_size = made.raw_size;
        self->room = made.room;
        rig_append(test, &self->plan, plan, made.plan_size);
        rig_append(test, &self->next_state, state, PLEAT_STATE_SIZE);
    }
    return finish_or_decline(test, &guard, status);
}

static void require_within_room(const rig *test, const pleat_segment *made, size_t room)
{
    rig_require(test, made->recipe_size > 0, "unwrap() gave an empty recipe");
    rig_require(test, made->recipe_size <= room && made->inner_size <= room - made->recipe_size,
                "unwrap() claims a recipe of %zu bytes and %zu inner bytes in a room of %zu",
                made->recipe_size, made->inner_size, room);
}

static void require_sound_files(const rig *test, const pleat_segment *made, const uint32_t *sizes)
{
    rig_require(test, made->file_count <= PLEAT_MAX_INNER_FILES,
                "unwrap() set file_count to %zu, which is more than %d", made->file_count,
                PLEAT_MAX_INNER_FILES);
    size_t total = 0;
    for (size_t i = 0; i < made->file_count; i++) {
        rig_require(test, sizes[i] > 0 && sizes[i] <= made->inner_size - total,
                    "unwrap() gave file_sizes[%zu], which is 0 or reaches past inner_size", i);
        total += sizes[i];
    }
    rig_require(test, total == made->inner_size,
                "unwrap() gave file_sizes that add up to %zu, but inner_size is %zu", total,
                made->inner_size);
    rig_require(test, made->open_file <= made->file_count,
                "unwrap() set open_file to %zu, outside 0 to %zu", made->open_file,
                made->file_count);
    const size_t first_size = made->file_count > 0 ? sizes[0] : 0;
    rig_require(test, made->overlap <= first_size,
                "unwrap() set overlap to %zu, but the first inner file has %zu bytes",
                made->overlap, first_size);
}

pleat_status rig_unwrap(rig *test, segment *self)
{
    guarded_call guard;
    call_prepare(test, &guard, "unwrap()", PLEAT_DECODE, self->raw_size + self->room);
    const uint8_t *raw = call_set_input(test, &guard, self->input.shown.data, self->raw_size);
    uint8_t *inner = call_add_buffer(test, &guard, ROLE_INNER, self->room);
    uint8_t *recipe = call_add_buffer(test, &guard, ROLE_RECIPE, self->room);
    uint32_t *sizes =
        call_add_buffer(test, &guard, ROLE_FILE_SIZES, PLEAT_MAX_INNER_FILES * sizeof *sizes);
    pleat_segment made = {.size = sizeof made,
                          .plan =
                              call_add_copy(test, &guard, ROLE_PLAN, span_of_buffer(&self->plan)),
                          .plan_size = self->plan.size,
                          .inner = inner,
                          .recipe = recipe,
                          .file_sizes = sizes,
                          .room = self->room};
    const pleat_status status = test->unwrapper->unwrap(&guard.call, raw, self->raw_size, &made);
    if (status == PLEAT_OK) {
        require_within_room(test, &made, self->room);
        if (made.file_count == 0 && made.inner_size > 0)
            sizes[made.file_count++] = (uint32_t)made.inner_size;
        require_sound_files(test, &made, sizes);
        rig_append(test, &self->recipe, recipe, made.recipe_size);
        rig_append(test, &self->inner, inner, made.inner_size);
        rig_append(test, &self->file_sizes, sizes, made.file_count * sizeof *sizes);
        self->open_file = made.open_file;
        self->overlap = made.overlap;
        self->continues = made.continues != 0;
        self->is_doubtful = made.is_doubtful != 0;
    }
    return finish_or_decline(test, &guard, status);
}

pleat_status rig_rebuild(rig *test, buffer recipe, buffer inner, size_t raw_size, buffer *raw)
{
    guarded_call guard;
    call_prepare(test, &guard, "rebuild()", PLEAT_DECODE, raw_size + recipe.size + inner.size);
    const uint8_t *recipe_copy = call_add_copy(test, &guard, ROLE_RECIPE, span_of_buffer(&recipe));
    const uint8_t *inner_copy = call_add_copy(test, &guard, ROLE_INNER, span_of_buffer(&inner));
    uint8_t *out = call_add_buffer(test, &guard, ROLE_OUTPUT, raw_size);
    const pleat_status status = test->unwrapper->rebuild(&guard.call, recipe_copy, recipe.size,
                                                         inner_copy, inner.size, out, raw_size);
    if (status == PLEAT_OK)
        rig_append(test, raw, out, raw_size);
    call_finish(test, &guard, status, PLEAT_OK);
    return status;
}

bool same_segments(const segment *first, const segment *second)
{
    return first->raw_size == second->raw_size && first->room == second->room &&
           same_bytes(first->recipe, second->recipe) && same_bytes(first->inner, second->inner) &&
           same_bytes(first->file_sizes, second->file_sizes) &&
           first->open_file == second->open_file && first->overlap == second->overlap &&
           first->continues == second->continues && first->is_doubtful == second->is_doubtful;
}

span segment_open_file(const segment *self)
{
    span rest = span_of_buffer(&self->inner);
    span file = {0};
    for (size_t i = 0; i < self->open_file; i++) {
        uint32_t size;
        memcpy(&size, self->file_sizes.data + i * sizeof size, sizeof size);
        take_span(&rest, size, &file);
    }
    return file;
}

void segment_free(segment *self)
{
    buffer_free(&self->input.shown);
    buffer_free(&self->input.state);
    buffer_free(&self->plan);
    buffer_free(&self->next_state);
    buffer_free(&self->recipe);
    buffer_free(&self->inner);
    buffer_free(&self->file_sizes);
}
