#include "archiver/mount/content.h"

#include "archiver/read/delivery.h"

#include <stdlib.h>

typedef enum check_state { UNCHECKED, BEING_CHECKED, CHECKED } check_state;

/* An entry has at most one content that needs a check: its own, or else its fallback. */
typedef struct entry_verdict {
    check_state state;
    const failure *loss; /* NULL if it is sound */
} entry_verdict;

bool content_reader_start(content_reader *self, const content_map *map, uint64_t cache_size,
                          resources allowed, failure *why)
{
    *self = (content_reader){.lock = PTHREAD_MUTEX_INITIALIZER,
                             .checked = PTHREAD_COND_INITIALIZER,
                             .verdicts = calloc(map_entry_count(map) + 1, sizeof(entry_verdict))};
    if (!pager_start(&self->pages, map, cache_size, allowed, why))
        return false;
    read_ahead_start(&self->ahead, &self->pages);
    return self->verdicts != NULL || fail_memory(why);
}

typedef enum purpose { FOR_CHECK, FOR_READER } purpose;

static bool pour(content_reader *self, unit_extent rest, purpose use, sink *to, failure *why)
{
    const content_unit *unit = map_unit(self->pages.map, rest.unit);
    while (rest.size > 0) {
        const page_id id = {rest.unit, rest.offset / page_capacity(unit)};
        const uint64_t skipped = rest.offset - page_start(unit, id.number);
        const uint64_t size = min_u64(rest.size, page_size(unit, id.number) - skipped);
        read_ahead_note(&self->ahead, id);
        page *held = pager_pin(&self->pages, id, why);
        if (held == NULL)
            return false;
        const bool ok = skipped + size <= held->bytes.size
                            ? to->write(to, held->bytes.data + skipped, (size_t)size, why)
                            : fail(why, held->loss->kind, "%s", held->loss->text);
        /* The kernel keeps what a reader got. So a small file's memory can serve the next, which
         * saves clearing new memory for each. */
        pager_unpin(&self->pages, held,
                    ok && use == FOR_READER && unit->kind == UNIT_WHOLE && size == unit->size);
        if (!ok)
            return false;
        rest.offset += size;
        rest.size -= size;
    }
    return true;
}

static bool check_content(content_reader *self, const mapped_content *content, failure *why)
{
    const content_map *map = self->pages.map;
    const entry sums = {.size = SIZE_UNKNOWN,
                        .has_crc32 = content->has_crc32,
                        .crc32 = content->crc32,
                        .digest = content->digest};
    const entry_request request = request_for(&sums);
    sink nowhere = sink_to_nowhere();
    delivery route;
    delivery_start(&route, &request, &nowhere, NULL);
    for (size_t i = 0; i < content->extent_count; i++) {
        const unit_extent *extent = map_extent(map, content->first_extent + i);
        const unit_extent last_byte = {
            .unit = extent->unit, .offset = map_unit(map, extent->unit)->size - 1, .size = 1};
        if (!pour(self, *extent, FOR_CHECK, &route.sink, why) ||
            (content->check == CHECK_TO_END && !pour(self, last_byte, FOR_CHECK, &nowhere, why)))
            return false;
    }
    return delivery_check(&route, why);
}

static void record_verdict(content_reader *self, entry_verdict *verdict, const failure *fault)
{
    failure ignored;
    failure *loss = fault != NULL && !failure_may_pass(fault)
                        ? arena_take(&self->losses, sizeof *loss, &ignored)
                        : NULL;
    if (loss != NULL)
        *loss = *fault;
    *verdict = (entry_verdict){fault == NULL || loss != NULL ? CHECKED : UNCHECKED, loss};
    pthread_cond_broadcast(&self->checked);
}

static bool check_once(content_reader *self, entry_verdict *verdict, const mapped_content *content,
                       failure *why)
{
    pthread_mutex_lock(&self->lock);
    while (verdict->state == BEING_CHECKED)
        pthread_cond_wait(&self->checked, &self->lock);
    bool ok = verdict->loss == NULL || fail(why, verdict->loss->kind, "%s", verdict->loss->text);
    if (verdict->state == UNCHECKED) {
        verdict->state = BEING_CHECKED;
        pthread_mutex_unlock(&self->lock);
        ok = check_content(self, content, why);
        pthread_mutex_lock(&self->lock);
        record_verdict(self, verdict, ok ? NULL : why);
    }
    pthread_mutex_unlock(&self->lock);
    return ok;
}

typedef struct copier {
    sink sink;
    uint8_t *to;
} copier;

static bool copy_out(sink *base, const uint8_t *data, size_t size, failure *why)
{
    (void)why;
    copier *self = (copier *)base;
    self->to = mempcpy(self->to, data, size);
    return true;
}

/* The first of the content's extents that ends after `position`, or else the end of them. */
static size_t find_extent(const content_map *map, const mapped_content *content, uint64_t position)
{
    size_t low = content->first_extent;
    for (size_t high = low + content->extent_count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (map_extent(map, middle)->position + map_extent(map, middle)->size <= position)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool read_range(content_reader *self, size_t number, const mapped_content *content,
                       data_region range, uint8_t *to, failure *why)
{
    const content_map *map = self->pages.map;
    if (content->check != CHECK_UNITS && !check_once(self, &self->verdicts[number], content, why))
        return false;
    const uint64_t end = range.offset + range.size;
    copier out = {{copy_out}, to};
    for (size_t i = find_extent(map, content, range.offset);
         i < content->first_extent + content->extent_count && map_extent(map, i)->position < end;
         i++) {
        unit_extent part = *map_extent(map, i);
        const uint64_t first = max_u64(part.position, range.offset);
        part.size = min_u64(part.position + part.size, end) - first;
        part.offset += first - part.position;
        uint8_t *const after_hole = to + (first - range.offset);
        memset(out.to, 0, (size_t)(after_hole - out.to));
        out.to = after_hole;
        if (!pour(self, part, FOR_READER, &out.sink, why))
            return false;
    }
    memset(out.to, 0, (size_t)(to + range.size - out.to));
    return true;
}

bool content_read(content_reader *self, size_t number, data_region range, uint8_t *to, failure *why)
{
    const mapped_entry *wanted = map_entry(self->pages.map, number);
    if (wanted->loss != NULL)
        return fail(why, wanted->loss->kind, "%s", wanted->loss->text);
    return read_range(self, number, &wanted->content, range, to, why) ||
           (wanted->fallback != NULL && read_range(self, number, wanted->fallback, range, to, why));
}

void content_reader_free(content_reader *self)
{
    read_ahead_stop(&self->ahead);
    pager_free(&self->pages);
    free(self->verdicts);
    arena_free(&self->losses);
}
