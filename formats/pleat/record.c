#include "formats/pleat/record.h"

#include "formats/base/crc32.h"
#include "formats/base/digest.h"

#include <inttypes.h>

enum {
    AT_TYPE = 4,
    AT_FLAGS = 5,
    AT_RESERVED = 6,
    AT_ID = 8,
    AT_NUMBER = 24,
    AT_LENGTH = 32,
    AT_OFFSET = RECORD_BOUND_SIZE,
    AT_HASH = 48,
    AT_CRC = 80,
    HASHING_STEP = 64 << 10
};

void record_put_bound_fields(uint8_t to[RECORD_BOUND_SIZE], const record_header *header)
{
    to = put_bytes(to, RECORD_MAGIC, RECORD_MAGIC_SIZE);
    to = put16(put8(put8(to, header->type), header->flags), 0);
    to = put_bytes(to, header->id.bytes, ARCHIVE_ID_SIZE);
    put64(put64(to, header->number), header->length);
}

static void start_hash(digest_state *state, const record_header *header)
{
    uint8_t fields[AT_OFFSET];
    record_put_bound_fields(fields, header);
    digest_start(state);
    digest_update(state, fields, sizeof fields);
}

void record_set_hash(record_header *header, span payload)
{
    digest_state state;
    start_hash(&state, header);
    digest_update(&state, payload.data, payload.size);
    digest_finish(&state, header->hash);
}

void record_set_hashes(record_header *headers, const buffer *payloads, size_t count)
{
    uint8_t fields[RECORD_BATCH][RECORD_BOUND_SIZE];
    span prefixes[RECORD_BATCH];
    digest_task tasks[RECORD_BATCH];
    for (size_t i = 0; i < count; i++) {
        record_put_bound_fields(fields[i], &headers[i]);
        prefixes[i] = (span){fields[i], RECORD_BOUND_SIZE};
        tasks[i] = (digest_task){span_of_buffer(&payloads[i]), headers[i].hash};
    }
    if (count > 0)
        digest_each_prefixed(prefixes, tasks, count);
}

record_header record_header_of(const archive_id *id, record_type type, uint64_t number,
                               uint64_t length, bool is_sealed)
{
    return (record_header){*id, number, length, .type = (uint8_t)type,
                           .flags = is_sealed ? RECORD_SEALED : 0};
}

record_header record_describe(const archive_id *id, record_type type, uint64_t number, span payload)
{
    record_header header = record_header_of(id, type, number, payload.size, false);
    record_set_hash(&header, payload);
    return header;
}

void record_put_header(uint8_t to[RECORD_HEADER_SIZE], const record_header *header)
{
    record_put_bound_fields(to, header);
    put_bytes(put64(to + AT_OFFSET, header->offset), header->hash, DIGEST_SIZE);
    put32(to + AT_CRC, crc32_update(0, to, AT_CRC));
}

bool record_parse_header(const uint8_t bytes[RECORD_HEADER_SIZE], record_header *header)
{
    if (memcmp(bytes, RECORD_MAGIC, RECORD_MAGIC_SIZE) != 0 || get16(bytes + AT_RESERVED) != 0 ||
        get32(bytes + AT_CRC) != crc32_update(0, bytes, AT_CRC))
        return false;
    *header = (record_header){.number = get64(bytes + AT_NUMBER),
                              .length = get64(bytes + AT_LENGTH),
                              .offset = get64(bytes + AT_OFFSET),
                              .type = bytes[AT_TYPE],
                              .flags = bytes[AT_FLAGS]};
    memcpy(header->id.bytes, bytes + AT_ID, ARCHIVE_ID_SIZE);
    memcpy(header->hash, bytes + AT_HASH, DIGEST_SIZE);
    return true;
}

static bool fits(uint64_t size, uint64_t position, uint64_t length, failure *why)
{
    return (position <= size && size - position >= RECORD_HEADER_SIZE &&
            length <= size - position - RECORD_HEADER_SIZE) ||
           fail(why, FAILURE_TRUNCATED,
                "truncated or damaged: the record at byte %" PRIu64 " goes past the file's end",
                position);
}

