#include "archiver/read/indexed/schedule.h"

/* A job is cut at about JOB_BYTES, where each unit or file counts for OVERHEAD more than its size.
 * Jobs hold no content, so many slots let short ones go by while a long one is at the front. */
enum { JOB_BYTES = 256 << 10, OVERHEAD = 4 << 10, SLOTS_PER_THREAD = 128 };
/* How far rebuilding may be ahead, for each thread. */
enum { REBUILT_BYTES = 4 << 20, REBUILT_UNITS = SLOTS_PER_THREAD / 2 };

typedef struct scheduled_unit {
    size_t rank;  /* 1 + its place in its queue; or 0 */
    size_t needs; /* if it is rebuilt: the decoded units up to this rank have all of its input */
    cached_page
        *pinned;  /* from the submission of its job until the streaming thread has moved on */
    uint64_t job; /* the number, from 1, of the job that decodes it ahead; or 0 */
    size_t first_local;
    size_t local_count;
    bool has_local_job; /* the job that decodes it ahead also delivers its local items */
} scheduled_unit;

typedef struct unit_job {
    cached_page *to_load; /* or NULL */
    unpack_item *const *items;
    size_t count;
} unit_job;

static item_worker *streamer(const schedule *self)
{
    return &self->workers[self->threads];
}

static void run_job(void *context, void *slot, unsigned number)
{
    schedule *self = context;
    const unit_job *job = slot;
    failure ignored;
    if (job->to_load != NULL && !halt_is_raised(&self->run->stop))
        load_any_page(&self->store, job->to_load, &ignored);
    items_deliver(&self->workers[number], job->items, job->count);
    reader_leave(&self->workers[number].reader, false);
}

static void submit(schedule *self, unit_job job)
{
    *(unit_job *)pipeline_claim(self->line) = job;
    pipeline_submit(self->line);
    self->jobs++;
}

static const unit_extent *place_of(const content_map *map, const unpack_item *item)
{
    return &map->extents.items[item->content->first_extent];
}

/* If the page cannot be pinned, whoever reads it first decodes it. */
static void submit_load(schedule *self, size_t number, bool with_local_items)
{
    scheduled_unit *unit = &self->units[number];
    failure ignored;
    unit->pinned = pages_pin(&self->store, (page_id){number, 0}, &ignored);
    unit->has_local_job = with_local_items && unit->local_count > 0;
    submit(self,
           unit->has_local_job
               ? (unit_job){unit->pinned, self->local.items + unit->first_local, unit->local_count}
               : (unit_job){.to_load = unit->pinned});
    unit->job = self->jobs;
}

static void unpin_latest_reached(schedule *self, const unit_queue *queue)
{
    scheduled_unit *unit =
        queue->reached > 0 ? &self->units[queue->numbers.items[queue->reached - 1]] : NULL;
    if (unit != NULL && unit->pinned != NULL) {
        pages_unpin(&self->store, unit->pinned, false);
        unit->pinned = NULL;
    }
}

/* Only the streaming thread changes what is wanted, so it needs no lock to look at that. */
static bool is_wanted(const schedule *self, size_t number)
{
    return self->store.retained.units[number].wanted_count > 0;
}

static void await_next(schedule *self, unit_queue *queue)
{
    const size_t number = queue->numbers.items[queue->reached++];
    pipeline_work_until_at_most(self->line, self->jobs - self->units[number].job);
}

/* Moves the window of units that are decoded ahead, and works on jobs until this rank is there. */
static void reach_decoded(schedule *self, size_t rank)
{
    unit_queue *queue = &self->decoded;
    while (queue->reached < rank) {
        unpin_latest_reached(self, queue);
        while (queue->submitted < min_size(queue->numbers.count, queue->reached + self->window)) {
            const size_t next = queue->numbers.items[queue->submitted++];
            if (is_wanted(self, next))
                submit_load(self, next, !self->splits_units);
        }
        await_next(self, queue);
    }
}

