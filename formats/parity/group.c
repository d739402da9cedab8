#include "formats/parity/group.h"

enum {
    /* One sector's worth of damage can touch two shards of a small body and a record besides. */
    MIN_ROWS = 3,
    /* In every row, the checksums would add a quarter to the parity. */
    CHECKSUM_ROW_STEP = 4
};

/* Far beyond any file, and far from an overflow in the sums below. */
#define MAX_OFFSET (UINT64_C(1) << 56)

static uint64_t divide_up(uint64_t value, uint64_t divisor)
{
    return (value + divisor - 1) / divisor;
}

static void count_shards(parity_group *group)
{
    group->body_shards = divide_up(group->parity_start, SHARD_SIZE) - group->start / SHARD_SIZE;
    group->shards = group->body_shards + divide_up(group->tail_size, SHARD_SIZE);
}

static void place_tail(parity_group *group)
{
    group->tail_start = parity_record_offset(group, group->rows - 1, group->stripes);
    group->end = group->tail_start + group->tail_size;
}

parity_group parity_plan(const archive_id *id, uint64_t start, uint64_t parity_start,
                         uint64_t tail_size, unsigned percent)
{
    parity_group group = {
        .id = *id, .start = start, .parity_start = parity_start, .tail_size = tail_size};
    count_shards(&group);
    /* The longest stripes bear scattered damage best. */
    const uint64_t most_rows = max_u64(MIN_ROWS, MAX_STRIPE_SHARDS * percent / (100 + percent));
    const uint64_t most_columns = min_u64(100 * most_rows / percent, MAX_STRIPE_SHARDS - most_rows);
    group.stripes = divide_up(group.shards, most_columns);
    group.columns = (unsigned)divide_up(group.shards, group.stripes);
    group.rows = (unsigned)max_u64(MIN_ROWS, divide_up((uint64_t)group.columns * percent, 100));
    place_tail(&group);
    return group;
}

/* The limits keep the work and the size of a mended file in proportion to the bytes that exist. */
static bool complete_group(parity_group *group)
{
    if (group->start >= group->parity_start || group->parity_start > MAX_OFFSET ||
        group->tail_size == 0 ||
        group->tail_size > group->parity_start - group->start + END_RECORD_SIZE)
        return false;
    count_shards(group);
    if (group->stripes == 0 || group->stripes > group->shards)
        return false;
    const uint64_t columns = divide_up(group->shards, group->stripes);
    if (group->rows == 0 || group->rows > max_u64(MIN_ROWS, columns) ||
        columns + group->rows > MAX_STRIPE_SHARDS)
        return false;
    group->columns = (unsigned)columns;
    place_tail(group);
    return true;
}

bool parity_parse_record(span bytes, uint64_t position, parity_group *group)
{
    record_header header;
    if (bytes.size < AT_PARITY_CHECKSUMS || !record_parse_header(bytes.data, &header))
        return false;
    field_reader from = fields_of((span){bytes.data + RECORD_HEADER_SIZE, PARITY_DESCRIPTOR_SIZE});
    *group = (parity_group){.id = header.id};
    group->start = read_u64(&from);
    group->parity_start = read_u64(&from);
    group->tail_size = read_u64(&from);
    group->stripes = read_u64(&from);
    group->rows = *read_bytes(&from, 1).data;
    if (!complete_group(group) || header.number / group->stripes >= group->rows)
        return false;
    const unsigned row = (unsigned)(header.number / group->stripes);
    const uint64_t stripe = header.number % group->stripes;
    return position == parity_record_offset(group, row, stripe) &&
           bytes.size >= parity_record_size(group, row) &&
           parity_record_is_sound(bytes.data, group, row, stripe);
}

shard_place parity_shard(const parity_group *group, uint64_t shard)
{
    if (shard >= group->body_shards) {
        const uint64_t before = (shard - group->body_shards) * SHARD_SIZE;
        return (shard_place){group->tail_start + before, 0,
                             min_size(SHARD_SIZE, group->tail_size - before)};
    }
    const uint64_t sector = (group->start / SHARD_SIZE + shard) * SHARD_SIZE;
    const uint64_t offset = max_u64(sector, group->start);
    return (shard_place){offset, (size_t)(offset - sector),
                         (size_t)(min_u64(sector + SHARD_SIZE, group->parity_start) - offset)};
}

/* A burst that can be repaired always spares the first row or the last. */
bool parity_row_has_checksums(const parity_group *group, unsigned row)
{
    return row % CHECKSUM_ROW_STEP == 0 || row == group->rows - 1;
}

static size_t checksums_size(const parity_group *group)
{
    return (size_t)group->columns * SHARD_CHECKSUM_SIZE;
}

size_t parity_record_size(const parity_group *group, unsigned row)
{
    return AT_PARITY_CHECKSUMS + (parity_row_has_checksums(group, row) ? checksums_size(group) : 0);
}

uint64_t parity_record_offset(const parity_group *group, unsigned row, uint64_t stripe)
{
    const uint64_t earlier_rows = (uint64_t)row * AT_PARITY_CHECKSUMS +
                                  divide_up(row, CHECKSUM_ROW_STEP) * checksums_size(group);
    return group->parity_start + earlier_rows * group->stripes +
           stripe * parity_record_size(group, row);
}

void parity_compose_record(uint8_t *to, const parity_group *group, unsigned row, uint64_t stripe,
                           const uint8_t *shard, const uint8_t *checksums)
{
    const span payload = {to + RECORD_HEADER_SIZE,
                          parity_record_size(group, row) - RECORD_HEADER_SIZE};
    uint8_t *at = put64(put64(to + RECORD_HEADER_SIZE, group->start), group->parity_start);
    at = put8(put64(put64(at, group->tail_size), group->stripes), (uint8_t)group->rows);
    at = put_bytes(at, shard, SHARD_SIZE);
    if (parity_row_has_checksums(group, row))
        put_bytes(at, checksums, checksums_size(group));
    record_header header =
        record_describe(&group->id, RECORD_PARITY, row * group->stripes + stripe, payload);
    header.offset = parity_record_offset(group, row, stripe);
    record_put_header(to, &header);
}

bool parity_record_is_sound(const uint8_t *bytes, const parity_group *group, unsigned row,
                            uint64_t stripe)
{
    uint8_t expected[MAX_PARITY_RECORD];
    parity_compose_record(expected, group, row, stripe, bytes + AT_PARITY_SHARD,
                          bytes + AT_PARITY_CHECKSUMS);
    return memcmp(expected, bytes, AT_PARITY_SHARD) == 0;
}
