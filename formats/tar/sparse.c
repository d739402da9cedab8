#include "formats/tar/sparse.h"

#include "formats/base/span_text.h"

#include <inttypes.h>
#include <stdio.h>

enum { NUMBER_SIZE = 12, SLOT_SIZE = 2 * NUMBER_SIZE, MAX_LINE_SIZE = 32 };

/* Where a block has its slots, each with a region's offset and size. */
typedef struct slot_layout {
    uint16_t first;
    uint16_t count;
    uint16_t is_extended; /* the byte that says whether another block of slots follows */
} slot_layout;

static const slot_layout gnu_header = {386, 4, 482};
static const slot_layout star_header = {356, 4, 355};
static const slot_layout further_block = {0, 21, 504};
static const tar_field gnu_file_size = {483, NUMBER_SIZE};
static const tar_field star_file_size = {452, NUMBER_SIZE};

bool tar_is_sparse(const tar_header *header, const pax_values *values)
{
    return tar_header_type(header) == TAR_TYPE_GNU_SPARSE ||
           values->of[PAX_SPARSE_MAJOR].data != NULL || values->of[PAX_SPARSE_SIZE].data != NULL ||
           values->of[PAX_SPARSE_MAP].data != NULL;
}

static bool is_usable(const sparse_map *map)
{
    return map->fault.kind == FAILURE_NONE;
}

static void expect(sparse_map *map, bool is_well_formed)
{
    if (!is_well_formed && is_usable(map))
        failure_set(&map->fault, FAILURE_DAMAGED, "the map of its holes is malformed");
}

static bool add_region(sparse_map *map, data_region region, failure *why)
{
    /* An empty region only marks the end of a file that ends in a hole. */
    if (region.size == 0)
        return true;
    expect(map, region.offset >= map->end && region.offset <= map->file_size &&
                    region.size <= map->file_size - region.offset);
    if (is_usable(map) && map->regions.count == TAR_MAX_REGIONS)
        failure_set(&map->fault, FAILURE_UNSUPPORTED, "it has over %d holes", TAR_MAX_REGIONS);
    if (!is_usable(map))
        return true;
    map->end = region.offset + region.size;
    map->data_size += region.size;
    return array_push(&map->regions, region, why);
}

static uint64_t size_field(sparse_map *map, const tar_header *block, tar_field field)
{
    int64_t value;
    expect(map, tar_header_number(block, field, &value) && value >= 0);
    return (uint64_t)value;
}

static bool read_slots(sparse_map *map, const tar_header *block, slot_layout slots, failure *why)
{
    for (unsigned i = 0; i < slots.count; i++) {
        const uint16_t at = (uint16_t)(slots.first + i * SLOT_SIZE);
        const data_region region = {
            size_field(map, block, (tar_field){at, NUMBER_SIZE}),
            size_field(map, block, (tar_field){(uint16_t)(at + NUMBER_SIZE), NUMBER_SIZE})};
        if (!add_region(map, region, why))
            return false;
    }
    return true;
}

static bool read_header_map(sparse_map *map, input *in, const tar_header *header,
                            const pax_values *values, uint64_t *content_size, failure *why)
{
    const tar_dialect dialect = tar_header_dialect(header);
    const bool is_star = dialect == TAR_USTAR || dialect == TAR_OLD_STAR;
    const uint64_t start = input_position(in);
    const slot_layout slots = is_star ? star_header : gnu_header;
    if (values->of[PAX_STAR_REALSIZE].size > 0)
        expect(map, parse_decimal(values->of[PAX_STAR_REALSIZE], &map->file_size));
    else
        map->file_size = size_field(map, header, is_star ? star_file_size : gnu_file_size);
    /* Later versions of star leave this room to the name's prefix, and always add a block. */
    const bool has_slots = !is_star || (header->bytes[TAR_PREFIX.offset] == '\0' &&
                                        header->bytes[slots.first] != '\0');
    if (has_slots && !read_slots(map, header, slots, why))
        return false;
    for (bool has_more = !has_slots || header->bytes[slots.is_extended] != 0; has_more;) {
        span bytes;
        tar_header block;
        if (!input_take(in, sizeof block, &bytes, why))
            return false;
        memcpy(&block, bytes.data, sizeof block);
        if (!read_slots(map, &block, further_block, why))
            return false;
        has_more = block.bytes[further_block.is_extended] != 0;
    }
    /* GNU tar also reads star's header with a size that counts only the data. */
    const uint64_t map_size = input_position(in) - start;
    if (is_star && *content_size != map->data_size && *content_size >= map_size)
        *content_size -= map_size;
    return true;
}

