#include "formats/solid/file.h"

#include "formats/base/digest.h"
#include "formats/solid/key_slots.h"

#include <inttypes.h>
#include <sodium/utils.h>

enum { HEAD_PAYLOAD_MAX = 1 << 20 };

static const found_record *found_at(const solid_file *file, size_t number)
{
    return (const found_record *)file->found.data + number;
}

static size_t found_count(const solid_file *file)
{
    return file->found.size / sizeof(found_record);
}

/* Whether a failure is the file's fault, so that another copy or version is worth a try. */
/* Where bytes were cut out of the file, later records are no longer at their offsets. */
static bool read_moved(const solid_file *file, const record_header *expected, buffer *payload)
{
    failure ignored;
    for (size_t i = 0; file->salvages && i < found_count(file); i++) {
        const found_record *record = found_at(file, i);
        if (record->position != record->header.offset &&
            memcmp(record->header.hash, expected->hash, DIGEST_SIZE) == 0 &&
            record_read_payload(file->from, file->size, record->position, expected, payload,
                                &ignored))
            return true;
    }
    return false;
}

static record_header expect(const solid_file *file, record_type type, uint64_t number,
                            const record_place *place)
{
    record_header expected = {.id = file->id,
                              .number = number,
                              .length = place->length,
                              .type = (uint8_t)type,
                              .flags = file->key != NULL ? RECORD_SEALED : 0};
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
    const record_header expected = expect(file, type, number, place);
    failure first;
    if (record_read_payload(file->from, file->size, place->offset, &expected, payload, &first) ||
        (first.kind != FAILURE_NO_MEMORY && read_elsewhere(file, &expected, place, payload)))
        return true;
    *why = first;
    return false;
}

bool solid_file_read(solid_file *file, record_type type, uint64_t number, const record_place *place,
                     buffer *payload, failure *why)
{
    const record_header expected = expect(file, type, number, place);
    return solid_file_read_stored(file, type, number, place, payload, why) &&
           record_unseal(file->key, &expected, payload, why);
}

static bool has_digest(const buffer *bytes, const uint8_t expected[DIGEST_SIZE])
{
    uint8_t digest[DIGEST_SIZE];
    digest_of(bytes->data, bytes->size, digest);
    return memcmp(digest, expected, DIGEST_SIZE) == 0;
}

/* A commit is sealed and may be signed, so it is what vouches for the key slots. */
static bool parse_commit(const solid_file *file, const buffer *payload, const record_header *header,
                         commit *to, failure *why)
{
    return commit_parse(span_of_buffer(payload), header, to, why) &&
           ((to->features.is_encrypted
                 ? file->key != NULL && has_digest(&file->key_slots, to->features.slots_digest)
                 : file->key == NULL) ||
            fail(why, FAILURE_DAMAGED, "damaged or forged: its key slots were changed"));
}

bool solid_file_commit_at(solid_file *file, uint64_t version, const record_place *place, commit *to,
                          failure *why)
{
    *to = (commit){0};
    const record_header header = expect(file, RECORD_COMMIT, version, place);
    buffer payload = {0};
    const bool ok = solid_file_read(file, RECORD_COMMIT, version, place, &payload, why) &&
                    parse_commit(file, &payload, &header, to, why);
    buffer_free(&payload);
    return ok;
}

static bool fail_without_slots(failure *why)
{
    return fail(why, FAILURE_DAMAGED, "damaged: it is encrypted, and its key slots are lost");
}

static bool read_found_commit(solid_file *file, const found_record *record, commit *to,
                              failure *why)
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

/* The last readable commit of a version below `limit`. A record that lies beyond its own offset is
 * probably part of a stored copy of this archive, so it counts only if nothing else is found. */
static bool salvage_commit(solid_file *file, uint64_t limit, commit *to, failure *why)
{
    for (int allows_nested = 0; allows_nested <= 1; allows_nested++) {
        for (size_t i = found_count(file); i-- > 0;) {
            const found_record *record = found_at(file, i);
            if (record->header.type != RECORD_COMMIT || record->header.number >= limit ||
                (record->position > record->header.offset) != allows_nested)
                continue;
            commit_free(to);
            if (read_found_commit(file, record, to, why))
                return true;
            if (!failure_is_damage(why))
                return false;
        }
    }
    return fail(why, FAILURE_DAMAGED, "damaged or truncated: no version's index is left");
}

bool solid_file_previous(solid_file *file, const commit *later, commit *to, failure *why)
{
    if (solid_file_commit_at(file, later->version - 1, &later->previous, to, why))
        return true;
    if (file->salvages && !file->trusts_only_hashes && failure_is_damage(why))
        return salvage_commit(file, later->version, to, why);
    if (failure_is_damage(why))
        failure_set(why, FAILURE_DAMAGED, "damaged: the commit of version %" PRIu64 " is lost",
                    later->version - 1);
    return false;
}

