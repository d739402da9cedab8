/* Cuts a file into segments, and notes where their members are.
 *
 * A segment ends once it has SEGMENT_SIZE bytes of the file or of plain text. A stream that does
 * not fit begins the next one, so that its portions are the same wherever it lies in a file. */
#include "plugins/deflate/unwrap/measure.h"

enum {
    SEGMENT_SIZE = SEARCH_LIMIT,
    STEP_BYTES = 96,  /* more than the steps for a member take, apart from their strings */
    LEAST_SAVING = 32 /* a stream that saves less than one part in this holds compressed data */
};

typedef struct cutter_state {
    finder_state finder;
    finding current; /* what is left of it; for a stream, until it has ended */
    resumption place;
    bool has_known_kind; /* the stream began like a file that other plugins make smaller */
    uint8_t history[WINDOW_SIZE];
} cutter_state;

_Static_assert(sizeof(cutter_state) <= PLEAT_STATE_SIZE, "the state must fit its buffer");

typedef struct cutter {
    const pleat_call *call;
    file_view view;
    cutter_state *state;
    segment_plan *plan;
    size_t at;
    size_t plain_size; /* also that of streams which broke off, so that their cost counts */
    bool is_full;
} cutter;

static planned_member *add_member(cutter *self, size_t size)
{
    finding *current = &self->state->current;
    planned_member *members =
        (planned_member *)((uint8_t *)self->plan + members_offset(self->plan));
    planned_member *added = &members[self->plan->member_count++];
    *added = (planned_member){(uint32_t)self->at, (uint32_t)size,     current->kind,
                              current->joins,     current->may_go_on, .hint = current->hint};
    current->joins = true;
    self->at += size;
    return added;
}

/* A stored member, or more of the skeleton. */
static void take_bytes_as_they_are(cutter *self)
{
    finding *current = &self->state->current;
    const size_t left = self->view.size - self->at;
    const size_t size = current->size < left ? (size_t)current->size : left;
    current->size -= size;
    if (current->kind == MEMBER_NONE)
        self->at += size;
    else
        add_member(self, size)->may_go_on |= current->size > 0;
}

static stream_task task_for_stream(const cutter *self)
{
    unwrap_workspace *memory = self->call->workspace;
    const bool is_first = self->plan->member_count == 0 && self->plain_size == 0;
    const size_t room = MAX_PORTION - self->plain_size;
    stream_task task = {self->view.bytes + self->at, self->view.size - self->at, self->view.is_last,
                        is_first ? SEGMENT_SIZE : room, room};
    if (self->plan->is_chunked) {
        chunk_cursor cursor = {self->at, self->state->finder.chunk_left};
        uint8_t *coded = memory->buffers + lay_out_buffers(MAX_TEXT_SIZE, MAX_PORTION).coded;
        task.coded = coded;
        task.coded_size = take_from_chunks(self->view, &cursor, SIZE_MAX, coded);
        task.has_all = chunks_are_over(self->view, cursor);
    }
    return task;
}

/* How many of the file's bytes hold the stream's next ones. */
static size_t pass_coded_bytes(cutter *self, size_t count)
{
    if (!self->plan->is_chunked)
        return count;
    chunk_cursor cursor = {self->at, self->state->finder.chunk_left};
    take_from_chunks(self->view, &cursor, count, NULL);
    self->plan->chunk_left = self->state->finder.chunk_left;
    self->state->finder.chunk_left = cursor.left;
    return cursor.at - self->at;
}

/* Stored blocks need no analysis, and may hide a file that the archive has already. */
static bool is_worth_analysis(const cutter_state *state, stream_extent reached, size_t coded_size)
{
    return state->has_known_kind || reached.stored_size > reached.plain_size / 2 ||
           reached.plain_size > coded_size + coded_size / LEAST_SAVING;
}

