#include "formats/tar/describe.h"

#include "formats/base/span_text.h"

/* What the functions here read from. */
typedef struct headers {
    const tar_header *header;
    const tar_extensions *extensions;
    const span *pax; /* indexed by pax_key */
    tar_dialect dialect;
} headers;

/* pax text is UTF-8 unless hdrcharset says otherwise, but GNU tar puts any bytes there. */
static bool is_declared_utf8(const headers *from, pax_key key)
{
    const span value = from->pax[key];
    return value.size > 0 && !span_is(from->pax[PAX_HDRCHARSET], PAX_BINARY_CHARSET) &&
           span_is_utf8(value);
}

/* Copies the text that `key` would give, as UTF-8 if it can be decoded and as it is otherwise. */
static bool keep_text(tar_description *into, const headers *from, pax_key key, span *text,
                      failure *why)
{
    const char *bytes = (const char *)text->data;
    if (into->converter != NULL && !text_is_ascii(bytes, text->size) &&
        !is_declared_utf8(from, key)) {
        if (utf8_convert(into->converter, bytes, text->size, &into->converted, why))
            *text = span_of_buffer(&into->converted);
        else if (why->kind == FAILURE_NO_MEMORY)
            return false;
    }
    text->data = (uint8_t *)arena_text(&into->texts, (const char *)text->data, text->size, why);
    return text->data != NULL;
}

static bool find_stored_name(tar_description *into, const headers *from, span *name, failure *why)
{
    *name = extended_name(from->extensions);
    if (name->size > 0)
        return true;
    *name = tar_header_text(from->header, TAR_NAME);
    const span prefix = tar_header_prefix(from->header);
    if (prefix.size == 0)
        return true;
    uint8_t *joined = arena_take(&into->texts, prefix.size + 1 + name->size, why);
    if (joined == NULL)
        return false;
    uint8_t *end = put_bytes(joined, prefix.data, prefix.size);
    if (end[-1] != '/')
        end = put8(end, '/');
    end = put_bytes(end, name->data, name->size);
    *name = (span){joined, (size_t)(end - joined)};
    return true;
}

static bool check_length(span text, const char *what, failure *why)
{
    return text.size <= MAX_NAME_LENGTH ||
           fail(why, FAILURE_UNSUPPORTED, "its %s is over %d bytes long", what, MAX_NAME_LENGTH);
}

static bool describe_name(tar_description *into, const headers *from, failure *why)
{
    span stored;
    if (!find_stored_name(into, from, &stored, why))
        return false;
    span name = without_trailing(stored, '/');
    /* v7 had no type for directories. */
    if (into->entry.type == ENTRY_FILE && name.size < stored.size)
        into->entry.type = ENTRY_DIRECTORY;
    into->stored_name = name;
    const pax_key key = from->pax[PAX_SPARSE_NAME].size > 0 ? PAX_SPARSE_NAME : PAX_PATH;
    if (!check_length(name, "name", why) || !keep_text(into, from, key, &name, why) ||
        !check_length(name, "name", why))
        return false;
    into->entry.name = (const char *)name.data;
    into->entry.name_length = (uint32_t)name.size;
    return true;
}

static bool describe_link(tar_description *into, const headers *from, failure *why)
{
    if (into->entry.type != ENTRY_SYMLINK && into->entry.type != ENTRY_HARDLINK)
        return true;
    span target = extended_link(from->extensions);
    if (target.size == 0)
        target = tar_header_text(from->header, TAR_LINKNAME);
    if (!check_length(target, "link target", why) ||
        !keep_text(into, from, PAX_LINKPATH, &target, why) ||
        !check_length(target, "link target", why))
        return false;
    into->entry.link_target = (const char *)target.data;
    if (into->entry.type == ENTRY_SYMLINK)
        into->entry.size = target.size;
    return strlen(into->entry.link_target) == target.size ||
           fail(why, FAILURE_DAMAGED, "its link target has a NUL byte");
}

/* Returns false if neither a record nor the field has a number that is not negative. */
static bool find_number(const headers *from, pax_key key, tar_field field, uint64_t *number)
{
    if (from->pax[key].size > 0 && parse_decimal(from->pax[key], number))
        return true;
    int64_t value;
    const bool is_valid = tar_header_number(from->header, field, &value) && value >= 0;
    *number = is_valid ? (uint64_t)value : 0;
    return is_valid;
}

