#include "formats/solid/scan.h"

enum { SCAN_WINDOW = 16 << 10 };

static bool is_wanted(const uint8_t *bytes, const archive_id *id, found_record *found)
{
    return record_parse_header(bytes, &found->header) &&
           (id != NULL ? archive_ids_match(id, &found->header.id)
                       : found->header.offset == found->position);
}

void scan_next(source *from, uint64_t size, uint64_t position, const archive_id *id,
               found_record *found)
{
    uint8_t window[SCAN_WINDOW + RECORD_HEADER_SIZE - 1];
    failure ignored;
    for (; position < size && size - position >= RECORD_HEADER_SIZE; position += SCAN_WINDOW) {
        const size_t filled = min_size(sizeof window, size - position);
        if (!source_read(from, position, window, filled, &ignored))
            continue;
        const uint8_t *const end = window + filled - (RECORD_HEADER_SIZE - 1);
        for (const uint8_t *at = window;
             (at = memchr(at, (uint8_t)RECORD_MAGIC[0], (size_t)(end - at))) != NULL; at++) {
            found->position = position + (size_t)(at - window);
            if (is_wanted(at, id, found))
                return;
        }
    }
    found->position = size;
}

/* Whether the record's length leads to another header of the archive, as it should. */
static bool find_successor(source *from, uint64_t size, found_record *record)
{
    const uint64_t payload = record->position + RECORD_HEADER_SIZE;
    found_record next = {.position = payload + record->header.length};
    failure ignored;
    if (record->header.length > size - payload ||
        !record_read_header(from, size, next.position, &next.header, &ignored) ||
        !archive_ids_match(&next.header.id, &record->header.id) ||
        next.header.offset - record->header.offset != next.position - record->position)
        return false;
    *record = next;
    return true;
}

/* A record that has no successor may have lost part of its payload, so the search for the next one
 * starts where that payload does. */
void scan_advance(source *from, uint64_t size, found_record *record)
{
    const archive_id id = record->header.id;
    if (!find_successor(from, size, record))
        scan_next(from, size, record->position + RECORD_HEADER_SIZE, &id, record);
}

bool scan_all(source *from, uint64_t size, const archive_id *id, buffer *found, failure *why)
{
    found_record record;
    bool follows_parity = false;
    for (scan_next(from, size, 0, id, &record); record.position < size;
         scan_advance(from, size, &record)) {
        const bool is_parity = record.header.type == RECORD_PARITY;
        if (!(is_parity && follows_parity) && !buffer_append(found, &record, sizeof record, why))
            return false;
        follows_parity = is_parity;
    }
    return true;
}