static bool read_own_header(solid_file *file, uint64_t position, record_header *header,
                            failure *why)
{
    return record_read_header(file->from, file->size, position, header, why) &&
           ((archive_ids_match(&header->id, &file->id) && header->offset == position) ||
            fail(why, FAILURE_DAMAGED,
                 "damaged: the record at byte %" PRIu64 " does not belong there", position));
}

bool solid_file_check_record(solid_file *file, uint64_t position, record_header *header,
                             failure *why)
{
    return read_own_header(file, position, header, why) &&
           record_check_payload(file->from, file->size, position, header, why);
}

/* Reads the end record that ends at `end`, of whatever archive. */
static bool read_end(source *from, uint64_t end, record_header *header, record_place *named,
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

/* An end record beyond its offset is that of an archive that was stored in some other file. */
bool solid_has_tail(source *from, uint64_t size)
{
    record_header header;
    record_place named;
    failure ignored;
    return read_end(from, size, &header, &named, &ignored) &&
           header.offset >= size - END_RECORD_SIZE;
}

/* Counts the sound ones of the two records that are written only when a version is on the disk. */
static bool count_tail_records(solid_file *file, const commit *of, unsigned *count, failure *why)
{
    const uint64_t positions[] = {of->place.offset, of->end - END_RECORD_SIZE};
    const record_type types[] = {RECORD_COMMIT, RECORD_END};
    *count = 0;
    for (size_t i = 0; i < COUNT_OF(positions); i++) {
        record_header header;
        if (solid_file_check_record(file, positions[i], &header, why))
            *count += header.type == types[i] && header.number == of->version &&
                      (i > 0 || memcmp(header.hash, of->place.hash, DIGEST_SIZE) == 0);
        else if (!failure_is_damage(why))
            return false;
    }
    return true;
}

static bool records_are_sound(solid_file *file, uint64_t position, uint64_t end, failure *why)
{
    for (record_header header; position < end; position += RECORD_HEADER_SIZE + header.length) {
        if (!solid_file_check_record(file, position, &header, why))
            return false;
    }
    return true;
}

/* The copy of a commit is written before the version is whole, so it proves nothing by itself. But
 * a file reaches the version's full length only once the commit is being written. */
static bool is_committed(solid_file *file, const commit *candidate, failure *why)
{
    unsigned count;
    if (candidate->end > file->size)
        return fail_truncated(why);
    if (!count_tail_records(file, candidate, &count, why))
        return false;
    const uint64_t first = candidate->version > 1 ? candidate->start + candidate->abandoned_size
                                                  : SOLID_SIGNATURE_SIZE;
    return count > 0 || (candidate->end == file->size
                             ? records_are_sound(file, first, candidate->place.offset, why)
                             : fail_truncated(why));
}

static bool find_committed(solid_file *file, failure *why)
{
    for (size_t i = found_count(file); i-- > 0;) {
        const found_record *record = found_at(file, i);
        if (record->header.type != RECORD_COMMIT)
            continue;
        commit_free(&file->newest);
        if (record->position == record->header.offset) {
            if (read_found_commit(file, record, &file->newest, why) &&
                is_committed(file, &file->newest, why))
                return true;
            if (!failure_is_damage(why))
                return false;
        }
        file->has_unfinished_commit = true;
    }
    return file->has_unfinished_commit
               ? fail(why, FAILURE_DAMAGED,
                      "truncated or damaged: no version is whole; --salvage recovers what is left")
               : fail(why, FAILURE_TRUNCATED, "truncated or damaged: its index is missing");
}

/* What the head record says. */
typedef struct file_head {
    bool is_sound;
    uint64_t end;
    known_features features;
} file_head;

static bool read_head(solid_file *file, bool *has_id, file_head *head, failure *why)
{
    uint8_t signature[SOLID_SIGNATURE_SIZE];
    record_header header;
    buffer payload = {0};
    *has_id = source_read(file->from, 0, signature, sizeof signature, why) &&
              record_read_header(file->from, file->size, sizeof signature, &header, why);
    if (*has_id)
        file->id = header.id;
    const bool has_payload =
        *has_id &&
        ((header.type == RECORD_HEAD && header.length <= HEAD_PAYLOAD_MAX) ||
         fail_index(why, "the head record is malformed")) &&
        record_read_payload(file->from, file->size, sizeof signature, &header, &payload, why);
    field_reader fields = fields_of(has_payload ? span_of_buffer(&payload) : (span){0});
    read_features(&fields, &head->features, &file->unknown);
    head->is_sound = !fields.is_broken;
    head->end = sizeof signature + RECORD_HEADER_SIZE + payload.size;
    buffer_free(&payload);
    file->has_damaged_head =
        fields.is_broken || !solid_has_signature((span){signature, sizeof signature});
    return has_payload ? features_allow_reading(&file->unknown, why)
                       : failure_is_damage(why) || file->salvages;
}

/* The usual way: the last bytes of the file name the newest commit. */
static bool follow_end_record(solid_file *file, bool *has_id, failure *why)
{
    record_header header;
    record_place named;
    if (!read_end(file->from, file->size, &header, &named, why))
        return false;
    if (!*has_id)
        file->id = header.id;
    *has_id = true;
    if (!archive_ids_match(&header.id, &file->id) || header.offset != file->size - END_RECORD_SIZE)
        return fail_truncated(why);
    return solid_file_commit_at(file, header.number, &named, &file->newest, why) &&
           (file->newest.end == file->size || fail_index(why, "a commit has the wrong end"));
}

static bool scan_file(solid_file *file, bool has_id, failure *why)
{
    if (found_count(file) > 0)
        return true;
    if (!has_id) {
        found_record first;
        scan_next(file->from, file->size, 0, NULL, &first);
        if (first.position == file->size)
            return fail(why, FAILURE_TRUNCATED, "truncated or damaged: it has no sound record");
        file->id = first.header.id;
    }
    return scan_all(file->from, file->size, &file->id, &file->found, why);
}

static bool read_slots(solid_file *file, const file_head *head, const found_record *record)
{
    failure ignored;
    return record->header.type == RECORD_KEY_SLOTS && record->header.length <= KEY_SLOTS_MAX_SIZE &&
           record_read_payload(file->from, file->size, record->position, &record->header,
                               &file->key_slots, &ignored) &&
           (!head->is_sound || has_digest(&file->key_slots, head->features.slots_digest));
}

/* Each version has a copy of the key slots. Without a head, they also show whether it is encrypted.
 */
static bool search_for_slots(solid_file *file, bool *has_id, const file_head *head, bool *has_slots,
                             failure *why)
{
    record_header end;
    record_place named;
    if (!*has_id && (*has_id = read_end(file->from, file->size, &end, &named, why)))
        file->id = end.id;
    if (!scan_file(file, *has_id, why))
        return false;
    *has_id = true;
    file->has_damaged_head = true;
    bool is_encrypted = head->is_sound;
    for (size_t i = 0; i < found_count(file) && !*has_slots; i++) {
        *has_slots = read_slots(file, head, found_at(file, i));
        is_encrypted |= (found_at(file, i)->header.flags & RECORD_SEALED) != 0;
    }
    return *has_slots || !is_encrypted || fail_without_slots(why);
}

static bool find_key(solid_file *file, bool *has_id, const file_head *head, key_source *keys,
                     failure *why)
{
    if (head->is_sound && !head->features.is_encrypted)
        return true;
    found_record first = {.position = head->end};
    bool has_slots = head->is_sound && read_own_header(file, head->end, &first.header, why) &&
                     read_slots(file, head, &first);
    if (!has_slots && !search_for_slots(file, has_id, head, &has_slots, why))
        return false;
    if (!has_slots)
        return true;
    file->key = &file->own_key;
    return keys != NULL ? keys->unlock(keys, span_of_buffer(&file->key_slots), &file->own_key, why)
                        : fail(why, FAILURE_PASSWORD, "it is encrypted");
}

static bool has_damaged_signature(solid_file *file, const commit *of)
{
    record_header header;
    failure ignored;
    return of->features.is_signed &&
           !solid_file_check_record(file, of->place.offset + RECORD_HEADER_SIZE + of->place.length,
                                    &header, &ignored);
}

bool solid_file_open(solid_file *file, source *from, uint64_t size, bool salvages, key_source *keys,
                     failure *why)
{
    *file = (solid_file){.from = from, .size = size, .salvages = salvages};
    bool has_id;
    file_head head;
    if (!read_head(file, &has_id, &head, why) || !find_key(file, &has_id, &head, keys, why))
        return false;
    const bool has_newest = follow_end_record(file, &has_id, why);
    if (!has_newest && !failure_is_damage(why) && !(salvages && why->kind == FAILURE_SYSTEM))
        return false;
    if ((salvages || !has_newest) && !scan_file(file, has_id, why))
        return false;
    if (!has_newest && !(salvages ? salvage_commit(file, UINT64_MAX, &file->newest, why)
                                  : find_committed(file, why)))
        return false;
    unsigned count;
    if (!count_tail_records(file, &file->newest, &count, why) && !salvages)
        return false;
    file->has_damaged_tail = count < 2 || has_damaged_signature(file, &file->newest);
    file->has_used_copy = false;
    return true;
}

void solid_file_close(solid_file *file)
{
    commit_free(&file->newest);
    buffer_free(&file->found);
    buffer_free(&file->key_slots);
    sodium_memzero(&file->own_key, sizeof file->own_key);
}