static bool may_rebuild_next(const schedule *self)
{
    const unit_queue *queue = &self->rebuilt;
    if (queue->submitted == queue->reached)
        return true;
    return queue->submitted < min_size(queue->numbers.count,
                                       queue->reached + (size_t)self->threads * REBUILT_UNITS) &&
           self->rebuilt_ahead < (uint64_t)self->threads * REBUILT_BYTES &&
           self->units[queue->numbers.items[queue->submitted]].needs <= self->decoded.submitted;
}

static void reach_rebuilt(schedule *self, size_t rank)
{
    unit_queue *queue = &self->rebuilt;
    while (queue->reached < rank) {
        const size_t first = queue->numbers.items[queue->reached];
        unpin_latest_reached(self, queue);
        if (is_wanted(self, first))
            reach_decoded(self, self->units[first].needs);
        while (may_rebuild_next(self)) {
            const size_t next = queue->numbers.items[queue->submitted++];
            self->rebuilt_ahead += self->map->units.items[next].size;
            if (is_wanted(self, next))
                submit_load(self, next, false);
        }
        self->rebuilt_ahead -= self->map->units.items[first].size;
        await_next(self, queue);
    }
}

static bool is_rebuilt(const schedule *self, size_t number)
{
    return self->map->units.items[number].input != EMPTY_CONTENT;
}

static void reach(void *context, page_id id)
{
    schedule *self = context;
    (is_rebuilt(self, (size_t)id.unit) ? reach_rebuilt : reach_decoded)(self,
                                                                        self->units[id.unit].rank);
}

/* One small file may well cost a large block, which the limit on the size does not count. But a
 * tiny archive must not hide any amount of work that way. */
static bool check_hidden_work(const content_map *map, uint64_t whole_size, failure *why)
{
    enum { DEFLATE_MAX_RATIO = 1032, ONE_LARGE_BLOCK = 256 << 20 };
    const uint64_t stored = map->file->size;
    const uint64_t excess =
        whole_size / DEFLATE_MAX_RATIO > stored ? whole_size - stored * DEFLATE_MAX_RATIO : 0;
    return check_limits(map->settings, 0, excess - min_u64(excess, ONE_LARGE_BLOCK), why);
}

static bool start_store(schedule *self, failure *why)
{
    uint64_t unit_count = 0;
    uint64_t whole_size = 0;
    bool are_all_whole = true;
    FOR_EACH (unit, &self->map->units) {
        unit_count += unit->size > 0;
        whole_size += unit->kind == UNIT_WHOLE ? unit->size : 0;
        whole_size += self->map->contents.items[unit->input].size;
        are_all_whole &= unit->kind == UNIT_WHOLE || unit->size == 0;
    }
    const resources all = self->map->settings->allowed;
    const uint64_t retained_size = one_pass_retained_size(all);
    const resources for_decoding = {(unsigned)max_u64(min_u64(all.threads, unit_count), 1),
                                    all.memory - retained_size};
    const thread_plan fit = resources_fit(for_decoding, pages_memory_need(self->map));
    self->splits_units = are_all_whole && unit_count <= fit.threads;
    self->threads = self->splits_units ? all.threads : fit.threads;
    self->window = fit.slots;
    const store_plan plan = {.is_one_pass = true,
                             .cache_size = self->splits_units ? UINT64_MAX : 0,
                             .retained_size = retained_size,
                             .threads = fit.threads,
                             .cursors = fit.threads};
    return check_hidden_work(self->map, whole_size, why) &&
           pages_start(&self->store, self->map, plan, why);
}

bool schedule_start(schedule *self, unpack_run *run, const content_map *map, failure *why)
{
    *self = (schedule){.run = run, .map = map};
    if (!start_store(self, why))
        return false;
    if ((self->readers = calloc(map->contents.count, sizeof *self->readers)) == NULL ||
        (self->units = calloc(map->units.count + 1, sizeof *self->units)) == NULL ||
        (self->workers = calloc(self->threads + 1, sizeof *self->workers)) == NULL)
        return fail_memory(why);
    for (unsigned i = 0; i < self->threads; i++)
        self->workers[i] =
            (item_worker){run, i, item_most_copies(self->threads), .reader.store = &self->store};
    *streamer(self) = (item_worker){run, 0, item_most_copies(1),
                                    .reader = {&self->store, reach, .context = self}};
    const pipeline_plan plan = {.stages = {{run_job, false}},
                                .context = self,
                                .threads = self->threads,
                                .slots = self->threads * SLOTS_PER_THREAD,
                                .job_size = sizeof(unit_job)};
    /* Jobs point into the list while it grows. */
    return array_reserve(&self->local, run->to->is_ordered ? 0 : map->entries.count, why) &&
           (self->line = pipeline_start(&plan, why)) != NULL;
}

