#include "formats/pleat/unwrapped.h"

#include "formats/blocks.h"

void write_unwrapped(field_writer *columns, const unwrapped_row *row, uint32_t *latest)
{
    field_writer *segments = &columns[COLUMN_SEGMENTS];
    write_number(segments, row->label.id);
    write_string(segments, row->label.name, strlen(row->label.name));
    write_number(segments, row->segment_count);
    for (const segment_row *each = row->segments; each < row->segments + row->segment_count;
         each++) {
        uint8_t crc32[sizeof each->crc32];
        put32(crc32, each->crc32);
        write_number(segments, each->is_rebuilt ? each->slice_count : 0);
        write_number(&columns[COLUMN_SIZES], each->size);
        write_bytes(&columns[COLUMN_SIZES], crc32, each->is_rebuilt ? sizeof crc32 : 0);
    }
    for (const content_slice *each = row->slices; each < row->slices + row->slice_count; each++) {
        write_delta(&columns[COLUMN_PARTS], each->content, *latest);
        *latest = each->content;
        write_number(&columns[COLUMN_RANGES], each->length);
        if (each->length > 0)
            write_number(&columns[COLUMN_RANGES], each->offset);
    }
}

/* No count is believed that its columns cannot back with a byte for each item. */
static bool read_segments(field_reader *columns, unwrapped_row *row, memory_budget *memory,
                          failure *why)
{
    field_reader *sizes = &columns[COLUMN_SIZES];
    row->segment_count = (size_t)read_number_to(&columns[COLUMN_SEGMENTS], sizes->rest.size);
    segment_row *segments = budget_take(memory, row->segment_count, sizeof *segments, why);
    row->segments = segments;
    uint64_t total = 0;
    for (size_t i = 0; segments != NULL && i < row->segment_count; i++) {
        const size_t most =
            min_size(columns[COLUMN_PARTS].rest.size - row->slice_count, UINT32_MAX);
        const uint64_t count = read_number_to(&columns[COLUMN_SEGMENTS], most);
        const uint64_t size = read_number_to(sizes, count > 0 ? SEGMENT_MAX : INT64_MAX - total);
        if (!fields_require(sizes, size > 0 && size <= INT64_MAX - total && most > 0))
            break;
        segments[i] = (segment_row){size, (uint32_t)max_u64(count, 1),
                                    count > 0 ? read_u32(sizes) : 0, count > 0};
        row->slice_count += segments[i].slice_count;
        total += size;
    }
    fields_require(sizes, row->segment_count > 0);
    return segments != NULL;
}

const unwrapped_row *read_unwrapped(field_reader *columns, uint32_t *latest, memory_budget *memory,
                                    failure *why)
{
    field_reader *labels = &columns[COLUMN_SEGMENTS];
    const uint32_t id = (uint32_t)read_number_to(labels, UINT32_MAX);
    const span name = read_string(labels);
    const bool is_name = fields_require(labels, name.size > 0 && name.size <= CODEC_NAME_MAX &&
                                                    memchr(name.data, '\0', name.size) == NULL);
    unwrapped_row *row = budget_take(memory, 1, sizeof *row, why);
    const char *text = budget_text(memory, (span){name.data, is_name ? name.size : 0}, why);
    if (row == NULL || text == NULL || !read_segments(columns, row, memory, why))
        return NULL;
    content_slice *slices = budget_take(memory, row->slice_count, sizeof *slices, why);
    for (size_t i = 0; slices != NULL && i < row->slice_count; i++) {
        const uint64_t content = read_delta(&columns[COLUMN_PARTS], *latest);
        fields_require(&columns[COLUMN_PARTS], content < UINT32_MAX);
        slices[i].content = *latest = (uint32_t)content;
        slices[i].length = read_number_to(&columns[COLUMN_RANGES], INT64_MAX);
        if (slices[i].length > 0)
            slices[i].offset = read_number_to(&columns[COLUMN_RANGES], INT64_MAX);
    }
    row->label = (unwrapper_label){text, id};
    row->slices = slices;
    return slices != NULL ? row : NULL;
}

uint64_t unwrapped_size(const unwrapped_row *row)
{
    uint64_t size = 0;
    for (size_t i = 0; i < row->segment_count; i++)
        size += row->segments[i].size;
    return size;
}

unwrapped_row *unwrapped_copy(const unwrapped_row *row, arena *pool, failure *why)
{
    unwrapped_row copy = *row;
    copy.segments = arena_copy(pool, row->segments, row->segment_count * sizeof(segment_row), why);
    copy.slices = arena_copy(pool, row->slices, row->slice_count * sizeof(content_slice), why);
    return copy.segments != NULL && copy.slices != NULL ? arena_copy(pool, &copy, sizeof copy, why)
                                                        : NULL;
}
