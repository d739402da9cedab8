/* The header has one property after another, each with a value for every file. They may come in any
 * order, so they are first set aside, and then read as columns. */
#include "formats/sevenzip/files.h"

#include "formats/base/filetime.h"
#include "formats/sevenzip/utf16.h"

#include <sys/stat.h>

/* Those that are absent have NULL data. */
typedef struct properties {
    span of[SEVENZIP_ATTRIBUTES + 1];
} properties;

static bool gather_properties(sevenzip_parser *from, properties *found)
{
    for (uint64_t id; (id = parser_number(from)) != SEVENZIP_END;) {
        const span value = read_bytes(&from->fields, parser_number(from));
        if (id <= SEVENZIP_ATTRIBUTES)
            found->of[id] = value;
    }
    return !from->fields.is_broken;
}

static bool turn_to(sevenzip_parser *from, span property)
{
    if (property.data == NULL || from->fields.is_broken)
        return false;
    from->fields.rest = property;
    return true;
}

static bool assign_contents(sevenzip_parser *from, const properties *found, sevenzip_index *into)
{
    const bit_vector lacks_stream = {.bytes = found->of[SEVENZIP_EMPTY_STREAM]};
    /* These two have a bit for each file without a stream. */
    const bit_vector is_empty_file = {.bytes = found->of[SEVENZIP_EMPTY_FILE]};
    const bit_vector is_anti = {.bytes = found->of[SEVENZIP_ANTI]};
    size_t with_stream = 0;
    for (size_t i = 0; i < into->file_count; i++) {
        sevenzip_file *file = &into->files[i];
        file->entry.packed_size = SIZE_UNKNOWN;
        if (bit_is_set(lacks_stream, i)) {
            file->is_anti = bit_is_set(is_anti, i - with_stream);
            if (!bit_is_set(is_empty_file, i - with_stream))
                file->entry.type = ENTRY_DIRECTORY;
        } else if (with_stream < into->streams.substream_count) {
            file->content = &into->streams.substreams[with_stream++];
            file->entry.size = file->content->size;
            file->entry.cipher = file->content->folder->is_encrypted ? CIPHER_AES256 : CIPHER_NONE;
        } else {
            return parser_reject(from, "a file has no content");
        }
    }
    return with_stream == into->streams.substream_count ||
           parser_reject(from, "some content belongs to no file");
}

static span take_name(sevenzip_parser *from)
{
    size_t size = 0;
    while (size + 2 <= from->fields.rest.size && get16(from->fields.rest.data + size) != 0)
        size += 2;
    const span name = read_bytes(&from->fields, size);
    read_bytes(&from->fields, 2);
    return name;
}

static bool read_names(sevenzip_parser *from, span property, sevenzip_index *into)
{
    if (!turn_to(from, property) || !parser_expect_inline(from))
        return !from->fields.is_broken;
    uint8_t *next = parser_allocate(from, from->fields.rest.size / 2, UTF8_PER_UNIT);
    for (size_t i = 0; next != NULL && i < into->file_count; i++) {
        const span stored = take_name(from);
        if (from->fields.is_broken || stored.size > UINT32_MAX / 2)
            return parser_reject(from, "a name is too long");
        uint8_t *end = sevenzip_put_utf8(next, stored);
        while (end > next + 1 && end[-1] == '/')
            end--;
        into->files[i].entry.name = (const char *)next;
        into->files[i].entry.name_length = (uint32_t)(end - next);
        next = put8(end, '\0');
    }
    return next != NULL;
}

static bool read_times(sevenzip_parser *from, span property, sevenzip_index *into)
{
    if (!turn_to(from, property))
        return !from->fields.is_broken;
    const bit_vector is_known = parser_bits_or_all(from, into->file_count);
    parser_expect_inline(from);
    for (size_t i = 0; i < into->file_count; i++) {
        entry *described = &into->files[i].entry;
        described->has_mtime =
            bit_is_set(is_known, i) && filetime_read(read_u64(&from->fields), described);
    }
    return !from->fields.is_broken;
}

/* Whatever has content is a file or a link: what 7-Zip reads from a pipe has the pipe's mode. */
static entry_type type_of(const sevenzip_file *file, uint32_t unix_mode)
{
    if (S_ISLNK(unix_mode) && file->entry.type != ENTRY_DIRECTORY)
        return ENTRY_SYMLINK;
    if (file->content != NULL)
        return ENTRY_FILE;
    if (S_ISDIR(unix_mode))
        return ENTRY_DIRECTORY;
    if (S_ISFIFO(unix_mode) || S_ISSOCK(unix_mode) || S_ISCHR(unix_mode) || S_ISBLK(unix_mode))
        return ENTRY_SPECIAL;
    return file->entry.type;
}

/* The widest mode is what file systems without modes show, so it goes under the umask as well. */
static void apply_attributes(sevenzip_file *file, uint32_t attributes)
{
    entry *described = &file->entry;
    const bool is_from_unix = (attributes & SEVENZIP_HAS_UNIX_MODE) != 0;
    const uint32_t unix_mode = is_from_unix ? attributes >> SEVENZIP_MODE_SHIFT : 0;
    described->type = type_of(file, unix_mode);
    entry_set_default_mode(described, unix_mode == 0 && (attributes & SEVENZIP_READ_ONLY) != 0);
    if (unix_mode != 0 && (unix_mode & MODE_BITS) != described->mode) {
        described->mode = unix_mode & MODE_BITS;
        described->has_mode = true;
    }
}

static bool read_attributes(sevenzip_parser *from, span property, sevenzip_index *into)
{
    bit_vector is_known = {0};
    if (turn_to(from, property)) {
        is_known = parser_bits_or_all(from, into->file_count);
        parser_expect_inline(from);
    }
    for (size_t i = 0; i < into->file_count; i++)
        apply_attributes(&into->files[i], bit_is_set(is_known, i) ? read_u32(&from->fields) : 0);
    return !from->fields.is_broken;
}

static void name_the_nameless(const char *name, sevenzip_index *into)
{
    for (size_t i = 0; i < into->file_count; i++) {
        entry *described = &into->files[i].entry;
        if (described->name_length == 0) {
            described->name = described->type == ENTRY_DIRECTORY ? "." : name;
            described->name_length = (uint32_t)strlen(described->name);
        }
    }
}

bool sevenzip_parse_files(sevenzip_parser *from, const char *default_name, sevenzip_index *into)
{
    const uint64_t count = parser_number(from);
    properties found = {0};
    if (!gather_properties(from, &found))
        return false;
    /* A file without a stream takes at least the bit that says so. */
    if (count > into->streams.substream_count + 8 * (uint64_t)found.of[SEVENZIP_EMPTY_STREAM].size)
        return parser_reject(from, "a file has no content");
    into->files = parser_allocate(from, count, sizeof *into->files);
    into->file_count = (size_t)count;
    const span after = from->fields.rest;
    if (into->files == NULL || !assign_contents(from, &found, into) ||
        !read_names(from, found.of[SEVENZIP_NAME], into) ||
        !read_times(from, found.of[SEVENZIP_MTIME], into) ||
        !read_attributes(from, found.of[SEVENZIP_ATTRIBUTES], into))
        return false;
    name_the_nameless(default_name, into);
    from->fields.rest = after;
    return true;
}
