#include "formats/zip/compose.h"

#include "formats/zip/pleat_field.h"
#include "formats/zip/times.h"

enum {
    MADE_BY = HOST_UNIX << 8 | VERSION_LATEST,
    ZIP64_FIELD_MAX = EXTRA_HEADER_SIZE + 24,
    /* All but the name and the index. */
    RECORD_MAX =
        CENTRAL_SIZE + ZIP64_FIELD_MAX + TIME_FIELDS_MAX + 32 + PLEAT_FIELD_MAX - INDEX_MAX_SIZE
};

static uint32_t clamp32(uint64_t value)
{
    return (uint32_t)min_u64(value, OVERFLOW_32);
}

static uint16_t clamp16(uint64_t value)
{
    return (uint16_t)min_u64(value, OVERFLOW_16);
}

static uint32_t visible_crc(const entry *from)
{
    return from->cipher == CIPHER_NONE ? from->crc32 : 0;
}

static uint32_t attributes_of(const entry *from)
{
    if (from->type == ENTRY_DIRECTORY)
        return (uint32_t)(UNIX_DIRECTORY | from->mode) << 16 | DOS_DIRECTORY;
    return (uint32_t)((from->type == ENTRY_SYMLINK ? UNIX_SYMLINK : UNIX_FILE) | from->mode) << 16;
}

/* A private method asks for no new version: a reader should name the method that it lacks. */
static uint16_t version_needed(const entry *from, bool is_zip64)
{
    uint16_t version = VERSION_LATEST;
    if (from->method == METHOD_STORE)
        version = from->type == ENTRY_DIRECTORY ? VERSION_DEFLATE : VERSION_STORE;
    else if (from->method == METHOD_DEFLATE || method_is_private(from->method))
        version = VERSION_DEFLATE;
    else if (from->method == METHOD_BZIP2)
        version = VERSION_BZIP2;
    if (is_zip64 && version < VERSION_ZIP64)
        version = VERSION_ZIP64;
    return from->cipher != CIPHER_NONE && version < VERSION_AES ? VERSION_AES : version;
}

static uint16_t flags_of(const entry *from, zip_style style)
{
    const bool is_unicode = !text_is_ascii(from->name, from->name_length) &&
                            utf8_is_valid(from->name, from->name_length);
    return (is_unicode ? FLAG_UTF8 : 0) | (style.has_descriptor ? FLAG_DESCRIPTOR : 0) |
           (from->cipher != CIPHER_NONE ? FLAG_ENCRYPTED : 0);
}

/* From the version to the time, which both headers share. */
static uint8_t *put_basics(uint8_t *to, const entry *from, zip_style style, bool is_zip64)
{
    to = put16(put16(to, version_needed(from, is_zip64)), flags_of(from, style));
    to = put16(to, from->cipher != CIPHER_NONE ? METHOD_AES : from->method);
    return put32(to, zip_dos_time(from->mtime, style.in_utc));
}

static uint8_t *put_name(uint8_t *to, const entry *from)
{
    to = put_bytes(to, from->name, from->name_length);
    return from->type == ENTRY_DIRECTORY ? put8(to, '/') : to;
}

static uint8_t *put_shared_fields(uint8_t *to, const entry *from)
{
    to = zip_put_time_fields(to, from);
    if (from->cipher == CIPHER_NONE)
        return to;
    uint8_t *end = put_bytes(put16(to + EXTRA_HEADER_SIZE, AES_WITHOUT_CRC), "AE", 2);
    return close_extra(to, EXTRA_AES, put16(put8(end, (uint8_t)from->cipher), from->method));
}

/* The values that don't fit the central header, in the order of APPNOTE 4.5.3. */
static uint8_t *put_overflow(uint8_t *to, const entry *from, uint64_t offset)
{
    const uint64_t values[] = {from->size, from->packed_size, offset};
    uint8_t *end = to + EXTRA_HEADER_SIZE;
    for (size_t i = 0; i < COUNT_OF(values); i++)
        end = values[i] >= OVERFLOW_32 ? put64(end, values[i]) : end;
    return end == to + EXTRA_HEADER_SIZE ? to : close_extra(to, EXTRA_ZIP64, end);
}

