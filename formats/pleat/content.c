#include "formats/pleat/content.h"

enum { COLUMN_COUNT, COLUMN_BLOCK, COLUMN_OFFSET, COLUMN_LENGTH, CONTENT_COLUMNS };
enum { ALL_COLUMNS = CONTENT_COLUMNS + UNWRAPPED_COLUMNS };

/* Files are mostly stored back to back, which makes the difference from this guess zero. */
static uint64_t expected_offset(extent previous, uint64_t block)
{
    return block == previous.block ? (uint64_t)previous.offset + previous.length : 0;
}

bool content_page_compose(buffer *page, const content_row *rows, size_t count, failure *why)
{
    column_writer columns;
    bool has_unwrapped = false;
    for (size_t i = 0; i < count; i++)
        has_unwrapped |= rows[i].unwrapped != NULL;
    columns_start(&columns, has_unwrapped ? ALL_COLUMNS : CONTENT_COLUMNS, why);
    field_writer *const out = columns.column;
    extent previous = {0};
    uint32_t latest_part = 0;
    for (const content_row *row = rows; row < rows + count; row++) {
        write_number(&out[COLUMN_COUNT], row->count);
        if (row->unwrapped != NULL)
            write_unwrapped(out + CONTENT_COLUMNS, row->unwrapped, &latest_part);
        for (const extent *at = row->extents; at < row->extents + row->count; previous = *at++) {
            write_delta(&out[COLUMN_BLOCK], at->block, previous.block);
            write_delta(&out[COLUMN_OFFSET], at->offset, expected_offset(previous, at->block));
            write_number(&out[COLUMN_LENGTH], at->length);
        }
    }
    return columns_finish(&columns, page, why);
}

static extent read_next_extent(field_reader *from, extent previous)
{
    const uint64_t block = read_delta(&from[COLUMN_BLOCK], previous.block);
    const uint64_t offset = read_delta(&from[COLUMN_OFFSET], expected_offset(previous, block));
    const uint64_t length = read_number_to(&from[COLUMN_LENGTH], SOLID_BLOCK_MAX);
    fields_require(&from[COLUMN_LENGTH],
                   block <= UINT32_MAX && offset <= SOLID_BLOCK_MAX && length > 0);
    return (extent){(uint32_t)block, (uint32_t)offset, (uint32_t)length};
}

bool content_page_parse(span page, content_row *rows, size_t count, memory_budget *memory,
                        failure *why)
{
    field_reader from[ALL_COLUMNS];
    columns_open(page, from, ALL_COLUMNS);
    extent previous = {0};
    uint32_t latest_part = 0;
    for (content_row *row = rows; row < rows + count; row++) {
        row->count = (size_t)read_number_to(&from[COLUMN_COUNT], from[COLUMN_LENGTH].rest.size);
        extent *extents = budget_take(memory, row->count, sizeof *extents, why);
        if (extents == NULL)
            return false;
        row->extents = extents;
        row->size = 0;
        row->unwrapped = NULL;
        for (size_t i = 0; i < row->count; i++) {
            previous = extents[i] = read_next_extent(from, previous);
            row->size += previous.length;
        }
        if (row->count == 0 && (row->unwrapped = read_unwrapped(from + CONTENT_COLUMNS,
                                                                &latest_part, memory, why)) == NULL)
            return false;
        if (!columns_are_sound(from, row->count > 0 ? CONTENT_COLUMNS : ALL_COLUMNS))
            return fail_index(why, "a file's extents are malformed");
        if (row->count == 0)
            row->size = unwrapped_size(row->unwrapped);
    }
    return true;
}

bool chunk_page_compose(buffer *page, const chunk_row *rows, size_t count, failure *why)
{
    page->size = 0;
    field_writer out = fields_into(page, why);
    for (const chunk_row *row = rows; row < rows + count; row++) {
        write_bytes(&out, row->digest, DIGEST_SIZE);
        write_extent(&out, row->where);
    }
    return out.ok;
}

bool chunk_page_parse(span page, chunk_row *rows, size_t count, failure *why)
{
    field_reader from = fields_of(page);
    for (chunk_row *row = rows; row < rows + count; row++) {
        read_into(&from, row->digest, DIGEST_SIZE);
        row->where = read_extent(&from);
        fields_require(&from, row->where.length > 0);
    }
    return !from.is_broken || fail_index(why, "a page of chunks is malformed");
}

bool extents_append(extent_list *extents, extent next, failure *why)
{
    const extent last = extents->count > 0 ? *array_last(extents) : (extent){0};
    if (last.length == 0 || last.block != next.block || last.offset + last.length != next.offset)
        return array_push(extents, next, why);
    array_last(extents)->length += next.length;
    return true;
}