static bool describe_owner_name(tar_description *into, const headers *from, pax_key key,
                                tar_field field, const char **name, failure *why)
{
    span text = from->pax[key];
    if (text.data == NULL)
        text = from->dialect != TAR_V7 ? tar_header_text(from->header, field) : span_of_text("");
    text = take_until(&text, '\0');
    if (text.size == 0 || text.size > TAR_MAX_OWNER_NAME)
        return true;
    if (!keep_text(into, from, key, &text, why))
        return false;
    *name = (const char *)text.data;
    return true;
}

static bool describe_owner(tar_description *into, const headers *from, failure *why)
{
    metadata *owner = &into->metadata;
    const bool is_star = from->dialect == TAR_OLD_STAR;
    owner->has_owner = find_number(from, PAX_UID, TAR_UID, &owner->user_id) &&
                       find_number(from, PAX_GID, TAR_GID, &owner->group_id);
    return describe_owner_name(into, from, PAX_UNAME, is_star ? TAR_STAR_UNAME : TAR_UNAME,
                               &owner->user_name, why) &&
           describe_owner_name(into, from, PAX_GNAME, is_star ? TAR_STAR_GNAME : TAR_GNAME,
                               &owner->group_name, why);
}

static entry_type describe_device(metadata *into, const headers *from, special_kind kind)
{
    uint64_t major;
    uint64_t minor;
    find_number(from, PAX_DEVMAJOR, TAR_DEVMAJOR, &major);
    find_number(from, PAX_DEVMINOR, TAR_DEVMINOR, &minor);
    into->device_major = (uint32_t)min_u64(major, UINT32_MAX);
    into->device_minor = (uint32_t)min_u64(minor, UINT32_MAX);
    into->special = kind;
    return ENTRY_SPECIAL;
}

static entry_type describe_type(metadata *into, const headers *from)
{
    switch (tar_header_type(from->header)) {
    case TAR_TYPE_HARDLINK:
        return ENTRY_HARDLINK;
    case TAR_TYPE_SYMLINK:
        return ENTRY_SYMLINK;
    case TAR_TYPE_DIRECTORY:
    case TAR_TYPE_GNU_DUMPDIR:
        return ENTRY_DIRECTORY;
    case TAR_TYPE_CHARACTER_DEVICE:
        return describe_device(into, from, SPECIAL_CHARACTER_DEVICE);
    case TAR_TYPE_BLOCK_DEVICE:
        return describe_device(into, from, SPECIAL_BLOCK_DEVICE);
    case TAR_TYPE_FIFO:
        into->special = SPECIAL_FIFO;
        return ENTRY_SPECIAL;
    default:
        return ENTRY_FILE; /* as POSIX asks of a type that the reader does not know */
    }
}

static void describe_mode_and_time(entry *into, const headers *from)
{
    int64_t mode;
    tar_header_number(from->header, TAR_MODE, &mode);
    into->mode = (uint16_t)((uint64_t)mode & MODE_BITS);
    if (from->pax[PAX_MTIME].size == 0 ||
        !pax_parse_time(from->pax[PAX_MTIME], &into->mtime, &into->mtime_nanoseconds))
        tar_header_number(from->header, TAR_MTIME, &into->mtime);
    into->has_mode = true;
    into->has_mtime = true;
}

bool tar_describe(tar_description *into, const tar_header *header, const tar_extensions *extensions,
                  failure *why)
{
    const headers from = {header, extensions, extensions->values.of, tar_header_dialect(header)};
    arena_free(&into->texts);
    into->metadata = (metadata){0};
    into->entry =
        (entry){.metadata = &into->metadata, .packed_size = SIZE_UNKNOWN, .supersedes = true};
    into->entry.type = describe_type(&into->metadata, &from);
    describe_mode_and_time(&into->entry, &from);
    return describe_name(into, &from, why) && describe_link(into, &from, why) &&
           describe_owner(into, &from, why);
}

void tar_description_free(tar_description *description)
{
    if (description->converter != NULL)
        iconv_close(description->converter);
    buffer_free(&description->converted);
    arena_free(&description->texts);
}
