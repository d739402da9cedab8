/* There are two ways through the entries. A consumer that takes them in any order is asked about
 * all of them first, and gets them in the order of their units, on every core. An ordered one is
 * asked about each in its turn, while the other cores decode ahead. That is also the way for what
 * has to wait for other entries: hard links, and in whole units all after a name collides. */
#include "archiver/read/indexed/unpack.h"

#include "archiver/read/indexed/schedule.h"
#include "archiver/read/indexed/unlock.h"

#include <inttypes.h>

typedef struct indexed_run {
    unpack_run run;
    const content_map *map;
    arena *lasting;
    unpack_item *items; /* numbered as the map's entries */
    /* For each origin: the later name that the consumer took as the file in its place; or NULL. */
    const char **link_targets;
    size_t offered; /* how many leading items the consumer has decided on */
    item_list in_turn;
    size_t reported; /* how many leading items need no report, unless they come in turn */
    schedule plan;
} indexed_run;

static const mapped_entry *mapped_of(const indexed_run *self, const unpack_item *item)
{
    return &self->map->entries.items[item - self->items];
}

static bool is_further_name(const indexed_run *self, const unpack_item *item)
{
    return mapped_of(self, item)->origin != (size_t)(item - self->items) &&
           mapped_of(self, item)->loss == NULL;
}

static const entry *link_entry(const indexed_run *self, const mapped_entry *file, failure *why)
{
    struct {
        entry link;
        metadata dense;
    } *made = arena_take(self->lasting, sizeof *made, why);
    if (made == NULL)
        return NULL;
    entry *link = &made->link;
    *link = *file->entry;
    link->type = ENTRY_HARDLINK;
    link->link_target = self->link_targets[file->origin] != NULL
                            ? self->link_targets[file->origin]
                            : self->map->entries.items[file->origin].entry->name;
    link->size = link->packed_size = 0;
    link->digest = NULL;
    link->method = METHOD_STORE;
    link->method_name = link->unwrapper = NULL;
    link->lacks_unwrapper = false;
    if (entry_is_sparse(link)) {
        made->dense = *link->metadata;
        made->dense.is_sparse = false;
        made->dense.region_count = 0;
        link->metadata = &made->dense;
    }
    return link;
}

static void report_item(indexed_run *self, unpack_item *item)
{
    static const failure sound = {.kind = FAILURE_NONE};
    const uint64_t older_version = mapped_of(self, item)->older_version;
    if (item->state != ITEM_FINISHED)
        return;
    item->state = ITEM_PASSED_OVER;
    if (older_version == 0) {
        run_finish_entry(&self->run, item->request.entry,
                         item->outcome != NULL ? item->outcome : &sound);
    } else if (item->outcome != NULL) {
        failure_reword(item->outcome, "in version %" PRIu64 ": %s", older_version,
                       item->outcome->text);
        report_problem(self->run.settings->log, item->request.entry->name, item->outcome);
    }
}

/* In the archive's order, up to the first item that is not finished. */
static void report_finished(indexed_run *self)
{
    while (self->reported < self->offered && self->items[self->reported].state != ITEM_ADMITTED)
        report_item(self, &self->items[self->reported++]);
}

static void drain(unpack_run *run)
{
    schedule_drain(&((indexed_run *)run)->plan);
    report_finished((indexed_run *)run);
}

static admission admit(indexed_run *self, unpack_item *item, const entry *offered, bool is_in_turn)
{
    const failure *loss = mapped_of(self, item)->loss;
    failure why;
    item->request = request_for(offered);
    item->request.earlier_are_done = is_in_turn;
    const admission verdict =
        loss != NULL ? ADMIT_REFUSED : run_admit(&self->run, &item->request, &why);
    if (verdict == ADMIT_REFUSED)
        item_finish(&self->run, item, loss != NULL ? loss : &why);
    if (verdict == ADMIT) {
        item->state = ITEM_ADMITTED;
        map_settle_password(self->map, item->content);
    }
    return verdict;
}

/* Delivers an item that needs nothing from the store, and returns false for any other. */
static bool deliver_bare(indexed_run *self, unpack_item *item)
{
    const entry *described = item->request.entry;
    if (described->type != ENTRY_HARDLINK &&
        (item->content->size > 0 || (described->type == ENTRY_FILE && entry_is_sparse(described))))
        return false;
    const char *target = described->type == ENTRY_SYMLINK ? described->link_target : NULL;
    const span content = span_of_text(target != NULL ? target : "");
    failure why;
    const bool ok = check_whole(&item->request, content, NULL, &why) &&
                    deliver_checked(&self->run, 0, &item->request, content, &why);
    item_finish(&self->run, item, ok ? NULL : &why);
    return true;
}

static bool place_item(indexed_run *self, unpack_item *item, item_list *streamed, failure *why)
{
    if (deliver_bare(self, item))
        return true;
    if (item->content->extent_count == 0)
        return schedule_stream(&self->plan, &item, 1, why);
    return item->content->extent_count == 1 && !item->content->is_rebuilt
               ? schedule_add_local(&self->plan, item, why)
               : array_push(streamed, item, why);
}

