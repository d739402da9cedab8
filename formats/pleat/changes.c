#include "formats/pleat/changes.h"

#include "formats/pleat/block.h"

/* A version that has rewritten more entries than this is not worth searching for a few changes. */
enum { MOST_COMPARED = 1024 };

typedef struct change_finder {
    solid_entry_list before; /* these two have the entries of the pages that are not shared */
    solid_entry_list after;
    memory_budget texts;
    buffer bytes[2];
} change_finder;

static bool append_page(solid_entry_list *to, span page, size_t count, memory_budget *memory,
                        failure *why)
{
    if (!array_reserve(to, count, why) ||
        !entry_page_parse(page, (key_range){0}, to->items + to->count, count, memory, why))
        return false;
    to->count += count;
    return true;
}

static bool are_few(const known_pages *before, const page_plan *plan)
{
    uint64_t unshared = 0;
    FOR_EACH (page, before)
        unshared += page->rows;
    FOR_EACH (page, plan)
        unshared = page->shared != NULL ? unshared - page->rows : unshared + page->rows;
    return unshared <= MOST_COMPARED;
}

static bool gather(change_finder *self, const known_pages *before, const page_plan *plan,
                   const solid_entry *entries, failure *why)
{
    bool ok = true;
    size_t next = 0; /* the first page of the plan whose shared page has not been passed */
    FOR_EACH (page, before) {
        while (next < plan->count && plan->items[next].shared == NULL)
            next++;
        if (next < plan->count && plan->items[next].shared == page)
            next++;
        else
            ok = ok && append_page(&self->before, page->bytes, page->rows, &self->texts, why);
    }
    FOR_EACH (page, plan) {
        for (size_t i = 0; page->shared == NULL && i < page->rows; i++)
            ok = ok && array_push(&self->after, entries[i], why);
        entries += page->rows;
    }
    return ok;
}

static bool drop_equal_rows(change_finder *self, failure *why)
{
    solid_entry *old = self->before.items;
    solid_entry *now = self->after.items;
    size_t old_kept = 0;
    size_t now_kept = 0;
    for (size_t i = 0, k = 0; i < self->before.count || k < self->after.count;) {
        int order = i == self->before.count ? 1 : -1;
        bool is_equal = false;
        if (i < self->before.count && k < self->after.count) {
            if (!key_of_entry(&self->bytes[0], &now[k].entry, why))
                return false;
            order = compare_with_key(&old[i].entry, span_of_buffer(&self->bytes[0]));
            if (!entry_page_compose(&self->bytes[0], &old[i], 1, why) ||
                !entry_page_compose(&self->bytes[1], &now[k], 1, why))
                return false;
            is_equal =
                spans_equal(span_of_buffer(&self->bytes[0]), span_of_buffer(&self->bytes[1]));
        }
        if (order <= 0 && !is_equal)
            old[old_kept++] = old[i];
        if (order >= 0 && !is_equal)
            now[now_kept++] = now[k];
        i += order <= 0;
        k += order >= 0;
    }
    self->before.count = old_kept;
    self->after.count = now_kept;
    return true;
}

static bool write_rows(field_writer *out, const solid_entry_list *rows, buffer *page)
{
    if (!entry_page_compose(page, rows->items, rows->count, out->why))
        return false;
    write_number(out, rows->count);
    write_string(out, page->data, page->size);
    return out->ok;
}

bool changes_compose(change_record *to, const known_pages *before, const page_plan *plan,
                     const solid_entry *entries, failure *why)
{
    to->size = 0;
    if (!are_few(before, plan))
        return true;
    change_finder self = {.texts = {.limit = UINT64_MAX}};
    buffer record = {0};
    field_writer out = fields_into(&record, why);
    const bool ok = array_reserve(&self.before, 1, why) && array_reserve(&self.after, 1, why) &&
                    gather(&self, before, plan, entries, why) && drop_equal_rows(&self, why) &&
                    write_rows(&out, &self.before, self.bytes) &&
                    write_rows(&out, &self.after, self.bytes);
    if (ok && record.size <= sizeof to->bytes) {
        memcpy(to->bytes, record.data, record.size);
        to->size = record.size;
    }
    buffer_free(&record);
    buffer_free(&self.bytes[0]);
    buffer_free(&self.bytes[1]);
    arena_free(&self.texts.pool);
    array_free(&self.before);
    array_free(&self.after);
    return ok;
}

static bool read_rows(field_reader *from, solid_entry_list *rows, memory_budget *memory,
                      failure *why)
{
    const size_t count = (size_t)read_number_to(from, from->rest.size);
    const span page = read_string(from);
    rows->count = 0;
    return (!from->is_broken || fail_index(why, "a commit's changes are malformed")) &&
           append_page(rows, page, count, memory, why);
}

bool changes_parse(const change_record *from, solid_entry_list *before, solid_entry_list *after,
                   memory_budget *memory, failure *why)
{
    field_reader fields = fields_of((span){from->bytes, from->size});
    return read_rows(&fields, before, memory, why) && read_rows(&fields, after, memory, why);
}