static bool read_record_pairs(sparse_map *map, span records, failure *why)
{
    data_region region = {0};
    for (pax_record record; pax_take_record(&records, &record);) {
        if (span_is(record.keyword, "GNU.sparse.offset")) {
            expect(map, parse_decimal(record.value, &region.offset));
        } else if (span_is(record.keyword, "GNU.sparse.numbytes")) {
            expect(map, parse_decimal(record.value, &region.size));
            if (!add_region(map, region, why))
                return false;
        }
    }
    return true;
}

static bool read_map_record(sparse_map *map, span list, failure *why)
{
    while (list.size > 0 && is_usable(map)) {
        data_region region = {0};
        expect(map, parse_decimal(take_until(&list, ','), &region.offset));
        expect(map, parse_decimal(take_until(&list, ','), &region.size));
        if (!add_region(map, region, why))
            return false;
    }
    return true;
}

/* Reads a line with a number, out of the `left` bytes that the member still has. */
static bool read_line(sparse_map *map, input *in, uint64_t *left, uint64_t *value, failure *why)
{
    const size_t wanted = min_size(MAX_LINE_SIZE, *left);
    if (!input_fill(in, wanted, why))
        return false;
    span at_hand = input_at_hand(in);
    span text;
    if (!take_span(&at_hand, wanted, &text))
        return fail_truncated(why);
    expect(map, take_decimal(&text, value) && take_prefix(&text, "\n"));
    input_consume(in, wanted - text.size);
    *left -= wanted - text.size;
    return true;
}

static bool read_map_lines(sparse_map *map, input *in, uint64_t *content_size, failure *why)
{
    uint64_t left = *content_size;
    uint64_t count;
    if (!read_line(map, in, &left, &count, why))
        return false;
    for (; count > 0 && is_usable(map); count--) {
        data_region region;
        if (!read_line(map, in, &left, &region.offset, why) ||
            !read_line(map, in, &left, &region.size, why) || !add_region(map, region, why))
            return false;
    }
    const uint64_t text_size = *content_size - left;
    const uint64_t map_size = tar_round_to_blocks(text_size);
    *content_size -= min_u64(map_size, *content_size);
    span padding;
    return input_take(in, (size_t)(map_size - text_size), &padding, why);
}

static bool read_pax_map(sparse_map *map, input *in, const pax_values *values,
                         uint64_t *content_size, failure *why)
{
    const span *of = values->of;
    const pax_key size = of[PAX_SPARSE_REALSIZE].size > 0 ? PAX_SPARSE_REALSIZE : PAX_SPARSE_SIZE;
    expect(map, parse_decimal(of[size], &map->file_size));
    if (of[PAX_SPARSE_MAJOR].size == 0 || span_is(of[PAX_SPARSE_MAJOR], "0"))
        return of[PAX_SPARSE_MAP].size > 0 ? read_map_record(map, of[PAX_SPARSE_MAP], why)
                                           : read_record_pairs(map, values->records, why);
    if (span_is(of[PAX_SPARSE_MAJOR], "1") && span_is(of[PAX_SPARSE_MINOR], "0"))
        return read_map_lines(map, in, content_size, why);
    failure_set(&map->fault, FAILURE_UNSUPPORTED, "it is a sparse file in a form newer than 1.0");
    return true;
}

bool sparse_map_read(sparse_map *map, input *in, const tar_header *header, const pax_values *values,
                     uint64_t *content_size, failure *why)
{
    map->regions.count = 0;
    *map = (sparse_map){.regions = map->regions};
    if (tar_header_type(header) == TAR_TYPE_GNU_SPARSE
            ? !read_header_map(map, in, header, values, content_size, why)
            : !read_pax_map(map, in, values, content_size, why))
        return false;
    expect(map, map->data_size == *content_size);
    return true;
}

static bool append_line(buffer *to, uint64_t number, failure *why)
{
    char line[MAX_LINE_SIZE];
    snprintf(line, sizeof line, "%" PRIu64 "\n", number);
    return buffer_append(to, line, strlen(line), why);
}

bool sparse_map_compose(buffer *to, const entry *described, failure *why)
{
    const data_region *regions = described->metadata->regions;
    const size_t count = described->metadata->region_count;
    if (count > TAR_MAX_REGIONS)
        return fail(why, FAILURE_UNSUPPORTED, "it has over %d holes", TAR_MAX_REGIONS);
    /* GNU tar takes a file's size from its last region, so an empty one marks a closing hole. */
    const bool ends_in_hole =
        count == 0 || regions[count - 1].offset + regions[count - 1].size < described->size;
    bool ok = append_line(to, count + ends_in_hole, why);
    for (size_t i = 0; ok && i < count; i++)
        ok = append_line(to, regions[i].offset, why) && append_line(to, regions[i].size, why);
    return ok &&
           (!ends_in_hole || (append_line(to, described->size, why) && append_line(to, 0, why)));
}
