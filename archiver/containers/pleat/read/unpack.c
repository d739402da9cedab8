/* There are two ways through the entries. A consumer that takes them in any order is asked about
 * all of them first, and gets them in the order of their blocks, on every core. An ordered one is
 * asked about each in its turn, while the other cores decode ahead. That is also the way for what
 * has to wait for other entries: hard links, and names that collide. */
#include "archiver/containers/pleat/read/unpack.h"

#include "archiver/containers/pleat/maintain/verify.h"
#include "archiver/containers/pleat/maintain/verify_protection.h"
#include "archiver/containers/pleat/read/entries.h"
#include "archiver/containers/pleat/read/item.h"
#include "archiver/pipeline/halt.h"
#include "archiver/read/delivery.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct unpacker {
    block_visitor visitor;
    solid_reader *reader;
    item_route route;
    unpack_item *items;
    size_t count;
    uint64_t total_size;
    uint8_t *is_counted;     /* for each content: an earlier entry has its packed size */
    name_table link_holders; /* for each link group, the item that was offered as the file */
    unpack_item **by_place;  /* admitted items with content; the first are for the visitor */
    size_t visited_count;
    bool has_lost_digests;
    halt stop;
} unpacker;

/* Any thread may call it, each for its own item. */
static void set_outcome(unpacker *self, unpack_item *item, const failure *outcome)
{
    failure why = *outcome;
    const bool ends_run = failure_ends_run(&why);
    if (!ends_run && ((item->outcome = malloc(sizeof why)) != NULL || fail_memory(&why)))
        *item->outcome = why;
    else
        halt_raise(&self->stop, &why);
}

static bool report_item(unpacker *self, unpack_item *item, failure *why)
{
    const unpack_settings *settings = self->route.settings;
    const failure sound = {0};
    if (!halt_check(&self->stop, why))
        return false;
    if (item->older_version == 0 && item->is_admitted) {
        report_outcome(settings, self->route.to, item->request.entry,
                       item->outcome != NULL ? item->outcome : &sound);
    } else if (item->older_version != 0 && item->outcome != NULL) {
        char context[32];
        snprintf(context, sizeof context, "in version %" PRIu32, item->older_version);
        failure_prefix(item->outcome, context);
        report_problem(settings->log, item->row->entry.name, item->outcome);
    }
    item->is_admitted = false;
    free(item->outcome);
    item->outcome = NULL;
    return true;
}

static void find_digest(unpacker *self, unpack_item *item)
{
    static const uint8_t of_nothing[DIGEST_SIZE] = {0x0E, 0x57, 0x51, 0xC0, 0x26, 0xE5, 0x43, 0xB2,
                                                    0xE8, 0xAB, 0x2E, 0xB0, 0x60, 0x99, 0xDA, 0xA1,
                                                    0xD1, 0xE5, 0xDF, 0x47, 0x77, 0x8F, 0x77, 0x87,
                                                    0xFA, 0xAB, 0x45, 0xCD, 0xF1, 0x2F, 0xE3, 0xA8};
    entry *described = &item->row->entry;
    failure why;
    item->digest = item->content == NULL ? of_nothing
                                         : solid_index_row(self->reader->index, TABLE_DIGESTS,
                                                           item->row->content, &why);
    if (described->type == ENTRY_FILE && !entry_is_sparse(described))
        described->digest = item->digest;
    if (item->digest != NULL || self->has_lost_digests)
        return;
    self->has_lost_digests = true;
    failure_prefix(&why, "some files' digests are lost, so only their blocks are checked");
    report_problem(self->route.settings->log, NULL, &why);
}

/* An entry whose content cannot be found fails, and the others go on. */
static void prepare_item(unpacker *self, unpack_item *item, solid_entry *row)
{
    solid_index *index = self->reader->index;
    *item =
        (unpack_item){.request = request_for(&row->entry), .row = row, .first_read = NOT_PLANNED};
    failure why;
    if (!find_content(index, row, &item->content, &why) ||
        (item->content != NULL && item->content->count > 1 &&
         !budget_charge(index->memory, item->content->count, 1, &why)) ||
        !describe_blocks(index, item->content, &row->entry, &why)) {
        item->content = NULL;
        item->is_admitted = true;
        set_outcome(self, item, &why);
        return;
    }
    find_digest(self, item);
    if (item->content != NULL && self->is_counted[row->content])
        row->entry.packed_size = 0;
    if (item->content != NULL)
        self->is_counted[row->content] = true;
}

static bool add_to_total(unpacker *self, uint64_t size, failure *why)
{
    self->total_size += min_u64(size, UINT64_MAX - 1 - self->total_size);
    return check_limits(self->route.settings, 0, self->total_size, why);
}

