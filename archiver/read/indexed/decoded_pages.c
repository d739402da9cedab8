#include "archiver/read/indexed/decoded_pages.h"

#include "formats/base/crc32.h"

typedef enum slot_state { SLOT_FREE, SLOT_BUSY, SLOT_PAUSED } slot_state;

typedef struct cursor_slot {
    unit_cursor cursor;
    slot_state state;
    page_id next; /* what it is decoding, or would go on with */
    uint64_t used_at;
} cursor_slot;

/* Where a sequential unit breaks off. */
typedef struct unit_fault {
    const failure *cause; /* NULL if it has not */
    uint64_t page;
} unit_fault;

memory_need pages_memory_need(const content_map *map)
{
    memory_need need = {0};
    FOR_EACH (unit, &map->units) {
        if (unit->size > 0 && unit->kind != UNIT_STORED)
            need = (memory_need){max_u64(need.per_thread, map->decoder_memory(map, unit)),
                                 max_u64(need.per_slot, page_size(unit, 0))};
    }
    return need;
}

bool pages_start(decoded_pages *self, const content_map *map, store_plan plan, failure *why)
{
    *self = (decoded_pages){.map = map,
                            .plan = plan,
                            .lock = PTHREAD_MUTEX_INITIALIZER,
                            .changed = PTHREAD_COND_INITIALIZER,
                            .slots = calloc(plan.cursors, sizeof(cursor_slot)),
                            .faults = calloc(map->units.count + 1, sizeof(unit_fault))};
    return ((self->slots != NULL && self->faults != NULL) || fail_memory(why)) &&
           retention_start(&self->retained, map, plan.retained_size, why);
}

bool pages_grow(decoded_pages *self, failure *why)
{
    return map_grow_companion(&self->faults, self->retained.unit_count, self->map->units.count,
                              sizeof *self->faults, why) &&
           retention_grow(&self->retained, why);
}

void pages_free(decoded_pages *self)
{
    for (size_t i = 0; self->slots != NULL && i < self->plan.cursors; i++)
        unit_cursor_free(&self->slots[i].cursor);
    free(self->slots);
    free(self->faults);
    cache_free(&self->cache);
    retention_free(&self->retained);
}

static const content_unit *unit_of(const decoded_pages *self, page_id id)
{
    return &self->map->units.items[id.unit];
}

/* A cursor with which to go towards the page; or NULL, to wait. Best is the nearest one that will
 * come to the page anyway; then the first free one, whose memory is warm; then the stalest. */
static cursor_slot *choose_slot(const decoded_pages *self, page_id id)
{
    const uint64_t earliest = unit_of(self, id)->kind == UNIT_SEQUENTIAL ? 0 : id.number;
    cursor_slot *nearest = NULL;
    cursor_slot *idle = NULL;
    for (cursor_slot *at = self->slots; at < self->slots + self->plan.cursors; at++) {
        if (at->state != SLOT_FREE && at->next.unit == id.unit && earliest <= at->next.number &&
            at->next.number <= id.number &&
            (nearest == NULL || at->next.number > nearest->next.number))
            nearest = at;
        if (at->state != SLOT_BUSY &&
            (idle == NULL || (idle->state == SLOT_PAUSED &&
                              (at->state == SLOT_FREE || at->used_at < idle->used_at))))
            idle = at;
    }
    if (self->busy == self->plan.threads || idle == NULL)
        return NULL;
    if (nearest != NULL)
        return nearest->state == SLOT_PAUSED ? nearest : NULL;
    idle->next = (page_id){id.unit, earliest};
    return idle;
}

static buffer evict(decoded_pages *self, cached_page *idle)
{
    retention_keep(&self->retained, (size_t)idle->id.unit, idle->bytes.data);
    buffer bytes = cache_evict(&self->cache, idle);
    bytes.size = 0;
    return bytes;
}

/* Evicts pages for a new one, and may return memory for it. The new page is loaded even if it is
 * larger than the cache, or each read would decode it again. */