static bool overflows(const entry *from, uint64_t offset)
{
    return max_u64(max_u64(from->size, from->packed_size), offset) >= OVERFLOW_32;
}

static void commit(buffer *to, const uint8_t *end)
{
    to->size = (size_t)(end - to->data);
}

static span codec_name_of(const entry *from)
{
    if (!method_is_private(from->method) || from->method_name == NULL)
        return (span){0};
    return (span){(const uint8_t *)from->method_name, strlen(from->method_name)};
}

bool compose_local(buffer *to, const entry *from, zip_style style, failure *why)
{
    if (!buffer_reserve(to, RECORD_MAX + from->name_length, why))
        return false;
    const uint64_t size = style.has_descriptor ? 0 : from->size;
    const uint64_t packed_size = style.has_descriptor ? 0 : from->packed_size;
    uint8_t *at = put32(to->data + to->size, LOCAL_SIGNATURE);
    at = put_basics(at, from, style, style.is_zip64);
    at = put32(at, style.has_descriptor ? 0 : visible_crc(from));
    at = put32(at, style.is_zip64 ? OVERFLOW_32 : (uint32_t)packed_size);
    uint8_t *const lengths = put32(at, style.is_zip64 ? OVERFLOW_32 : (uint32_t)size);
    uint8_t *const name = lengths + 4;
    uint8_t *const extra = put_name(name, from);

    at = extra;
    if (style.is_zip64)
        at = close_extra(at, EXTRA_ZIP64, put64(put64(at + EXTRA_HEADER_SIZE, size), packed_size));
    at = put_shared_fields(at, from);
    /* Readers of a pipe, and salvage, have only this header. The usual modes go without saying. */
    const uint16_t usual_mode = from->type == ENTRY_DIRECTORY ? 0755 : 0644;
    if (style.is_streamed || from->type == ENTRY_SYMLINK || from->mode != usual_mode) {
        uint8_t *end = put8(at + EXTRA_HEADER_SIZE, ATTRIBUTES_MADE_BY | ATTRIBUTES_EXTERNAL);
        at = close_extra(at, EXTRA_ATTRIBUTES, put32(put16(end, MADE_BY), attributes_of(from)));
    }
    /* All chains share one ID, so salvage could not decode one without its name. */
    if (from->method == METHOD_CHAIN)
        at = pleat_field_put(at, &(pleat_field){.codec_name = codec_name_of(from)}, 0);
    put16(put16(lengths, (uint16_t)(extra - name)), (uint16_t)(at - extra));
    commit(to, at);
    return true;
}

bool compose_descriptor(buffer *to, const entry *from, zip_style style, failure *why)
{
    uint8_t bytes[DESCRIPTOR_MAX_SIZE];
    uint8_t *at = put32(put32(bytes, DESCRIPTOR_SIGNATURE), visible_crc(from));
    at = style.is_zip64 ? put64(put64(at, from->packed_size), from->size)
                        : put32(put32(at, (uint32_t)from->packed_size), (uint32_t)from->size);
    return buffer_append(to, bytes, (size_t)(at - bytes), why);
}

/* Checksums of encrypted content would let a reader test guesses at it. */
static pleat_field own_field(const entry *from, span index)
{
    pleat_field field = {
        .codec_name = codec_name_of(from),
        .nanoseconds = from->mtime_nanoseconds,
        .name_is_bytes = !utf8_is_valid(from->name, from->name_length),
    };
    if (from->cipher == CIPHER_NONE) {
        field.digest = from->digest;
        field.index = index;
    }
    return field;
}