/* The first name of a linked file is offered as the file, and the others as links to that. */
static bool link_item(unpacker *self, unpack_item *item, failure *why)
{
    const char *group = item->row->link_group;
    const uint32_t *holder = name_table_find(&self->link_holders, group, strlen(group));
    if (holder == NULL)
        return name_table_set(&self->link_holders, group, strlen(group),
                              (uint32_t)(item - self->items), why);
    entry *link = budget_take(&self->reader->memory, 1, sizeof *link, why);
    if (link == NULL)
        return false;
    *link = item->row->entry;
    link->type = ENTRY_HARDLINK;
    link->link_target = self->items[*holder].row->entry.name;
    link->size = link->packed_size = 0;
    link->digest = NULL;
    link->method = METHOD_STORE;
    link->method_name = NULL;
    if (entry_is_sparse(link)) {
        metadata *dense = budget_take(&self->reader->memory, 1, sizeof *dense, why);
        if (dense == NULL)
            return false;
        *dense = *link->metadata;
        dense->is_sparse = false;
        dense->region_count = 0;
        link->metadata = dense;
    }
    item->request.entry = item->link = link;
    return true;
}

static bool is_link(const unpack_item *item)
{
    return item->request.entry->type == ENTRY_HARDLINK;
}

static bool prepare_items(unpacker *self, const buffer *older, failure *why)
{
    solid_reader *reader = self->reader;
    const size_t own = reader->entries.size / sizeof(solid_entry);
    const size_t count = own + older->size / sizeof(older_entry);
    const size_t contents = (size_t)solid_index_table(reader->index, TABLE_CONTENTS)->rows + 1;
    if (!budget_charge(&reader->memory, count, sizeof(unpack_item), why) ||
        !budget_charge(&reader->memory, contents, 1, why))
        return false;
    if ((self->items = calloc(count + 1, sizeof *self->items)) == NULL ||
        (self->is_counted = calloc(contents, 1)) == NULL)
        return fail_memory(why);
    while (self->count < count) {
        const size_t number = self->count++;
        unpack_item *item = &self->items[number];
        older_entry *old = number < own ? NULL : (older_entry *)older->data + (number - own);
        prepare_item(self, item,
                     old != NULL ? &old->row : (solid_entry *)reader->entries.data + number);
        item->older_version = old != NULL ? old->version : 0;
        if (!halt_check(&self->stop, why) ||
            (old == NULL && item->row->link_group != NULL && item->outcome == NULL &&
             !link_item(self, item, why)) ||
            !add_to_total(self, item->request.entry->size, why))
            return false;
    }
    report_expect(self->route.settings->log, self->total_size);
    return true;
}

static admission admit(unpacker *self, unpack_item *item)
{
    consumer *to = self->route.to;
    failure why;
    if (item->outcome != NULL)
        return ADMIT_REFUSED;
    const admission verdict = to->admit(to, &item->request, &why);
    item->is_admitted = verdict == ADMIT || verdict == ADMIT_REFUSED;
    if (verdict == ADMIT_REFUSED)
        set_outcome(self, item, &why);
    return verdict;
}

static admission admit_in_turn(unpacker *self, unpack_item *item)
{
    const char *group = item->row->link_group;
    uint32_t *holder =
        is_link(item) ? name_table_find(&self->link_holders, group, strlen(group)) : NULL;
    if (holder != NULL)
        item->link->link_target = self->items[*holder].row->entry.name;
    item->request = request_for(item->request.entry);
    item->request.earlier_are_done = true;
    const admission verdict = admit(self, item);
    if (verdict != ADMIT_AS_FILE || holder == NULL)
        return verdict;
    failure why;
    if (!add_to_total(self, item->row->entry.size, &why)) {
        halt_raise(&self->stop, &why);
        return ADMIT_NOT;
    }
    item->request = request_for(&item->row->entry);
    item->request.earlier_are_done = true;
    const admission as_file = admit(self, item);
    if (as_file == ADMIT)
        *holder = (uint32_t)(item - self->items);
    return as_file;
}

static void deliver(unpacker *self, unpack_item *item)
{
    unpack_item offered = *item;
    failure why;
    if (is_link(item))
        offered.content = NULL;
    if (!item_deliver(&self->route, &offered, &why))
        set_outcome(self, item, &why);
}

static bool open_feed(unpacker *self, failure *why)
{
    const unpack_settings *settings = self->route.settings;
    return feed_open(&self->route.feed, self->reader->index, settings->codecs, settings->allowed,
                     &self->visitor, why);
}

/* One small file may well cost a large block, which --max-size does not count. But a tiny archive
 * must not hide any amount of work that way. */