static buffer make_room(decoded_pages *self, uint64_t size)
{
    while (self->cache.oldest != NULL &&
           self->cache.size + self->retained.memory_used + size > self->plan.cache_size) {
        self->cache.oldest->reads = 0;
        buffer bytes = evict(self, self->cache.oldest);
        if (self->plan.is_one_pass)
            return bytes;
        buffer_free(&bytes);
    }
    return (buffer){0};
}

typedef struct decoding_result {
    buffer bytes;
    uint32_t crc32;
    failure fault;
} decoding_result;

/* A content is checked once, and its pages may be decoded again long after that. */
static void compare_with_first(cached_page *record, decoding_result *result)
{
    if (record->was_loaded && record->crc32 != result->crc32) {
        buffer_free(&result->bytes);
        failure_set(&result->fault, FAILURE_CHANGED, "the archive has changed since it was opened");
    } else {
        record->was_loaded = true;
        record->crc32 = result->crc32;
    }
}

/* In one pass, the pages of a unit share one record, so that memory does not grow with the unit. */
static cached_page *record_of(decoded_pages *self, page_id id, failure *why)
{
    return cache_record(&self->cache, (page_id){id.unit, self->plan.is_one_pass ? 0 : id.number},
                        why);
}

static bool keep_page(decoded_pages *self, page_id id, decoding_result *result, failure *why)
{
    cached_page *record = record_of(self, id, why);
    if (record == NULL)
        return false;
    const bool breaks_off =
        result->fault.kind != FAILURE_NONE && unit_of(self, id)->kind == UNIT_SEQUENTIAL;
    const bool is_wanted = !record->is_loaded && record->id.number == id.number;
    if (is_wanted)
        compare_with_first(record, result);
    const failure *loss = NULL;
    if (result->fault.kind != FAILURE_NONE &&
        (loss = arena_copy(&self->cache.pool, &result->fault, sizeof *loss, why)) == NULL)
        return false;
    if (breaks_off)
        self->faults[id.unit] = (unit_fault){loss, id.number};
    if (is_wanted) {
        record->loss = loss;
        cache_load(&self->cache, record, &result->bytes);
    }
    return true;
}

/* In one pass, a rebuilt page goes as soon as it is idle. It is small, so it neither takes over the
 * memory of a block, nor drives out the one that the next such page needs. */
static bool is_short_lived(const decoded_pages *self, page_id id)
{
    return self->plan.is_one_pass && unit_of(self, id)->input != EMPTY_CONTENT;
}

/* A failure that may pass is not remembered where a read can be tried again. */
static bool keep_result(decoded_pages *self, page_id id, decoding_result *result, failure *why)
{
    const bool ok = !self->plan.is_one_pass && failure_may_pass(&result->fault)
                        ? fail_as(why, &result->fault)
                        : keep_page(self, id, result, why);
    buffer_free(&result->bytes);
    return ok;
}

/* Decodes the slot's next page. The lock is given up meanwhile. */
static bool advance(decoded_pages *self, cursor_slot *slot, span made_of, failure *why)
{
    const page_id id = slot->next;
    const uint64_t size = page_size(unit_of(self, id), id.number);
    decoding_result result = {.bytes =
                                  is_short_lived(self, id) ? (buffer){0} : make_room(self, size)};
    slot->state = SLOT_BUSY;
    self->busy++;
    self->cache.size += size;
    pthread_mutex_unlock(&self->lock);
    if (unit_cursor_read(&slot->cursor, self->map, id, made_of, &result.bytes, &result.fault))
        result.fault.kind = FAILURE_NONE;
    if (!self->plan.is_one_pass && unit_of(self, id)->kind != UNIT_WHOLE && result.bytes.size > 0)
        result.crc32 = crc32_update(0, result.bytes.data, result.bytes.size);
    pthread_mutex_lock(&self->lock);
    self->cache.size -= size;
    self->busy--;
    slot->state = slot->cursor.stream != NULL ? SLOT_PAUSED : SLOT_FREE;
    slot->next.number++;
    slot->used_at = ++self->decoded;
    pthread_cond_broadcast(&self->changed);
    return keep_result(self, id, &result, why);
}