static void add_portion(cutter *self, stream_task task, stream_extent reached, bool ends_in_block)
{
    const bool goes_on = reached.outcome == STREAM_GOES_ON;
    const size_t coded_size = (reached.end_bit + (goes_on ? 0 : 7)) / 8;
    const size_t size = pass_coded_bytes(self, coded_size);
    if (reached.plain_size == 0 || size == 0) {
        self->at += size;
        return;
    }
    planned_member *added = add_member(self, size);
    added->may_go_on |= goes_on;
    added->is_resumed = self->state->place.history > 0 || self->state->place.lead_count > 0;
    added->ends_in_block = ends_in_block;
    added->last_byte = reached.end_bit > 8 * coded_size ? task.coded[coded_size] : 0;
    added->plain_size = (uint32_t)reached.plain_size;
    added->coded_size = (uint32_t)coded_size;
    added->end_bit = (uint32_t)reached.end_bit;
    if (!is_worth_analysis(self->state, reached, coded_size)) {
        added->kind = MEMBER_OPAQUE;
        added->may_go_on = false;
    }
}

static void keep_history(cutter_state *state, const uint8_t *text, size_t size)
{
    state->place.history = (uint32_t)(size < WINDOW_SIZE ? size : WINDOW_SIZE);
    memcpy(state->history, text + size - state->place.history, state->place.history);
}

static void take_stream(cutter *self)
{
    cutter_state *state = self->state;
    uint8_t *text = text_of(self->call->workspace);
    const stream_task task = task_for_stream(self);
    resumption place = state->place;
    memcpy(text, state->history, place.history);
    const stream_extent reached = measure_stream(self->call, task, &place);
    const bool has_earlier = self->plan->member_count > 0 || self->plain_size > 0;
    self->is_full = reached.outcome == STREAM_GOES_ON;
    if (self->is_full && has_earlier)
        return;
    if (place.history == 0)
        state->has_known_kind = is_known_kind(text, reached.plain_size) ||
                                recognise_tar(&(pleat_file){.depth = 1}, text, reached.plain_size);
    self->plain_size += reached.plain_size;
    if (reached.outcome == STREAM_IS_BROKEN)
        self->at += pass_coded_bytes(
            self, reached.end_bit / 8 < task.coded_size ? reached.end_bit / 8 : task.coded_size);
    else
        add_portion(self, task, reached, place.is_in_block);
    if (self->is_full) {
        state->place = place;
        keep_history(state, text, place.history + reached.plain_size);
    } else {
        state->place = (resumption){0};
        state->current = (finding){0};
    }
}

static bool has_enough(const cutter *self)
{
    return self->is_full || self->at == self->view.size || self->at >= SEGMENT_SIZE ||
           self->plain_size >= SEGMENT_SIZE || self->plan->member_count == MAX_MEMBERS;
}

/* The skeleton may have a short step for each chunk header. */
static size_t room_for(const cutter *self)
{
    return self->plan->start.history + self->plain_size + self->at + self->at / 2 +
           (self->plan->member_count + 1) * STEP_BYTES;
}

pleat_status cut_segment(pleat_call *call, finder *find, const uint8_t *raw, size_t raw_size,
                         pleat_cut *cut)
{
    const bool has_all = raw_size <= MAX_PORTION;
    cutter self = {call,
                   {raw, has_all ? raw_size : MAX_PORTION, pleat_file_of(call)->position,
                    has_all && cut->is_last},
                   cut->state,
                   .plan = cut->plan};
    cutter_state *state = self.state;
    segment_plan *plan = self.plan;
    *plan = (segment_plan){.is_chunked = find == find_in_png, .start = state->place};
    memcpy(plan->history, state->history, plan->start.history);
    while (!has_enough(&self)) {
        if (state->current.kind == MEMBER_DEFLATE) {
            take_stream(&self);
        } else if (state->current.size > 0) {
            take_bytes_as_they_are(&self);
        } else {
            state->current = find(&state->finder, self.view, self.at);
            self.at = state->current.at;
        }
    }
    cut->plan_size = members_offset(plan) + plan->member_count * sizeof(planned_member);
    cut->raw_size = self.at;
    cut->room = room_for(&self);
    return self.at > 0 ? PLEAT_OK : PLEAT_DECLINED;
}
