#include "formats/pleat/table.h"

bool page_list_add(page_list *list, table_page page, failure *why)
{
    page.first_row = list->rows;
    list->rows += page.rows;
    return array_push(&list->pages, page, why);
}

bool page_list_copy(page_list *to, const page_list *from, failure *why)
{
    bool ok = true;
    for (size_t i = 0; ok && i < from->pages.count; i++)
        ok = page_list_add(to, from->pages.items[i], why);
    return ok;
}

size_t page_list_find(const page_list *list, uint32_t row)
{
    return PARTITION_POINT(i, 1, list->pages.count, list->pages.items[i].first_row <= row) - 1;
}

bool read_page_list(field_reader *from, page_storage storage, page_list *list, failure *why)
{
    for (uint64_t left = read_number(from); left > 0; left--) {
        table_page page = {.rows = (uint32_t)read_number_to(from, MAX_PAGE_ROWS)};
        if (storage == PAGES_ARE_RECORDS)
            page.place = read_place(from);
        else
            page.where = read_extent(from);
        /* Every row takes at least a byte, so no count is believed that the page cannot back. */
        const uint64_t size = storage == PAGES_ARE_RECORDS ? page.place.length : page.where.length;
        if (!fields_require(from, page.rows > 0 && page.rows <= size &&
                                      page.rows < UINT32_MAX - list->rows))
            break;
        if (!page_list_add(list, page, why))
            return false;
    }
    return true;
}

void write_page_list(field_writer *out, page_storage storage, const page_list *list)
{
    write_number(out, list->pages.count);
    FOR_EACH (page, &list->pages) {
        write_number(out, page->rows);
        if (storage == PAGES_ARE_RECORDS)
            write_place(out, &page->place);
        else
            write_extent(out, page->where);
    }
}

bool table_builder_resume(table_builder *table, const page_list *old, failure *why)
{
    table->first_row = old->rows;
    for (size_t i = old->pages.count; i-- > 0 && old->pages.items[i].rows < table->full_page;)
        table->first_row = old->pages.items[i].first_row;
    return page_list_copy(&table->list, old, why);
}

void table_builder_pass_page(table_builder *table, uint32_t row)
{
    const table_page *lost = &table->list.pages.items[page_list_find(&table->list, row)];
    table->first_row = lost->first_row + lost->rows;
    table->rows.size = 0;
}

bool table_builder_add(table_builder *table, const void *row, failure *why)
{
    if (table_builder_count(table) >= UINT32_MAX - 1)
        return fail(why, FAILURE_LIMIT, "a table of the archive's index is full");
    return buffer_append(&table->rows, row, table->row_size, why);
}

void table_builder_reopen(table_builder *table, uint64_t most_rows)
{
    page_list *list = &table->list;
    const uint32_t old_rows = list->rows;
    while (list->pages.count > 0) {
        const table_page *last = array_last(&list->pages);
        if (last->first_row < table->first_row || last->rows >= table->full_page ||
            old_rows - last->first_row > most_rows ||
            last->rows > 2 * (uint64_t)(table_builder_count(table) - list->rows))
            break;
        list->rows = last->first_row;
        list->pages.count--;
    }
}

table_page table_builder_next_page(const table_builder *table)
{
    const uint32_t left = table_builder_count(table) - table->list.rows;
    return (table_page){.first_row = table->list.rows,
                        .rows = left < table->full_page ? left : table->full_page};
}

void table_builder_free(table_builder *table)
{
    array_free(&table->list.pages);
    buffer_free(&table->rows);
}
