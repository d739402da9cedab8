#include "formats/zip/rename.h"

#include "formats/base/crc32.h"

/* APPNOTE 4.6.1: a field with the name in UTF-16, which would contradict the new one. */
enum { EXTRA_XCEED_UNICODE = 0x554E };

/* An entry from Windows has backslashes for slashes, and other bytes would get a code page. */
bool zip_can_prepend(const char *folder)
{
    return strchr(folder, '\\') == NULL && span_is_utf8(span_of_text(folder));
}

static size_t count_slashes(span name)
{
    size_t count = 0;
    for (size_t i = 0; i < name.size; i++)
        count += name.data[i] == '/';
    return count;
}

/* The folders that the new name has in front, if they can go before the stored bytes; or else an
 * empty span. That keeps a name in its code page, which pleat only guesses. The folders must be
 * ASCII, which all pages share. The stored name must have slashes, since unzip takes backslashes
 * for them only in a name that has none. */
static span head_for_stored_name(const zip_entry *member, span name)
{
    const span decoded = span_of_name(&member->entry);
    if (name.size <= decoded.size)
        return (span){0};
    const span head = {name.data, name.size - decoded.size};
    zip_header central;
    zip_parse_central(member->record, &central);
    const size_t slashes = count_slashes(decoded) + (member->entry.type == ENTRY_DIRECTORY);
    const bool fits = spans_equal((span){name.data + head.size, decoded.size}, decoded) &&
                      head.data[head.size - 1] == '/' &&
                      text_is_ascii((const char *)head.data, head.size) &&
                      count_slashes(central.name) == slashes;
    return fits ? head : (span){0};
}

/* APPNOTE 4.6.9: the field counts only with the CRC of the name that is stored beside it. */
static uint8_t *put_unicode_path(uint8_t *to, span head, span old_path, span stored_name)
{
    uint8_t *at = put8(to + EXTRA_HEADER_SIZE, UNICODE_PATH_VERSION);
    at = put32(at, crc32_update(0, stored_name.data, stored_name.size));
    at = put_bytes(put_bytes(at, head.data, head.size), old_path.data, old_path.size);
    return close_extra(to, EXTRA_UNICODE_PATH, at);
}

/* What is no whole field, such as padding, stays at the end. */
static uint8_t *put_nameless_fields(uint8_t *to, span fields)
{
    uint16_t id;
    span body;
    for (span rest = fields; take_extra(&rest, &id, &body); fields = rest) {
        if (id != EXTRA_UNICODE_PATH && id != EXTRA_XCEED_UNICODE)
            to = put_bytes(to, fields.data, EXTRA_HEADER_SIZE + body.size);
    }
    return put_bytes(to, fields.data, fields.size);
}

/* Whatever the flag says, unzip takes a name from DOS, or from version 5.0 on NTFS, to be in a code
 * page. A later version on NTFS has the same attributes. */
static void declare_utf8(uint8_t *fixed, bool is_central)
{
    uint8_t *const flags = fixed + (is_central ? CENTRAL_SHIFT : 0) + LOCAL_FLAGS;
    put16(flags, get16(flags) | FLAG_UTF8);
    if (is_central && (fixed[CENTRAL_HOST] == HOST_DOS || fixed[CENTRAL_HOST] == HOST_NTFS_INFOZIP))
        put16(fixed + CENTRAL_MADE_BY, HOST_NTFS_INFOZIP << 8 | VERSION_LATEST);
}

bool zip_rename_header(buffer *to, const uint8_t *header, const zip_entry *member, const char *name,
                       failure *why)
{
    const bool is_central = header == member->record;
    zip_header old;
    (is_central ? zip_parse_central : zip_parse_local)(header, &old);
    const span whole = span_of_text(name);
    const span head = head_for_stored_name(member, whole);
    const size_t old_size = (is_central ? zip_central_size : zip_local_size)(header);
    if (!buffer_reserve(to, old_size + 2 * whole.size + 1, why))
        return false;
    uint8_t *const start = to->data + to->size;
    uint8_t *const shared = start + (is_central ? CENTRAL_SHIFT : 0);
    uint8_t *const stored = put_bytes(start, header, is_central ? CENTRAL_SIZE : LOCAL_SIZE);
    uint8_t *at;
    if (head.size > 0) {
        at = put_bytes(put_bytes(stored, head.data, head.size), old.name.data, old.name.size);
    } else {
        at = put_bytes(stored, whole.data, whole.size);
        at = member->entry.type == ENTRY_DIRECTORY ? put8(at, '/') : at;
        if (!text_is_ascii(name, whole.size) && span_is_utf8(whole))
            declare_utf8(start, is_central);
    }
    const span stored_name = {stored, (size_t)(at - stored)};
    span unicode_path;
    if (head.size > 0 && zip_read_unicode_path(&old, &unicode_path))
        at = put_unicode_path(at, head, unicode_path, stored_name);
    at = put_nameless_fields(at, old.extra);
    const size_t extra_size = (size_t)(at - stored) - stored_name.size;
    if (max_u64(stored_name.size, extra_size) > OVERFLOW_16)
        return fail(why, FAILURE_UNSUPPORTED, "%s has no room in its header for the new name",
                    member->entry.name);
    put16(shared + LOCAL_NAME_LENGTH, (uint16_t)stored_name.size);
    put16(shared + LOCAL_EXTRA_LENGTH, (uint16_t)extra_size);
    to->size = (size_t)(put_bytes(at, old.comment.data, old.comment.size) - to->data);
    return true;
}
