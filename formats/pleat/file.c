#include "formats/pleat/file.h"

#include "formats/base/digest.h"

#include <inttypes.h>

/* Where bytes were cut out of the file, later records are no longer at their offsets. */
static bool read_moved(const solid_file *file, const record_header *expected, buffer *payload)
{
    failure ignored;
    for (size_t i = 0; file->salvages && i < file->found.count; i++) {
        const found_record *record = &file->found.items[i];
        if (record->position != record->header.offset &&
            memcmp(record->header.hash, expected->hash, DIGEST_SIZE) == 0 &&
            record_read_payload(file->from, file->size, record->position, expected, payload,
                                &ignored))
            return true;
    }
    return false;
}

record_header solid_file_expect(const solid_file *file, record_type type, uint64_t number,
                                const record_place *place)
{
    record_header expected =
        record_header_of(&file->id, type, number, place->length, file->key != NULL);
    memcpy(expected.hash, place->hash, DIGEST_SIZE);
    return expected;
}

static bool read_mended(const solid_file *file, const record_header *expected, uint64_t position,
                        buffer *payload)
{
    source *mended =
        file->mender != NULL && position != 0 ? file->mender->mend(file->mender) : NULL;
    failure ignored;
    return mended != NULL &&
           record_read_payload(mended, file->size, position, expected, payload, &ignored);
}

/* For a record that is not sound in its own place. */
static bool read_elsewhere(solid_file *file, const record_header *expected,
                           const record_place *place, buffer *payload)
{
    failure ignored;
    if (place->copy_offset != 0 && record_read_payload(file->from, file->size, place->copy_offset,
                                                       expected, payload, &ignored)) {
        file->has_used_copy = true;
        return true;
    }
    return read_mended(file, expected, place->offset, payload) ||
           read_mended(file, expected, place->copy_offset, payload) ||
           read_moved(file, expected, payload);
}

bool solid_file_read_stored(solid_file *file, record_type type, uint64_t number,
                            const record_place *place, buffer *payload, failure *why)
{
    const record_header expected = solid_file_expect(file, type, number, place);
    failure first;
    return record_read_payload(file->from, file->size, place->offset, &expected, payload, &first) ||
           (first.kind != FAILURE_NO_MEMORY && read_elsewhere(file, &expected, place, payload)) ||
           fail_as(why, &first);
}

bool solid_file_read(solid_file *file, record_type type, uint64_t number, const record_place *place,
                     buffer *payload, failure *why)
{
    const record_header expected = solid_file_expect(file, type, number, place);
    return solid_file_read_stored(file, type, number, place, payload, why) &&
           record_unseal(file->key, &expected, payload, why);
}

bool solid_file_read_block(solid_file *file, uint32_t number, const block_row *row, buffer *payload,
                           span *coded, failure *why)
{
    return solid_file_read(file, RECORD_BLOCK, number, &row->place, payload, why) &&
           block_parse_payload(span_of_buffer(payload), &row->label, coded, why);
}

bool solid_file_has_slots(const solid_file *file, const known_features *naming)
{
    uint8_t digest[DIGEST_SIZE];
    digest_of(file->key_slots.data, file->key_slots.size, digest);
    return memcmp(digest, naming->slots_digest, DIGEST_SIZE) == 0;
}

/* A commit is sealed and may be signed, so its digest authenticates the key slots. */
static bool parse_commit(const solid_file *file, const buffer *payload, const record_header *header,
                         commit *to, failure *why)
{
    return commit_parse(span_of_buffer(payload), header, to, why) &&
           ((to->features.is_encrypted
                 ? file->key != NULL && solid_file_has_slots(file, &to->features)
                 : file->key == NULL) ||
            fail(why, FAILURE_DAMAGED, "damaged or forged: its key slots were changed"));
}

bool solid_file_commit_at(solid_file *file, uint64_t version, const record_place *place, commit *to,
                          failure *why)
{
    *to = (commit){0};
    const record_header header = solid_file_expect(file, RECORD_COMMIT, version, place);
    buffer payload = {0};
    const bool ok = solid_file_read(file, RECORD_COMMIT, version, place, &payload, why) &&
                    parse_commit(file, &payload, &header, to, why);
    buffer_free(&payload);
    return ok;
}

bool solid_file_found_commit(solid_file *file, const found_record *record, commit *to, failure *why)
{
    const record_header *header = &record->header;
    buffer payload = {0};
    const bool ok =
        (file->key != NULL || (header->flags & RECORD_SEALED) == 0 || fail_without_slots(why)) &&
        record_read_payload(file->from, file->size, record->position, header, &payload, why) &&
        record_unseal(file->key, header, &payload, why) &&
        parse_commit(file, &payload, header, to, why);
    buffer_free(&payload);
    return ok;
}

bool solid_file_header(solid_file *file, uint64_t position, record_header *header, failure *why)
{
    return record_read_header(file->from, file->size, position, header, why) &&
           ((archive_ids_match(&header->id, &file->id) && header->offset == position) ||
            fail(why, FAILURE_DAMAGED,
                 "damaged: the record at byte %" PRIu64 " does not belong there", position));
}

bool solid_file_check_record(solid_file *file, uint64_t position, record_header *header,
                             failure *why)
{
    return solid_file_header(file, position, header, why) &&
           record_check_payload(file->from, file->size, position, header, why);
}

bool solid_file_scan(solid_file *file, failure *why)
{
    return file->found.count > 0 || scan_all(file->from, file->size, &file->id, &file->found, why);
}