bool compose_central(buffer *to, const entry *from, zip_style style, uint64_t offset, span index,
                     failure *why)
{
    if (!buffer_reserve(to, RECORD_MAX + from->name_length + index.size, why))
        return false;
    uint8_t *at = put16(put32(to->data + to->size, CENTRAL_SIGNATURE), MADE_BY);
    at = put_basics(at, from, style, style.is_zip64 || overflows(from, offset));
    at = put32(put32(at, visible_crc(from)), clamp32(from->packed_size));
    uint8_t *const lengths = put32(at, clamp32(from->size));
    at = put16(put16(put16(lengths + 4, 0), 0), 0); /* comment, disk, internal attributes */
    uint8_t *const name = put32(put32(at, attributes_of(from)), clamp32(offset));
    uint8_t *const extra = put_name(name, from);

    const pleat_field field = own_field(from, index);
    at = put_shared_fields(put_overflow(extra, from, offset), from);
    at = pleat_field_put(at, &field, visible_crc(from));
    put16(put16(lengths, (uint16_t)(extra - name)), (uint16_t)(at - extra));
    commit(to, at);
    return true;
}

bool compose_moved_central(buffer *to, const zip_entry *member, zip_place place, failure *why)
{
    const uint64_t offset = place.offset;
    if (!buffer_reserve(to, zip_central_size(member->record) + ZIP64_FIELD_MAX, why))
        return false;
    zip_header old;
    zip_parse_central(member->record, &old);
    uint8_t *const record = to->data + to->size;
    uint8_t *const shared = record + CENTRAL_SHIFT;
    uint8_t *const extra = put_bytes(record, member->record, CENTRAL_SIZE + old.name.size);
    put32(put32(shared + LOCAL_PACKED_SIZE, clamp32(member->entry.packed_size)),
          clamp32(member->entry.size));
    put16(record + CENTRAL_DISK, place.disk);
    put32(record + CENTRAL_OFFSET, clamp32(offset));
    if (overflows(&member->entry, offset) && shared[LOCAL_VERSION] < VERSION_ZIP64)
        shared[LOCAL_VERSION] = VERSION_ZIP64;

    uint8_t *at = put_overflow(extra, &member->entry, offset);
    const span stale = find_extra(old.extra, EXTRA_ZIP64);
    span kept = old.extra;
    if (stale.data != NULL) {
        const size_t before = (size_t)(stale.data - kept.data) - EXTRA_HEADER_SIZE;
        at = put_bytes(at, kept.data, before);
        kept = (span){stale.data + stale.size, kept.size - before - EXTRA_HEADER_SIZE - stale.size};
    }
    at = put_bytes(at, kept.data, kept.size);
    if ((size_t)(at - extra) > OVERFLOW_16)
        return fail(why, FAILURE_UNSUPPORTED, "its extra fields leave no room for ZIP64");
    put16(shared + LOCAL_EXTRA_LENGTH, (uint16_t)(at - extra));
    commit(to, put_bytes(at, old.comment.data, old.comment.size));
    return true;
}

bool compose_end(buffer *to, const zip_extent *directory, span comment, failure *why)
{
    if (!buffer_reserve(to, END64_SIZE + LOCATOR_SIZE + END_SIZE + comment.size, why))
        return false;
    const zip_place start = directory->start;
    const zip_place end = directory->end;
    uint8_t *at = to->data + to->size;
    if (directory->count >= OVERFLOW_16 || max_u64(start.offset, directory->size) >= OVERFLOW_32) {
        at = put64(put32(at, END64_SIGNATURE), END64_SIZE - 12); /* what follows this field */
        at = put32(put32(put16(put16(at, MADE_BY), VERSION_ZIP64), end.disk), start.disk);
        at = put64(put64(at, directory->count_on_last_disk), directory->count);
        at = put64(put64(at, directory->size), start.offset);
        at = put32(put64(put32(put32(at, LOCATOR_SIGNATURE), end.disk), end.offset), end.disk + 1U);
    }
    at = put16(put16(put32(at, END_SIGNATURE), end.disk), start.disk);
    at = put16(put16(at, clamp16(directory->count_on_last_disk)), clamp16(directory->count));
    at = put32(put32(at, clamp32(directory->size)), clamp32(start.offset));
    commit(to, put_bytes(put16(at, (uint16_t)comment.size), comment.data, comment.size));
    return true;
}
