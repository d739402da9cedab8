#include "formats/pleat/scan.h"

enum { SCAN_WINDOW = 16 << 10 };

/* The headers that a search takes. */
typedef struct header_filter {
    const archive_id *id; /* of the wanted archive; NULL takes any header at its own offset */
    bool may_be_early;    /* without an ID, also takes a header that lies before its offset */
} header_filter;

static bool is_wanted(const uint8_t *bytes, header_filter wanted, found_record *found)
{
    if (!record_parse_header(bytes, &found->header))
        return false;
    if (wanted.id != NULL)
        return archive_ids_match(wanted.id, &found->header.id);
    return found->position == found->header.offset ||
           (wanted.may_be_early && found->position < found->header.offset);
}

static void search(source *from, uint64_t size, uint64_t position, header_filter wanted,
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
            if (is_wanted(at, wanted, found))
                return;
        }
    }
    found->position = size;
}

void scan_next(source *from, uint64_t size, uint64_t position, const archive_id *id,
               found_record *found)
{
    search(from, size, position, (header_filter){.id = id}, found);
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

uint64_t scan_before_zeros(source *from, uint64_t size)
{
    uint8_t window[SCAN_WINDOW];
    failure ignored;
    for (size_t step = 1; size > 0; step = min_size(sizeof window, size)) {
        if (!source_read(from, size - step, window, step, &ignored))
            break;
        for (; step > 0; step--, size--) {
            if (window[step - 1] != 0)
                return size;
        }
    }
    return size;
}

/* An end record ends in a hash, and that may end in a few zeros of its own. */
uint64_t scan_unpadded_size(source *from, uint64_t size)
{
    const uint64_t first = scan_before_zeros(from, size);
    record_header header;
    record_place named;
    failure ignored;
    for (uint64_t end = first; end < min_u64(size, first + DIGEST_SIZE); end++) {
        if (read_end_record(from, end, &header, &named, &ignored))
            return end;
    }
    return size;
}

static bool begins_archive(source *from, uint64_t position)
{
    uint8_t head[SOLID_SIGNATURE_SIZE];
    failure ignored;
    return source_read(from, position, head, sizeof head, &ignored) &&
           memcmp(head, SOLID_SIGNATURE, sizeof head) == 0;
}

uint64_t scan_size_without_junk(source *from, uint64_t size, const archive_id *id)
{
    found_record record;
    uint64_t last = size;
    for (scan_next(from, size, 0, id, &record); record.position < size;
         scan_advance(from, size, &record))
        last = record.position;
    const uint64_t end = last + END_RECORD_SIZE;
    record_header header;
    record_place named;
    failure ignored;
    return end < size && read_end_record(from, end, &header, &named, &ignored) &&
                   header.offset == last && scan_before_zeros(from, size) > end &&
                   !begins_archive(from, end)
               ? end
               : size;
}

/* A record that lies beyond its offset may be that of an archive which is stored in this file. One
 * that lies before it has lost bytes in front of it. */
bool scan_for_id(source *from, uint64_t size, archive_id *id)
{
    found_record record;
    record_place named;
    failure ignored;
    scan_next(from, size, 0, NULL, &record);
    if (record.position == size &&
        !read_end_record(from, scan_unpadded_size(from, size), &record.header, &named, &ignored)) {
        search(from, size, 0, (header_filter){.may_be_early = true}, &record);
        if (record.position == size)
            return false;
    }
    *id = record.header.id;
    return true;
}

bool scan_all(source *from, uint64_t size, const archive_id *id, found_records *found, failure *why)
{
    found_record record;
    bool follows_parity = false;
    for (scan_next(from, size, 0, id, &record); record.position < size;
         scan_advance(from, size, &record)) {
        const bool is_parity = record.header.type == RECORD_PARITY;
        if (!(is_parity && follows_parity) && !array_push(found, record, why))
            return false;
        follows_parity = is_parity;
    }
    return true;
}
