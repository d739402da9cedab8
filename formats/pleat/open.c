#include "formats/pleat/open.h"

#include "formats/pleat/history.h"
#include "formats/pleat/key_slots.h"

#include <sodium/utils.h>

enum { HEAD_PAYLOAD_MAX = 1 << 20 };

bool solid_has_signature_at(source *from, uint64_t position)
{
    uint8_t head[SOLID_SIGNATURE_SIZE];
    failure ignored;
    return source_read(from, position, head, sizeof head, &ignored) &&
           solid_has_signature((span){head, sizeof head});
}

/* An end record beyond its offset is that of an archive that was stored in some other file. */
bool solid_has_tail(source *from, uint64_t size)
{
    record_header header;
    record_place named;
    failure ignored;
    const uint64_t end = scan_unpadded_size(from, size);
    return read_end_record(from, end, &header, &named, &ignored) &&
           header.offset >= end - END_RECORD_SIZE;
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
    if (!read_end_record(file->from, file->size, &header, &named, why))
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
    return (has_id || scan_for_id(file->from, file->size, &file->id) ||
            fail(why, FAILURE_TRUNCATED, "truncated or damaged: it has no sound record")) &&
           solid_file_scan(file, why);
}

static bool read_slots(solid_file *file, const file_head *head, const found_record *record)
{
    failure ignored;
    return record->header.type == RECORD_KEY_SLOTS && record->header.length <= KEY_SLOTS_MAX_SIZE &&
           record_read_payload(file->from, file->size, record->position, &record->header,
                               &file->key_slots, &ignored) &&
           (!head->is_sound || solid_file_has_slots(file, &head->features));
}

/* Each version has a copy of the key slots. If the head is lost, finding one shows encryption. */
static bool search_for_slots(solid_file *file, bool *has_id, const file_head *head, bool *has_slots,
                             failure *why)
{
    record_header end;
    record_place named;
    if (!*has_id && (*has_id = read_end_record(file->from, file->size, &end, &named, why)))
        file->id = end.id;
    if (!scan_file(file, *has_id, why))
        return false;
    *has_id = true;
    file->has_damaged_head = true;
    bool is_encrypted = head->is_sound;
    for (size_t i = 0; i < file->found.count && !*has_slots; i++) {
        *has_slots = read_slots(file, head, &file->found.items[i]);
        is_encrypted |= (file->found.items[i].header.flags & RECORD_SEALED) != 0;
    }
    return *has_slots || !is_encrypted || fail_without_slots(why);
}

static bool find_key(solid_file *file, bool *has_id, const file_head *head, key_source *keys,
                     failure *why)
{
    if (head->is_sound && !head->features.is_encrypted)
        return true;
    found_record first = {.position = head->end};
    bool has_slots = head->is_sound && solid_file_header(file, head->end, &first.header, why) &&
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

/* Zeros may also follow a version whose own last bytes are zeroed, which hides its end record. */
static void leave_out_padding(solid_file *file, uint64_t stored_size)
{
    if (file->newest.end < file->size &&
        scan_before_zeros(file->from, file->size) <= file->newest.end)
        file->size = file->newest.end;
    if (file->newest.end == file->size)
        file->padding = stored_size - file->size;
    else
        file->size = stored_size;
}

bool solid_file_open(solid_file *file, source *from, uint64_t size, open_mode mode,
                     key_source *keys, failure *why)
{
    const bool salvages = mode == OPEN_SALVAGE;
    *file =
        (solid_file){.from = from, .size = scan_unpadded_size(from, size), .salvages = salvages};
    bool has_id;
    file_head head;
    if (!read_head(file, &has_id, &head, why) || !find_key(file, &has_id, &head, keys, why))
        return false;
    const bool has_newest = follow_end_record(file, &has_id, why);
    if (!has_newest && !failure_is_damage(why) && !(salvages && why->kind == FAILURE_SYSTEM))
        return false;
    if ((salvages || !has_newest) && !scan_file(file, has_id, why))
        return false;
    if (!has_newest && !history_find_newest(file, mode == OPEN_BESIDE_WRITER, why))
        return false;
    leave_out_padding(file, size);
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
    array_free(&file->found);
    buffer_free(&file->key_slots);
    sodium_memzero(&file->own_key, sizeof file->own_key);
}