static bool load(decoded_pages *self, const cached_page *wanted, span made_of, failure *why)
{
    while (!wanted->is_loaded) {
        const unit_fault fault = self->faults[wanted->id.unit];
        if (fault.cause != NULL && fault.page < wanted->id.number)
            return fail_as(why, fault.cause);
        if (self->is_stopping)
            return fail(why, FAILURE_SYSTEM, "the archive is being closed");
        cursor_slot *slot = choose_slot(self, wanted->id);
        if (slot == NULL)
            pthread_cond_wait(&self->changed, &self->lock);
        else if (!advance(self, slot, made_of, why))
            return false;
    }
    return true;
}

cached_page *pages_pin(decoded_pages *self, page_id id, failure *why)
{
    pthread_mutex_lock(&self->lock);
    cached_page *wanted = record_of(self, id, why);
    if (wanted != NULL && wanted->id.number != id.number) {
        buffer passed = cache_evict(&self->cache, wanted);
        buffer_free(&passed);
        wanted->id = id;
    }
    if (wanted != NULL)
        cache_pin(&self->cache, wanted);
    pthread_mutex_unlock(&self->lock);
    return wanted;
}

bool pages_load(decoded_pages *self, const cached_page *pinned, failure *why)
{
    pthread_mutex_lock(&self->lock);
    const bool ok = load(self, pinned, (span){0}, why);
    pthread_mutex_unlock(&self->lock);
    return ok;
}

bool pages_claim(decoded_pages *self, cached_page *pinned)
{
    pthread_mutex_lock(&self->lock);
    while (pinned->is_claimed)
        pthread_cond_wait(&self->changed, &self->lock);
    const bool is_claimed = pinned->is_claimed = !pinned->is_loaded;
    pthread_mutex_unlock(&self->lock);
    return is_claimed;
}

bool pages_rebuild(decoded_pages *self, cached_page *claimed, span made_of, const failure *fault,
                   failure *why)
{
    pthread_mutex_lock(&self->lock);
    const bool ok = fault != NULL
                        ? keep_result(self, claimed->id, &(decoding_result){.fault = *fault}, why)
                        : load(self, claimed, made_of, why);
    claimed->is_claimed = false;
    pthread_cond_broadcast(&self->changed);
    pthread_mutex_unlock(&self->lock);
    return ok;
}

void pages_unpin(decoded_pages *self, cached_page *pinned, bool is_spent)
{
    pthread_mutex_lock(&self->lock);
    is_spent |= is_short_lived(self, pinned->id);
    cache_unpin(&self->cache, pinned);
    buffer spent = is_spent && self->cache.newest == pinned ? evict(self, pinned) : (buffer){0};
    pthread_mutex_unlock(&self->lock);
    buffer_free(&spent);
}

void pages_leave_unit(decoded_pages *self, size_t unit)
{
    pthread_mutex_lock(&self->lock);
    for (cursor_slot *at = self->slots; at < self->slots + self->plan.cursors; at++) {
        if (at->state == SLOT_PAUSED && at->next.unit == unit) {
            unit_cursor_close(&at->cursor);
            at->state = SLOT_FREE;
        }
    }
    pthread_mutex_unlock(&self->lock);
}

bool pages_want(decoded_pages *self, size_t first, size_t end, failure *why)
{
    pthread_mutex_lock(&self->lock);
    while (first < end && retention_want(&self->retained, first, why))
        first++;
    pthread_mutex_unlock(&self->lock);
    return first >= end;
}

void pages_release(decoded_pages *self, size_t first, size_t end)
{
    pthread_mutex_lock(&self->lock);
    for (; first < end; first++)
        retention_release(&self->retained, first);
    pthread_mutex_unlock(&self->lock);
}

bool pages_copy_retained(decoded_pages *self, size_t number, uint64_t skip, buffer *to,
                         failure *why)
{
    pthread_mutex_lock(&self->lock);
    const size_t size = self->retained.extents[number].state == EXTENT_KEPT
                            ? min_size(PAGE_BYTES, self->map->extents.items[number].size - skip)
                            : 0;
    to->size = 0;
    const bool ok =
        size == 0 || (buffer_reserve(to, size, why) &&
                      retention_read(&self->retained, number, skip, to->data, size, why));
    to->size = ok ? size : 0;
    pthread_mutex_unlock(&self->lock);
    return ok;
}