static bool start_feed(unpacker *self, failure *why)
{
    enum { ONE_LARGE_BLOCK = 256 << 20 };
    const uint64_t excess = feed_excess_size(&self->route.feed);
    return check_limits(self->route.settings, 0, excess - min_u64(excess, ONE_LARGE_BLOCK), why) &&
           feed_start(&self->route.feed, why);
}

/* A link may be wanted as a file after all. To hold a large one for that would cost more than to
 * decode it again in the rare case. */
static bool plan_in_turn(unpacker *self, unpack_item *const *items, size_t count, failure *why)
{
    if (!open_feed(self, why))
        return false;
    for (size_t i = 0; i < count; i++) {
        unpack_item *item = items[i];
        if (item->content != NULL && !(is_link(item) && item->content->size > WHOLE_CONTENT_MAX) &&
            !item_plan(&self->route, item, why))
            return false;
    }
    return start_feed(self, why);
}

/* Nothing is planned until the consumer wants some content, which a listing never does. */
static bool unpack_in_turn(unpacker *self, unpack_item *const *items, size_t count, failure *why)
{
    bool has_feed = false;
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        unpack_item *item = items[i];
        const bool is_wanted = admit_in_turn(self, item) == ADMIT;
        if (is_wanted && !has_feed && item->content != NULL && !is_link(item)) {
            has_feed = true;
            ok = plan_in_turn(self, items + i, count - i, why);
        }
        if (ok && is_wanted)
            deliver(self, item);
        ok = ok && report_item(self, item, why);
    }
    if (has_feed)
        feed_free(&self->route.feed);
    return ok;
}

