#include "archiver/mount/pager.h"

#include "formats/base/crc32.h"

#include <stdlib.h>

/* A large entry is gone through twice, to check it and to read it. With cursors to spare, neither
 * pass loses its place to the other, or to a second reader. */
enum { SPARE_CURSORS = 2 };

typedef enum slot_state { SLOT_FREE, SLOT_BUSY, SLOT_PAUSED } slot_state;

typedef struct cursor_slot {
    unit_cursor cursor;
    slot_state state;
    page_id next; /* what it is decoding, or would go on with */
    uint64_t used_at;
} cursor_slot;

bool pager_start(pager *self, const content_map *map, uint64_t cache_size, resources allowed,
                 failure *why)
{
    allowed.memory -= min_u64(cache_size, allowed.memory);
    const uint64_t fitting = max_u64(1, allowed.memory / max_u64(1, map->decoder_memory));
    const size_t slot_count = min_size((size_t)allowed.threads + SPARE_CURSORS, fitting);
    *self = (pager){.map = map,
                    .threads = (unsigned)min_size(allowed.threads, slot_count),
                    .lock = PTHREAD_MUTEX_INITIALIZER,
                    .changed = PTHREAD_COND_INITIALIZER,
                    .cache.limit = cache_size,
                    .slots = calloc(slot_count, sizeof(cursor_slot)),
                    .faulted = calloc(map_unit_count(map) + 1, sizeof(page *))};
    self->slot_count = self->slots != NULL ? slot_count : 0;
    return (self->slots != NULL && self->faulted != NULL) || fail_memory(why);
}

static bool is_sequential(const pager *self, page_id id)
{
    return map_unit(self->map, (size_t)id.unit)->kind == UNIT_SEQUENTIAL;
}

/* Of the cursors that will come to the page, the nearest. */
static cursor_slot *find_approaching(const pager *self, page_id id)
{
    cursor_slot *nearest = NULL;
    for (cursor_slot *at = self->slots; at < self->slots + self->slot_count; at++) {
        if (at->state != SLOT_FREE && at->next.unit == id.unit &&
            (is_sequential(self, id) ? at->next.number <= id.number
                                     : at->next.number == id.number) &&
            (nearest == NULL || at->next.number > nearest->next.number))
            nearest = at;
    }
    return nearest;
}

/* The first free one, whose memory is warm; else the one that has been paused longest. */
static cursor_slot *find_idle(const pager *self)
{
    cursor_slot *stalest = NULL;
    for (cursor_slot *at = self->slots; at < self->slots + self->slot_count; at++) {
        if (at->state == SLOT_FREE)
            return at;
        if (at->state == SLOT_PAUSED && (stalest == NULL || at->used_at < stalest->used_at))
            stalest = at;
    }
    return stalest;
}

/* A cursor with which to go towards the page; or NULL, to wait. */
static cursor_slot *choose_slot(const pager *self, page_id id)
{
    if (self->busy == self->threads)
        return NULL;
    cursor_slot *slot = find_approaching(self, id);
    if (slot != NULL)
        return slot->state == SLOT_PAUSED ? slot : NULL;
    slot = find_idle(self);
    slot->next = (page_id){id.unit, is_sequential(self, id) ? 0 : id.number};
    return slot;
}

typedef struct decoded_page {
    buffer bytes;
    uint32_t crc32;
    failure fault;
} decoded_page;

/* An entry is checked once, and its pages may be decoded again long after that. */
static void compare_with_first(page *record, decoded_page *result)
{
    if (record->has_crc32 && record->crc32 != result->crc32) {
        buffer_free(&result->bytes);
        failure_set(&result->fault, FAILURE_CHANGED,
                    "the archive has changed since it was mounted");
    } else {
        record->has_crc32 = true;
        record->crc32 = result->crc32;
    }
}

static bool keep_page(pager *self, page_id id, decoded_page *result, failure *why)
{
    page *record = cache_record(&self->cache, id, why);
    if (record == NULL)
        return false;
    const bool breaks_off = result->fault.kind != FAILURE_NONE && is_sequential(self, id);
    compare_with_first(record, result);
    if (result->fault.kind != FAILURE_NONE && record->loss == NULL) {
        failure *loss = arena_take(&self->cache.pool, sizeof *loss, why);
        if (loss == NULL)
            return false;
        *loss = result->fault;
        record->loss = loss;
    }
    if (breaks_off)
        self->faulted[id.unit] = record;
    if (!record->is_loaded)
        cache_load(&self->cache, record, &result->bytes);
    return true;
}

/* Decodes the slot's next page. The lock is given up meanwhile. */
static bool advance(pager *self, cursor_slot *slot, failure *why)
{
    const page_id id = slot->next;
    decoded_page result = {.crc32 = 0};
    slot->state = SLOT_BUSY;
    self->busy++;
    pthread_mutex_unlock(&self->lock);
    if (unit_cursor_read(&slot->cursor, self->map, id, &result.bytes, &result.fault))
        result.fault.kind = FAILURE_NONE;
    if (map_unit(self->map, (size_t)id.unit)->kind != UNIT_WHOLE && result.bytes.size > 0)
        result.crc32 = crc32_update(0, result.bytes.data, result.bytes.size);
    pthread_mutex_lock(&self->lock);
    self->busy--;
    slot->state = slot->cursor.stream != NULL ? SLOT_PAUSED : SLOT_FREE;
    slot->next.number++;
    slot->used_at = ++self->decoded;
    pthread_cond_broadcast(&self->changed);

    const bool ok = failure_may_pass(&result.fault)
                        ? fail(why, result.fault.kind, "%s", result.fault.text)
                        : keep_page(self, id, &result, why);
    buffer_free(&result.bytes);
    return ok;
}

static bool load(pager *self, const page *wanted, failure *why)
{
    while (!wanted->is_loaded) {
        const page *faulted = self->faulted[wanted->id.unit];
        if (faulted != NULL && faulted->id.number < wanted->id.number)
            return fail(why, faulted->loss->kind, "%s", faulted->loss->text);
        if (self->is_stopping)
            return fail(why, FAILURE_SYSTEM, "the mount is ending");
        cursor_slot *slot = choose_slot(self, wanted->id);
        if (slot == NULL)
            pthread_cond_wait(&self->changed, &self->lock);
        else if (!advance(self, slot, why))
            return false;
    }
    return true;
}

page *pager_pin(pager *self, page_id id, failure *why)
{
    pthread_mutex_lock(&self->lock);
    page *wanted = cache_record(&self->cache, id, why);
    if (wanted != NULL) {
        wanted->pins++;
        if (load(self, wanted, why)) {
            cache_touch(&self->cache, wanted);
        } else {
            wanted->pins--;
            wanted = NULL;
        }
    }
    pthread_mutex_unlock(&self->lock);
    return wanted;
}

void pager_unpin(pager *self, page *pinned, bool is_spent)
{
    pthread_mutex_lock(&self->lock);
    if (--pinned->pins == 0 && is_spent)
        cache_evict(&self->cache, pinned);
    pthread_mutex_unlock(&self->lock);
}

void pager_free(pager *self)
{
    for (size_t i = 0; i < self->slot_count; i++)
        unit_cursor_free(&self->slots[i].cursor);
    free(self->slots);
    free(self->faulted);
    cache_free(&self->cache);
}