bool record_read_header(source *from, uint64_t size, uint64_t position, record_header *header,
                        failure *why)
{
    uint8_t bytes[RECORD_HEADER_SIZE];
    return fits(size, position, 0, why) && source_read(from, position, bytes, sizeof bytes, why) &&
           (record_parse_header(bytes, header) ||
            fail(why, FAILURE_DAMAGED,
                 "damaged: the header of the record at byte %" PRIu64 " fails its check",
                 position));
}

static bool check_hash(digest_state *state, const record_header *expected, uint64_t position,
                       failure *why)
{
    uint8_t hash[DIGEST_SIZE];
    digest_finish(state, hash);
    return memcmp(hash, expected->hash, DIGEST_SIZE) == 0 ||
           fail(why, FAILURE_DAMAGED, "damaged: the %s at byte %" PRIu64 " fails its BLAKE2b check",
                expected->type == RECORD_BLOCK ? "block" : "record", position);
}

bool record_read_payload(source *from, uint64_t size, uint64_t position,
                         const record_header *expected, buffer *payload, failure *why)
{
    const size_t length = min_size(SIZE_MAX, expected->length);
    payload->size = 0;
    if (!fits(size, position, expected->length, why) || !buffer_reserve(payload, length, why) ||
        !source_read(from, position + RECORD_HEADER_SIZE, payload->data, length, why))
        return false;
    payload->size = length;
    digest_state state;
    start_hash(&state, expected);
    digest_update(&state, payload->data, length);
    return check_hash(&state, expected, position, why);
}

static bool hash_range(digest_state *state, source *from, uint64_t offset, uint64_t size,
                       failure *why)
{
    uint8_t bytes[HASHING_STEP];
    for (uint64_t done = 0; done < size; done += sizeof bytes) {
        const size_t step = min_size(sizeof bytes, size - done);
        if (!source_read(from, offset + done, bytes, step, why))
            return false;
        digest_update(state, bytes, step);
    }
    return true;
}

bool record_check_payload(source *from, uint64_t size, uint64_t position,
                          const record_header *expected, failure *why)
{
    digest_state state;
    start_hash(&state, expected);
    return fits(size, position, expected->length, why) &&
           hash_range(&state, from, position + RECORD_HEADER_SIZE, expected->length, why) &&
           check_hash(&state, expected, position, why);
}

bool digest_of_range(source *from, uint64_t offset, uint64_t size, uint8_t digest[DIGEST_SIZE],
                     failure *why)
{
    digest_state state;
    digest_start(&state);
    const bool ok = hash_range(&state, from, offset, size, why);
    digest_finish(&state, digest);
    return ok;
}

record_place record_place_of(const record_header *header)
{
    record_place place = {.length = header->length};
    memcpy(place.hash, header->hash, DIGEST_SIZE);
    return place;
}

record_place read_place(field_reader *from)
{
    record_place place;
    place.offset = read_u64(from);
    place.copy_offset = read_u64(from);
    place.length = read_u64(from);
    read_into(from, place.hash, DIGEST_SIZE);
    return place;
}

static span put_place(uint8_t to[RECORD_PLACE_SIZE], const record_place *place)
{
    put_bytes(put64(put64(put64(to, place->offset), place->copy_offset), place->length),
              place->hash, DIGEST_SIZE);
    return (span){to, RECORD_PLACE_SIZE};
}

void write_place(field_writer *out, const record_place *place)
{
    uint8_t bytes[RECORD_PLACE_SIZE];
    write_bytes(out, put_place(bytes, place).data, sizeof bytes);
}

record_header compose_end_record(const archive_id *id, uint64_t version, const record_place *named,
                                 uint8_t payload[RECORD_PLACE_SIZE])
{
    return record_describe(id, RECORD_END, version, put_place(payload, named));
}

bool read_end_record(source *from, uint64_t end, record_header *header, record_place *named,
                     failure *why)
{
    const uint64_t position = end - min_u64(end, END_RECORD_SIZE);
    buffer payload = {0};
    const bool ok = record_read_header(from, end, position, header, why) &&
                    ((header->type == RECORD_END && header->length == RECORD_PLACE_SIZE) ||
                     fail(why, FAILURE_DAMAGED, "damaged: an end record is missing")) &&
                    record_read_payload(from, end, position, header, &payload, why);
    field_reader fields = fields_of(span_of_buffer(&payload));
    *named = read_place(&fields);
    buffer_free(&payload);
    return ok;
}