static bool unpack_by_place(indexed_run *self, failure *why)
{
    item_list streamed = {0};
    bool has_collided = false;
    bool ok = schedule_start(&self->plan, &self->run, self->map, why);
    /* Where content comes in the order of the entries, a drain makes nothing be decoded twice. */
    if (self->map->units.count > 0 && self->map->units.items->kind == UNIT_SEQUENTIAL)
        self->run.drain = drain;
    for (; ok && self->offered < self->map->entries.count; self->offered++) {
        unpack_item *item = &self->items[self->offered];
        const bool waits = has_collided || is_further_name(self, item);
        const admission verdict =
            waits ? ADMIT_LATER : admit(self, item, mapped_of(self, item)->entry, false);
        has_collided |= verdict == ADMIT_LATER && !waits;
        ok = verdict == ADMIT_LATER ? array_push(&self->in_turn, item, why)
                                    : verdict != ADMIT || place_item(self, item, &streamed, why);
        report_finished(self);
        ok = ok && halt_check(&self->run.stop, why);
    }
    if (!ok || !schedule_deliver(&self->plan, &streamed, why))
        halt_raise(&self->run.stop, why);
    for (uint64_t unfinished = self->plan.jobs; unfinished-- > 0;) {
        pipeline_work_until_at_most(self->plan.line, unfinished);
        report_finished(self);
    }
    /* After a halt, some items in between are never finished. */
    while (self->reported < self->offered)
        report_item(self, &self->items[self->reported++]);
    schedule_stop(&self->plan);
    array_free(&streamed);
    return halt_check(&self->run.stop, why);
}

/* A further name is offered as a link first, and as the file if the consumer lacks that. */
static bool admit_in_turn(indexed_run *self, unpack_item *item, failure *why)
{
    const mapped_entry *file = mapped_of(self, item);
    const entry *offered = is_further_name(self, item) ? link_entry(self, file, why) : file->entry;
    if (offered == NULL || admit(self, item, offered, true) != ADMIT_AS_FILE ||
        offered == file->entry)
        return offered != NULL;
    if (!run_count(&self->run, 0, file->entry->size, why))
        return false;
    if (admit(self, item, file->entry, true) == ADMIT)
        self->link_targets[file->origin] = file->entry->name;
    return true;
}

/* A link may be wanted as a file after all. To retain a large one for that would cost more than to
 * decode it again in the rare case. */
static bool plan_in_turn(indexed_run *self, unpack_item *const *items, size_t count, failure *why)
{
    bool ok = schedule_start(&self->plan, &self->run, self->map, why);
    for (size_t i = 0; ok && i < count; i++) {
        if (i == 0 || !is_further_name(self, items[i]) ||
            items[i]->content->size <= WHOLE_CONTENT_MAX)
            ok = schedule_plan(&self->plan, items[i], why);
    }
    return ok;
}

/* Nothing is planned until the consumer wants some content, which a listing never does. */
static bool unpack_in_turn(indexed_run *self, failure *why)
{
    bool ok = true;
    for (size_t i = 0; ok && i < self->in_turn.count; i++) {
        unpack_item *item = self->in_turn.items[i];
        ok = admit_in_turn(self, item, why);
        if (!ok || item->state != ITEM_ADMITTED || deliver_bare(self, item))
            schedule_skip(&self->plan, item);
        else
            ok = (self->plan.line != NULL ||
                  plan_in_turn(self, self->in_turn.items + i, self->in_turn.count - i, why)) &&
                 schedule_stream(&self->plan, &item, 1, why);
        report_item(self, item);
        ok = ok && halt_check(&self->run.stop, why);
    }
    schedule_stop(&self->plan);
    return ok;
}

/* The limits apply before anything is written. */
static bool prepare_items(indexed_run *self, failure *why)
{
    const size_t count = self->map->entries.count;
    if ((self->items = calloc(count + 1, sizeof *self->items)) == NULL ||
        (self->link_targets = calloc(count + 1, sizeof(char *))) == NULL)
        return fail_memory(why);
    for (unpack_item *item = self->items; item < self->items + count; item++) {
        const mapped_entry *file = mapped_of(self, item);
        item->request = request_for(file->entry);
        item->content = &self->map->contents.items[file->content];
        if (!run_count(&self->run, file->older_version == 0,
                       is_further_name(self, item) ? 0 : file->entry->size, why) ||
            (self->run.to->is_ordered && !array_push(&self->in_turn, item, why)))
            return false;
    }
    report_expect(self->run.settings->log, self->run.size);
    return true;
}

bool unpack_indexed(const content_map *map, consumer *to, arena *lasting, failure *why)
{
    indexed_run self = {
        .run = {.settings = map->settings, .to = to}, .map = map, .lasting = lasting};
    const bool ok = prepare_items(&self, why) && (to->is_ordered || unpack_by_place(&self, why)) &&
                    unpack_in_turn(&self, why);
    for (size_t i = 0; self.items != NULL && i < map->entries.count; i++)
        free(self.items[i].outcome);
    free(self.items);
    free(self.link_targets);
    array_free(&self.in_turn);
    return ok;
}
