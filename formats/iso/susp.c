#include "formats/iso/susp.h"

#include <ctype.h>

/* 4.1 */
enum { LENGTH_AT = 2, VERSION_AT = 3, HEADER_SIZE = 4, ENTRY_VERSION = 1 };
/* 5.1: CE */
enum { CE_BLOCK_AT = 0, CE_OFFSET_AT = 8, CE_LENGTH_AT = 16, CE_SIZE = 24, MAX_AREAS = 1024 };
/* 5.3: SP */
#define SP_HEAD "SP\7\1\xBE\xEF"
enum { SP_SKIPPED_AT = 6 };
/* CD-ROM XA puts a field of its own first. SP should count it, but genisoimage's does not. */
enum { XA_SIGNATURE_AT = 6, XA_SIZE = 14 };

static bool take_xa_field(span *system_use)
{
    span field;
    return span_has_at(*system_use, XA_SIGNATURE_AT, "XA") &&
           take_span(system_use, XA_SIZE, &field);
}

bool susp_start(susp_reader *reader, const iso_volume *disc, const iso_record *first)
{
    span entries = first->system_use;
    *reader = (susp_reader){.disc = disc, .has_xa = take_xa_field(&entries)};
    if (entries.size <= SP_SKIPPED_AT || !span_has_at(entries, 0, SP_HEAD))
        return false;
    reader->skipped = entries.data[SP_SKIPPED_AT];
    return true;
}

void susp_begin_record(susp_reader *reader, const iso_record *record)
{
    span *rest = &reader->rest;
    *rest = record->system_use;
    reader->next_size = reader->area_count = 0;
    if (reader->has_xa)
        take_xa_field(rest);
    const size_t passed = record->system_use.size - rest->size;
    span unused;
    if (reader->skipped > passed && !span_has_at(*rest, 0, SP_HEAD))
        take_span(rest, min_size(rest->size, reader->skipped - passed), &unused);
}

static bool note_continuation(susp_reader *reader, span fields, failure *why)
{
    if (fields.size < CE_SIZE)
        return susp_fail_entry(why);
    const uint64_t block = get32(fields.data + CE_BLOCK_AT);
    reader->next_address = block * reader->disc->block_size + get32(fields.data + CE_OFFSET_AT);
    reader->next_size = get32(fields.data + CE_LENGTH_AT);
    return true;
}

/* Records do not share their areas, so all of them together cannot be larger than the image. */
static bool load_continuation(susp_reader *reader, failure *why)
{
    const uint32_t size = reader->next_size;
    reader->next_size = 0;
    if (++reader->area_count > MAX_AREAS || size > MAX_AREAS * ISO_SECTOR_SIZE ||
        size > reader->disc->size - reader->bytes_read)
        return fail(why, FAILURE_DAMAGED,
                    "damaged or hostile: Rock Ridge data is too large, or runs in a circle");
    reader->bytes_read += size;
    if (!buffer_reserve(&reader->area, size, why) ||
        !iso_volume_fetch(reader->disc, reader->next_address, reader->area.data, size, why))
        return false;
    reader->rest = (span){reader->area.data, size};
    return true;
}

/* An area ends with ST, with padding, or with bytes that belong to some other extension. */
static bool take_entry(span *rest, susp_entry *taken)
{
    span header;
    if (!take_span(rest, HEADER_SIZE, &header) || header.data[LENGTH_AT] < HEADER_SIZE ||
        !take_span(rest, header.data[LENGTH_AT] - HEADER_SIZE, &taken->data))
        return false;
    taken->signature = (span){header.data, SUSP_SIGNATURE_SIZE};
    return !span_is(taken->signature, "ST");
}

/* Unlike those other bytes, this begins as an entry does, but is longer than its area. */
static bool overruns(span rest)
{
    return rest.size >= HEADER_SIZE && rest.data[LENGTH_AT] > rest.size && isupper(rest.data[0]) &&
           isupper(rest.data[1]) && rest.data[VERSION_AT] == ENTRY_VERSION;
}

bool susp_next(susp_reader *reader, susp_entry *next, failure *why)
{
    for (;;) {
        if (overruns(reader->rest))
            return susp_fail_entry(why);
        if (take_entry(&reader->rest, next)) {
            if (!span_is(next->signature, "CE"))
                return true;
            if (!note_continuation(reader, next->data, why))
                return false;
        } else if (reader->next_size == 0) {
            *next = (susp_entry){0};
            return true;
        } else if (!load_continuation(reader, why)) {
            return false;
        }
    }
}

void susp_free(susp_reader *reader)
{
    buffer_free(&reader->area);
}

bool susp_fail_entry(failure *why)
{
    return fail(why, FAILURE_DAMAGED, "damaged: a Rock Ridge entry is malformed");
}