static size_t first_in_block(const unpacker *self, uint32_t block)
{
    size_t low = 0;
    for (size_t high = self->visited_count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (self->by_place[middle]->content->extents->block < block)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static span content_within(span block, const unpack_item *item)
{
    const extent where = *item->content->extents;
    return (span){block.data + where.offset, where.length};
}

/* Copies of one file are neighbours, and need one digest between them. */
static bool repeats_content(unpack_item *const *items, size_t i)
{
    return i > 0 && items[i]->content == items[i - 1]->content;
}

/* Checks and hands over as many of the items as are hashed together, and returns that number. */
static size_t visit_batch(unpacker *self, unsigned worker, span block, unpack_item *const *items,
                          size_t count)
{
    enum { BATCH_CONTENTS = 64 };
    uint8_t digests[BATCH_CONTENTS][DIGEST_SIZE];
    digest_task tasks[BATCH_CONTENTS];
    size_t distinct = 0;
    size_t taken = 0;
    for (; taken < count; taken++) {
        if (repeats_content(items, taken))
            continue;
        if (distinct == BATCH_CONTENTS)
            break;
        tasks[distinct] = (digest_task){content_within(block, items[taken]), digests[distinct]};
        distinct++;
    }
    digest_each(tasks, distinct);
    for (size_t i = 0, used = 0; i < taken && !halt_is_raised(&self->stop); i++) {
        failure why;
        used += !repeats_content(items, i);
        if (!item_check_digest(items[i], digests[used - 1], &why) ||
            !item_hand_over(&self->route, worker, items[i], content_within(block, items[i]), &why))
            set_outcome(self, items[i], &why);
    }
    return taken;
}

static void visit_block(block_visitor *visitor, unsigned worker, const block_visit *what)
{
    unpacker *self = (unpacker *)visitor;
    const size_t first = first_in_block(self, what->block);
    const uint64_t count = first_in_block(self, what->block + 1) - first;
    const size_t end = first + (size_t)(count * (what->share + 1) / what->shares);
    for (size_t i = first + (size_t)(count * what->share / what->shares);
         i < end && !halt_is_raised(&self->stop);) {
        if (what->loss != NULL)
            set_outcome(self, self->by_place[i++], what->loss);
        else
            i += visit_batch(self, worker, what->raw, self->by_place + i, end - i);
    }
}

static int compare_places(const void *a, const void *b)
{
    const unpack_item *first = *(unpack_item *const *)a;
    const unpack_item *second = *(unpack_item *const *)b;
    if (item_is_one_run(first) != item_is_one_run(second))
        return item_is_one_run(first) ? -1 : 1;
    const extent *own = first->content->extents;
    const extent *other = second->content->extents;
    if (own->block != other->block)
        return own->block < other->block ? -1 : 1;
    if (own->offset != other->offset)
        return own->offset < other->offset ? -1 : 1;
    if (first->row->content != second->row->content)
        return first->row->content < second->row->content ? -1 : 1;
    return (first > second) - (first < second);
}

static void deliver_copies(unpacker *self, unpack_item *const *items, size_t count)
{
    failure outcomes[MAX_COPIES];
    if (count == 1) {
        deliver(self, *items);
        return;
    }
    item_deliver_copies(&self->route, items, count, outcomes);
    for (size_t i = 0; i < count; i++) {
        if (outcomes[i].kind != FAILURE_NONE)
            set_outcome(self, items[i], &outcomes[i]);
    }
}

static bool deliver_by_place(unpacker *self, size_t count, failure *why)
{
    unpack_item **items = self->by_place;
    qsort(items, count, sizeof(unpack_item *), compare_places);
    while (self->visited_count < count && item_is_one_run(items[self->visited_count]))
        self->visited_count++;
    block_feed *feed = &self->route.feed;
    bool ok = open_feed(self, why);
    for (size_t i = self->visited_count; ok && i < count;
         i += item_count_copies(items + i, count - i))
        ok = item_plan(&self->route, items[i], why);
    for (size_t i = 0; ok && i < self->visited_count; i++)
        ok = feed_plan_visit(feed, *items[i]->content->extents, why);
    ok = ok && start_feed(self, why);
    for (size_t i = self->visited_count, copies; ok && i < count; i += copies) {
        copies = item_count_copies(items + i, count - i);
        deliver_copies(self, items + i, copies);
        ok = halt_check(&self->stop, why);
    }
    while (ok && feed_visit_more(feed))
        ok = halt_check(&self->stop, why);
    feed_free(feed);
    return ok;
}

/* Leaves in `waiting` what must come in turn: links, and all from the first collision on. */
static bool unpack_by_place(unpacker *self, unpack_item **waiting, size_t *waiting_count,
                            failure *why)
{
    if ((self->by_place = calloc(self->count + 1, sizeof(unpack_item *))) == NULL)
        return fail_memory(why);
    size_t placed = 0;
    bool has_collided = false;
    for (unpack_item *item = self->items; item < self->items + self->count; item++) {
        const admission verdict = has_collided || is_link(item) ? ADMIT_LATER : admit(self, item);
        has_collided |= verdict == ADMIT_LATER && !is_link(item);
        if (verdict == ADMIT_LATER)
            waiting[(*waiting_count)++] = item;
        else if (verdict == ADMIT && item->content != NULL)
            self->by_place[placed++] = item;
        else if (verdict == ADMIT)
            deliver(self, item);
        if (!halt_check(&self->stop, why))
            return false;
    }
    bool ok = deliver_by_place(self, placed, why);
    for (size_t i = 0; ok && i < self->count; i++)
        ok = report_item(self, &self->items[i], why);
    return ok;
}

static bool unpack_items(unpacker *self, failure *why)
{
    unpack_item **waiting = calloc(self->count + 1, sizeof(unpack_item *));
    if (waiting == NULL)
        return fail_memory(why);
    size_t count = 0;
    for (; self->route.to->is_ordered && count < self->count; count++)
        waiting[count] = &self->items[count];
    const bool ok = (self->route.to->is_ordered || unpack_by_place(self, waiting, &count, why)) &&
                    unpack_in_turn(self, waiting, count, why);
    free(waiting);
    return ok;
}

bool solid_unpack(archive_reader *base, const unpack_settings *settings, consumer *to, failure *why)
{
    solid_reader *reader = (solid_reader *)base;
    unpacker self = {
        .visitor = {visit_block}, .reader = reader, .route = {.settings = settings, .to = to}};
    const bool checks_all =
        to->checks_archive && settings->chosen->count == 0 && base->in->settings.version == 0;
    buffer older = {0};
    const uint64_t earlier_problems = settings->log->problems;
    if (checks_all)
        verify_parity(reader);
    report_ends(reader, settings->log);
    const bool ok = load_chosen_entries(reader, settings, why) &&
                    (!checks_all || find_older_entries(reader, &older, settings->log, why)) &&
                    prepare_items(&self, &older, why) && unpack_items(&self, why) &&
                    (!checks_all || (verify_records(reader, settings->log, why) &&
                                     (settings->log->problems > earlier_problems ||
                                      verify_authenticity(reader, settings->log, why))));
    if (to->checks_archive)
        report_repair_outlook(reader, earlier_problems, settings->log);
    if (ok && !checks_all && reader->file.has_used_copy)
        report_warning(settings->log, "a part of its index was unreadable, so its copy was used");
    for (size_t i = 0; i < self.count; i++)
        free(self.items[i].outcome);
    free(self.items);
    free(self.is_counted);
    free(self.by_place);
    name_table_free(&self.link_holders);
    buffer_free(&self.route.gathered);
    buffer_free(&older);
    return ok;
}
