#include "archiver/read/indexed/content_reader.h"

#include "formats/base/memory_io.h"

#include <inttypes.h>

static const content_unit *unit_at(const content_reader *self, size_t number)
{
    return &self->store->map->units.items[number];
}

/* In one pass, a decoder that is left open would only hold memory. */
void reader_leave(content_reader *self, bool is_spent)
{
    if (self->held == NULL)
        return;
    if (self->store->plan.is_one_pass)
        pages_leave_unit(self->store, (size_t)self->held->id.unit);
    pages_unpin(self->store, self->held, is_spent);
    self->held = NULL;
}

void reader_free(content_reader *self)
{
    reader_leave(self, false);
    buffer_free(&self->retained);
}

static page_id page_with(const content_reader *self, size_t unit, uint64_t offset)
{
    return (page_id){unit, offset / page_capacity(unit_at(self, unit))};
}

static bool holds(const content_reader *self, page_id id)
{
    return self->held != NULL && self->held->id.unit == id.unit &&
           self->held->id.number == id.number;
}

static bool pin(content_reader *self, page_id id, failure *why)
{
    if (self->held != NULL && self->held->id.unit == id.unit)
        pages_unpin(self->store, self->held, false);
    else
        reader_leave(self, false);
    if (self->announce != NULL)
        self->announce(self->context, id);
    return (self->held = pages_pin(self->store, id, why)) != NULL;
}

static bool gather_input(decoded_pages *store, const mapped_content *made_of, buffer *bytes,
                         failure *why)
{
    const uint64_t limit = store->map->settings->allowed.memory;
    if (made_of->size > limit)
        return fail_with_remedy(why, FAILURE_NO_MEMORY, REMEDY_MORE_MEMORY,
                                "a segment needs %" PRIu64
                                " MiB of memory, and the limit is %" PRIu64 " MiB",
                                (made_of->size >> 20) + 1, limit >> 20);
    content_reader reader = {.store = store};
    buffer_sink gather = buffer_sink_to(bytes);
    const bool ok =
        buffer_reserve(bytes, (size_t)made_of->size, why) &&
        reader_pour(&reader, made_of, (data_region){0, made_of->size}, NULL, &gather.sink, why);
    reader_free(&reader);
    return ok;
}

bool load_any_page(decoded_pages *store, cached_page *pinned, failure *why)
{
    const mapped_content *made_of = input_of(store->map, (size_t)pinned->id.unit);
    if (made_of->size == 0)
        return pages_load(store, pinned, why);
    if (!pages_claim(store, pinned))
        return true;
    buffer bytes = {0};
    failure fault;
    const bool is_gathered = gather_input(store, made_of, &bytes, &fault);
    const bool ok =
        pages_rebuild(store, pinned, span_of_buffer(&bytes), is_gathered ? NULL : &fault, why);
    buffer_free(&bytes);
    return ok;
}

bool reader_check_up_to(content_reader *self, size_t unit, uint64_t offset, failure *why)
{
    const bool ok = pin(self, page_with(self, unit, offset), why) &&
                    load_any_page(self->store, self->held, why) &&
                    (self->held->loss == NULL || fail_as(why, self->held->loss));
    reader_leave(self, false);
    return ok;
}

/* The next bytes of an extent, from `skip` on: at least one, and perhaps more than it has. */
static bool next_bytes(content_reader *self, size_t number, uint64_t skip, span *bytes,
                       failure *why)
{
    const unit_extent *where = &self->store->map->extents.items[number];
    const content_unit *unit = unit_at(self, where->unit);
    const page_id id = page_with(self, where->unit, where->offset + skip);
    if (!holds(self, id)) {
        /* Once the page is pinned, its bytes cannot move to the retained ones any more. */
        const bool ok = pin(self, id, why) &&
                        pages_copy_retained(self->store, number, skip, &self->retained, why) &&
                        (self->retained.size > 0 || load_any_page(self->store, self->held, why));
        *bytes = span_of_buffer(&self->retained);
        if (!ok || bytes->size > 0) {
            reader_leave(self, false);
            return ok;
        }
    }
    const buffer *held = &self->held->bytes;
    const size_t offset = (size_t)(where->offset + skip - page_start(unit, id.number));
    if (offset >= held->size)
        return fail_as(why, self->held->loss);
    *bytes = (span){held->data + offset, held->size - offset};
    if (where->offset + where->size == unit->size)
        self->end_fault = self->held->loss;
    return true;
}

bool reader_pour(content_reader *self, const mapped_content *content, data_region range,
                 running_sums *sums, sink *to, failure *why)
{
    const content_map *map = self->store->map;
    const uint64_t end = range.offset + range.size;
    size_t number = map_find_extent(map, content, range.offset);
    self->end_fault = NULL;
    for (uint64_t at = range.offset; at < end;) {
        const unit_extent *where = &map->extents.items[number];
        const uint64_t extent_end = where->start + where->size;
        span bytes;
        if (!next_bytes(self, number, at - where->start, &bytes, why))
            return blame_password(content->password, why);
        /* In steps that are still in the processor's cache when they are written. */
        bytes.size = min_size(min_size(bytes.size, PAGE_BYTES), min_u64(end, extent_end) - at);
        if (sums != NULL)
            running_sums_add(sums, bytes);
        if (!to->write(to, bytes.data, bytes.size, why))
            return false;
        if ((at += bytes.size) == extent_end && self->releases)
            pages_release(self->store, number, number + 1);
        number += at == extent_end;
    }
    return true;
}

bool reader_pour_checked(content_reader *self, const mapped_content *content, sink *to,
                         failure *why)
{
    running_sums sums;
    running_sums_start(&sums, content->sums);
    return reader_pour(self, content, (data_region){0, content->size}, &sums, to, why) &&
           (running_sums_check(&sums, why) || blame_password(content->password, why));
}

bool reader_check_unit_end(const content_reader *self, failure *why)
{
    return self->end_fault == NULL || fail_as(why, self->end_fault);
}

bool reader_peek(const content_reader *self, const mapped_content *content, span *bytes)
{
    if (content->extent_count != 1 || self->held == NULL || self->held->loss != NULL)
        return false;
    const unit_extent *where = &self->store->map->extents.items[content->first_extent];
    const uint64_t start = page_start(unit_at(self, where->unit), self->held->id.number);
    if (where->unit != self->held->id.unit || where->offset < start ||
        where->offset - start + where->size > self->held->bytes.size)
        return false;
    *bytes = (span){self->held->bytes.data + (where->offset - start), (size_t)where->size};
    return true;
}
