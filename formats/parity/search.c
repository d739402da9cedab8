#include "formats/parity/search.h"

#include "formats/solid/scan.h"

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

bool parity_find_groups(source *from, uint64_t size, buffer *groups, failure *why)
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
        if (!buffer_append(groups, &group, sizeof group, why))
            return false;
        covered = group.end;
        scan_next(from, size, covered, &id, &record);
    }
    return true;
}