void schedule_stop(schedule *self)
{
    pipeline_stop(self->line);
    for (unsigned i = 0; self->workers != NULL && i <= self->threads; i++)
        item_worker_free(&self->workers[i]);
    pages_free(&self->store);
    free(self->workers);
    free(self->units);
    free(self->readers);
    array_free(&self->local);
    array_free(&self->decoded.numbers);
    array_free(&self->rebuilt.numbers);
    *self = (schedule){0};
}

/* A job ends between two units, or where units are split, between two contents. */
static size_t job_length(const schedule *self, unpack_item *const *items, size_t count)
{
    uint64_t bytes = 0;
    for (size_t i = 0; i < count; i++) {
        const unit_extent *place = place_of(self->map, items[i]);
        if (i > 0 && (self->splits_units ? items[i]->content == items[i - 1]->content
                                         : place->unit == place_of(self->map, items[i - 1])->unit))
            continue;
        bytes += OVERHEAD + min_u64(JOB_BYTES, self->splits_units
                                                   ? place->size
                                                   : self->map->units.items[place->unit].size);
        if (i > 0 && (bytes > JOB_BYTES || self->units[place->unit].has_local_job))
            return i;
    }
    return count;
}

/* Unless the list `is_complete`, its last job waits for more items. */
static void submit_local(schedule *self, bool is_complete)
{
    while (self->local_submitted < self->local.count) {
        unpack_item *const *items = self->local.items + self->local_submitted;
        const size_t rest = self->local.count - self->local_submitted;
        const scheduled_unit *unit = &self->units[place_of(self->map, items[0])->unit];
        const size_t count =
            unit->has_local_job ? unit->local_count : job_length(self, items, rest);
        if (count == rest && !is_complete)
            return;
        if (!unit->has_local_job)
            submit(self, (unit_job){NULL, items, count});
        self->local_submitted += count;
    }
}

bool schedule_add_local(schedule *self, unpack_item *item, failure *why)
{
    const size_t unit = place_of(self->map, item)->unit;
    const cached_page *left_open = streamer(self)->reader.held;
    if (left_open != NULL && left_open->id.unit == unit) {
        items_deliver(streamer(self), &item, 1);
        return true;
    }
    reader_leave(&streamer(self)->reader, false);
    const bool starts_unit = self->units[unit].local_count++ == 0;
    if (!array_push(&self->local, item, why))
        return false;
    if (starts_unit && self->map->units.items[unit].kind == UNIT_SEQUENTIAL)
        submit_local(self, false);
    return true;
}

void schedule_drain(schedule *self)
{
    if (self->local_submitted < self->local.count)
        items_deliver(streamer(self), self->local.items + self->local_submitted,
                      self->local.count - self->local_submitted);
    self->local_submitted = self->local.count;
    pipeline_drain(self->line);
}

/* By the unit and offset where the content begins, so that copies become neighbours. Rebuilt units
 * come after all others, and their `place` gives the order in which their inputs were written. */
static int compare_places(const void *a, const void *b, void *context)
{
    const unpack_item *first = *(unpack_item *const *)a;
    const unpack_item *second = *(unpack_item *const *)b;
    const unit_extent *own = place_of(((schedule *)context)->map, first);
    const unit_extent *other = place_of(((schedule *)context)->map, second);
    const content_unit *units = ((schedule *)context)->map->units.items;
    if (units[own->unit].input != EMPTY_CONTENT && units[other->unit].input != EMPTY_CONTENT &&
        units[own->unit].place != units[other->unit].place)
        return units[own->unit].place < units[other->unit].place ? -1 : 1;
    if (own->unit != other->unit)
        return own->unit < other->unit ? -1 : 1;
    if (own->offset != other->offset)
        return own->offset < other->offset ? -1 : 1;
    return own != other ? (own > other) - (own < other) : (first > second) - (first < second);
}

