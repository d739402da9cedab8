#include "formats/parity/search.h"

#include "formats/pleat/scan.h"

static bool read_group(source *from, const found_record *record, parity_group *group)
{
    uint8_t bytes[MAX_PARITY_RECORD];
    failure ignored;
    if (record->header.type != RECORD_PARITY ||
        record->header.length > sizeof bytes - RECORD_HEADER_SIZE)
        return false;
    const size_t size = RECORD_HEADER_SIZE + (size_t)record->header.length;
    return source_read(from, record->position, bytes, size, &ignored) &&
           parity_parse_record((span){bytes, size}, record->position, group);
}

bool parity_find_checksum(source *from, const parity_group *group, uint64_t shard, uint32_t *crc32)
{
    const uint64_t stripe = shard % group->stripes;
    uint8_t bytes[MAX_PARITY_RECORD];
    failure ignored;
    for (unsigned row = 0; row < group->rows; row++) {
        if (parity_row_has_checksums(group, row) &&
            source_read(from, parity_record_offset(group, row, stripe), bytes,
                        parity_record_size(group, row), &ignored) &&
            parity_record_is_sound(bytes, group, row, stripe)) {
            *crc32 =
                get32(bytes + AT_PARITY_CHECKSUMS + shard / group->stripes * SHARD_CHECKSUM_SIZE);
            return true;
        }
    }
    return false;
}

bool parity_find_groups(source *from, uint64_t size, parity_group_list *groups, failure *why)
{
    found_record record;
    scan_next(from, size, 0, NULL, &record);
    if (record.position == size)
        return true;
    const archive_id id = record.header.id;
    for (uint64_t covered = 0; record.position < size;) {
        parity_group group;
        if (!read_group(from, &record, &group) || group.start < covered) {
            scan_advance(from, size, &record);
            continue;
        }
        if (!array_push(groups, group, why))
            return false;
        covered = group.end;
        scan_next(from, size, covered, &id, &record);
    }
    return true;
}
