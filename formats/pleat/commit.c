#include "formats/pleat/commit.h"

bool commit_compose(buffer *payload, const commit *from, failure *why)
{
    payload->size = 0;
    field_writer out = fields_into(payload, why);
    write_features(&out, &from->features);
    write_u64(&out, from->place.offset);
    write_u64(&out, from->place.copy_offset);
    write_u64(&out, from->start);
    write_u64(&out, from->end);
    write_number(&out, from->abandoned_size);
    if (from->abandoned_size > 0)
        write_bytes(&out, from->abandoned_digest, DIGEST_SIZE);
    if (from->version > 1)
        write_place(&out, &from->previous);
    write_delta(&out, (uint64_t)from->summary.time, 0);
    write_number(&out, from->summary.time_nanoseconds);
    write_number(&out, from->summary.entries);
    write_number(&out, from->summary.files);
    write_number(&out, from->summary.size);
    write_extent(&out, from->directory);
    write_page_list(&out, PAGES_ARE_RECORDS, &from->block_table);
    return out.ok;
}

/* Each version lies after the one before, so following commits backwards comes to an end. */
static bool is_in_order(const commit *parsed)
{
    const uint64_t own = parsed->place.offset;
    return parsed->version > 0 && parsed->version <= parsed->end / END_RECORD_SIZE &&
           parsed->end <= INT64_MAX && own < parsed->end && parsed->start < own &&
           parsed->abandoned_size < own - parsed->start &&
           parsed->features.unprotected_from <= parsed->start &&
           parsed->end - own >= RECORD_HEADER_SIZE + parsed->place.length + END_RECORD_SIZE &&
           (parsed->version > 1 ? parsed->previous.offset < parsed->start : parsed->start == 0);
}

bool commit_parse(span payload, const record_header *header, commit *to, failure *why)
{
    *to = (commit){.version = header->number, .place = record_place_of(header)};
    field_reader from = fields_of(payload);
    read_features(&from, &to->features, &to->unknown);
    if (!features_allow_reading(&to->unknown, why))
        return false;
    to->place.offset = read_u64(&from);
    to->place.copy_offset = read_u64(&from);
    to->start = read_u64(&from);
    to->end = read_u64(&from);
    to->abandoned_size = read_number(&from);
    if (to->abandoned_size > 0)
        read_into(&from, to->abandoned_digest, DIGEST_SIZE);
    if (to->version > 1)
        to->previous = read_place(&from);
    to->summary.time = (int64_t)read_delta(&from, 0);
    to->summary.time_nanoseconds = (uint32_t)read_number_to(&from, NANOSECONDS_MAX);
    to->summary.entries = read_number(&from);
    to->summary.files = read_number(&from);
    to->summary.size = read_number(&from);
    to->directory = read_extent(&from);
    return read_page_list(&from, PAGES_ARE_RECORDS, &to->block_table, why) &&
           ((!from.is_broken && is_in_order(to)) || fail_index(why, "a commit is malformed"));
}

static void write_record(field_writer *out, record_header header, uint64_t offset, span payload)
{
    uint8_t bytes[RECORD_HEADER_SIZE];
    header.offset = offset;
    record_put_header(bytes, &header);
    write_bytes(out, bytes, sizeof bytes);
    write_bytes(out, payload.data, payload.size);
}

static record_header describe_stored(const archive_id *id, record_type type, const commit *of,
                                     span payload)
{
    record_header header =
        record_header_of(id, type, of->version, payload.size, of->features.is_encrypted);
    record_set_hash(&header, payload);
    return header;
}

bool commit_compose_tail(buffer *to, const archive_id *id, const commit *of, span payload,
                         span signature, failure *why)
{
    field_writer out = fields_into(to, why);
    write_record(&out, describe_stored(id, RECORD_COMMIT, of, payload), of->place.offset, payload);
    if (signature.size > 0)
        write_record(&out, describe_stored(id, RECORD_SIGNATURE, of, signature),
                     of->place.offset + RECORD_HEADER_SIZE + payload.size, signature);
    uint8_t end[RECORD_PLACE_SIZE];
    write_record(&out, compose_end_record(id, of->version, &of->place, end),
                 of->end - END_RECORD_SIZE, (span){end, sizeof end});
    return out.ok;
}

void commit_free(commit *unused)
{
    array_free(&unused->block_table.pages);
    *unused = (commit){0};
}