static void sort_by_place(schedule *self, item_list *list, size_t first)
{
    if (first < list->count)
        qsort_r(list->items + first, list->count - first, sizeof(unpack_item *), compare_places,
                self);
}

bool schedule_deliver(schedule *self, item_list *streamed, failure *why)
{
    sort_by_place(self, &self->local, self->local_submitted);
    for (size_t i = self->local.count; i-- > self->local_submitted;)
        self->units[place_of(self->map, self->local.items[i])->unit].first_local = i;
    sort_by_place(self, streamed, 0);
    unpack_item *const *items = streamed->items;
    for (size_t i = 0; i < streamed->count;
         i += item_count_copies(streamer(self), items + i, streamed->count - i)) {
        if (!schedule_plan(self, items[i], why))
            return false;
    }
    for (size_t i = 0, copies; i < streamed->count; i += copies) {
        copies = item_count_copies(streamer(self), items + i, streamed->count - i);
        if (!schedule_stream(self, items + i, copies, why))
            return false;
    }
    reader_leave(&streamer(self)->reader, false);
    unpin_latest_reached(self, &self->decoded);
    unpin_latest_reached(self, &self->rebuilt);
    /* Decoding is submitted first, or all threads would take the first unit's jobs and wait. */
    for (size_t i = 0; self->splits_units && i < self->map->units.count; i++) {
        if (self->units[i].local_count > 0)
            submit_load(self, i, false);
    }
    submit_local(self, true);
    return true;
}

static uint32_t *readers_of(const schedule *self, const unpack_item *item)
{
    return &self->readers[item->content - self->map->contents.items];
}

/* Queues the units of the map's extents from `first` to `end`, each after those of its input. */
static bool queue_units(schedule *self, size_t first, size_t end, failure *why)
{
    for (size_t i = first; i < end; i++) {
        const size_t number = self->map->extents.items[i].unit;
        const mapped_content *made_of = input_of(self->map, number);
        unit_queue *queue = is_rebuilt(self, number) ? &self->rebuilt : &self->decoded;
        if (self->units[number].rank > 0 || self->map->units.items[number].kind != UNIT_WHOLE)
            continue;
        if (!queue_units(self, made_of->first_extent, end_of_extents(made_of), why) ||
            !array_push(&queue->numbers, number, why))
            return false;
        self->units[number].rank = queue->numbers.count;
        self->units[number].needs = self->decoded.numbers.count;
    }
    return true;
}

bool schedule_plan(schedule *self, unpack_item *item, failure *why)
{
    const data_region range = item_range(item);
    item->is_planned = true;
    if ((*readers_of(self, item))++ > 0 || range.size == 0)
        return true;
    const size_t first = map_find_extent(self->map, item->content, range.offset);
    const size_t end = map_find_extent(self->map, item->content, range.offset + range.size - 1) + 1;
    return queue_units(self, first, end, why) && pages_want(&self->store, first, end, why);
}

bool schedule_stream(schedule *self, unpack_item *const *items, size_t count, failure *why)
{
    const mapped_content *content = items[0]->content;
    const data_region range = item_range(items[0]);
    if (!items[0]->is_planned && !schedule_plan(self, items[0], why))
        return false;
    streamer(self)->reader.releases = *readers_of(self, items[0]) == 1;
    /* It may have been planned before admission narrowed its range. */
    if (streamer(self)->reader.releases && range.size < content->size) {
        pages_release(&self->store, content->first_extent,
                      map_find_extent(self->map, content, range.offset));
        pages_release(&self->store,
                      map_find_extent(self->map, content, range.offset + range.size) + 1,
                      end_of_extents(content));
    }
    items_deliver(streamer(self), items, count);
    schedule_skip(self, items[0]);
    return true;
}

void schedule_skip(schedule *self, const unpack_item *item)
{
    const mapped_content *content = item->content;
    if (item->is_planned && --*readers_of(self, item) == 0)
        pages_release(&self->store, content->first_extent, end_of_extents(content));
}
