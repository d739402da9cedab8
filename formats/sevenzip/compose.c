/* Room for a whole header is reserved first, so that nothing here can fail half way. */
#include "formats/sevenzip/compose.h"

#include "formats/base/crc32.h"
#include "formats/base/filetime.h"
#include "formats/sevenzip/utf16.h"

#include <sys/stat.h>

/* Generous bounds on the fixed fields, a folder's fields, and an entry's without its name. */
enum { FIXED_ROOM = 256, FOLDER_ROOM = 160, ENTRY_ROOM = 32 };
enum { MAX_NUMBER_SIZE = 9, ALL_DEFINED = 1, INLINE = 0 };

/* The inverse of parser_number(). */
static uint8_t *put_number(uint8_t *to, uint64_t value)
{
    unsigned more = 0;
    while (more < 8 && value >> 7 * (more + 1) != 0)
        more++;
    to = put8(to, (uint8_t)(0xFF00U >> more | (more < 8 ? value >> 8 * more : 0)));
    for (unsigned i = 0; i < more; i++)
        to = put8(to, (uint8_t)(value >> 8 * i));
    return to;
}

static uint8_t *put_step(uint8_t *to, const sevenzip_step *step)
{
    unsigned id_size = 1;
    while (id_size < sizeof step->method && step->method >> 8 * id_size != 0)
        id_size++;
    const bool has_properties = step->properties_size > 0;
    to = put8(to, (uint8_t)(id_size | (has_properties ? SEVENZIP_CODER_HAS_PROPERTIES : 0)));
    while (id_size-- > 0)
        to = put8(to, (uint8_t)(step->method >> 8 * id_size));
    return has_properties ? put_bytes(put_number(to, step->properties_size), step->properties,
                                      step->properties_size)
                          : to;
}

/* PackInfo, and UnPackInfo without its end. */
static uint8_t *put_folders(uint8_t *to, const sevenzip_chain *folders, size_t count,
                            uint64_t offset)
{
    const sevenzip_chain *const end = folders + count;
    to = put_number(put_number(put8(to, SEVENZIP_PACK_INFO), offset), count);
    to = put8(to, SEVENZIP_SIZE);
    for (const sevenzip_chain *folder = folders; folder < end; folder++)
        to = put_number(to, folder->packed_size);
    to = put8(put8(put8(to, SEVENZIP_END), SEVENZIP_UNPACK_INFO), SEVENZIP_FOLDER);
    to = put8(put_number(to, count), INLINE);
    for (const sevenzip_chain *folder = folders; folder < end; folder++) {
        to = put_number(to, folder->step_count);
        for (size_t i = 0; i < folder->step_count; i++)
            to = put_step(to, &folder->steps[i]);
        /* Each step's input is the output of the one before. */
        for (size_t i = 1; i < folder->step_count; i++)
            to = put_number(put_number(to, i), i - 1);
    }
    to = put8(to, SEVENZIP_UNPACK_SIZE);
    for (const sevenzip_chain *folder = folders; folder < end; folder++) {
        for (size_t i = 0; i < folder->step_count; i++)
            to = put_number(to, folder->steps[i].size);
    }
    return to;
}

static uint8_t *put_substreams(uint8_t *to, const sevenzip_layout *layout)
{
    to = put8(put8(to, SEVENZIP_SUBSTREAMS), SEVENZIP_SUBSTREAM_COUNT);
    for (size_t i = 0; i < layout->folder_count; i++)
        to = put_number(to, layout->folders[i].file_count);
    to = put8(to, SEVENZIP_SIZE);
    const entry *const end = layout->entries + layout->entry_count;
    const sevenzip_chain *folder = layout->folders;
    size_t place = 0;
    for (const entry *at = layout->entries; at < end; at++) {
        if (at->size == 0)
            continue;
        /* The size of a folder's last file follows from the others. */
        if (++place < folder->file_count) {
            to = put_number(to, at->size);
        } else {
            folder++;
            place = 0;
        }
    }
    to = put8(put8(to, SEVENZIP_CRC), ALL_DEFINED);
    for (const entry *at = layout->entries; at < end; at++) {
        if (at->size > 0)
            to = put32(to, at->crc32);
    }
    return put8(to, SEVENZIP_END);
}

typedef struct bit_writer {
    uint8_t *end;
    size_t count;
} bit_writer;

static void put_bit(bit_writer *bits, bool value)
{
    if (bits->count % 8 == 0)
        bits->end = put8(bits->end, 0);
    bits->end[-1] |= (uint8_t)((unsigned)value << (7 - bits->count++ % 8));
}

static uint8_t *put_empty_streams(uint8_t *to, const entry *entries, const entry *end)
{
    bit_writer bits = {to, 0};
    for (const entry *at = entries; at < end; at++)
        put_bit(&bits, at->size == 0);
    return bits.end;
}

static uint8_t *put_empty_files(uint8_t *to, const entry *entries, const entry *end)
{
    bit_writer bits = {to, 0};
    for (const entry *at = entries; at < end; at++) {
        if (at->size == 0)
            put_bit(&bits, at->type != ENTRY_DIRECTORY);
    }
    return bits.end;
}

static uint8_t *put_names(uint8_t *to, const entry *entries, const entry *end)
{
    to = put8(to, INLINE);
    for (const entry *at = entries; at < end; at++)
        to = put16(sevenzip_put_utf16(to, (span){(const uint8_t *)at->name, at->name_length}), 0);
    return to;
}

/* A time that the format cannot hold becomes the nearest that it can. */
static uint8_t *put_times(uint8_t *to, const entry *entries, const entry *end)
{
    to = put8(put8(to, ALL_DEFINED), INLINE);
    for (const entry *at = entries; at < end; at++) {
        const uint64_t ticks = filetime_of(at);
        to = put64(to, ticks != 0 ? ticks : at->mtime < 0 ? 1 : INT64_MAX);
    }
    return to;
}

static uint8_t *put_attributes(uint8_t *to, const entry *entries, const entry *end)
{
    to = put8(put8(to, ALL_DEFINED), INLINE);
    for (const entry *at = entries; at < end; at++) {
        const bool is_folder = at->type == ENTRY_DIRECTORY;
        const uint32_t type = is_folder ? S_IFDIR : at->type == ENTRY_SYMLINK ? S_IFLNK : S_IFREG;
        to = put32(to, (type | at->mode) << SEVENZIP_MODE_SHIFT | SEVENZIP_HAS_UNIX_MODE |
                           (is_folder ? SEVENZIP_DIRECTORY : SEVENZIP_ARCHIVE_BIT) |
                           ((at->mode & 0222) == 0 ? SEVENZIP_READ_ONLY : 0U));
    }
    return to;
}

typedef uint8_t *column_writer(uint8_t *to, const entry *entries, const entry *end);

/* The value's size goes before it, and has no fixed length, so the value is written further on. */
static uint8_t *put_property(uint8_t *to, sevenzip_property id, column_writer *put_column,
                             const sevenzip_layout *layout)
{
    uint8_t *const value = to + 1 + MAX_NUMBER_SIZE;
    const size_t size =
        (size_t)(put_column(value, layout->entries, layout->entries + layout->entry_count) - value);
    to = put_number(put8(to, (uint8_t)id), size);
    memmove(to, value, size);
    return to + size;
}

static uint8_t *put_files(uint8_t *to, const sevenzip_layout *layout)
{
    bool has_empty = false;
    for (size_t i = 0; i < layout->entry_count; i++)
        has_empty |= layout->entries[i].size == 0;
    to = put_number(put8(to, SEVENZIP_FILES), layout->entry_count);
    if (has_empty) {
        to = put_property(to, SEVENZIP_EMPTY_STREAM, put_empty_streams, layout);
        to = put_property(to, SEVENZIP_EMPTY_FILE, put_empty_files, layout);
    }
    to = put_property(to, SEVENZIP_NAME, put_names, layout);
    to = put_property(to, SEVENZIP_MTIME, put_times, layout);
    return put8(put_property(to, SEVENZIP_ATTRIBUTES, put_attributes, layout), SEVENZIP_END);
}

bool sevenzip_compose_header(buffer *out, const sevenzip_layout *layout, failure *why)
{
    if (layout->entry_count == 0)
        return true;
    uint64_t room = FIXED_ROOM + (uint64_t)FOLDER_ROOM * layout->folder_count;
    for (size_t i = 0; i < layout->entry_count; i++)
        room += ENTRY_ROOM + (uint64_t)UTF16_PER_BYTE * layout->entries[i].name_length;
    if (!buffer_reserve(out, min_size(SIZE_MAX, room), why))
        return false;
    uint8_t *to = put8(out->data + out->size, SEVENZIP_HEADER);
    if (layout->folder_count > 0) {
        to = put_folders(put8(to, SEVENZIP_MAIN_STREAMS), layout->folders, layout->folder_count, 0);
        to = put8(put_substreams(put8(to, SEVENZIP_END), layout), SEVENZIP_END);
    }
    out->size = (size_t)(put8(put_files(to, layout), SEVENZIP_END) - out->data);
    return true;
}

bool sevenzip_compose_encoded_header(buffer *out, const sevenzip_chain *holder, uint64_t offset,
                                     uint32_t crc32, failure *why)
{
    if (!buffer_reserve(out, FIXED_ROOM + FOLDER_ROOM, why))
        return false;
    uint8_t *to =
        put_folders(put8(out->data + out->size, SEVENZIP_ENCODED_HEADER), holder, 1, offset);
    to = put32(put8(put8(to, SEVENZIP_CRC), ALL_DEFINED), crc32);
    out->size = (size_t)(put8(put8(to, SEVENZIP_END), SEVENZIP_END) - out->data);
    return true;
}

void sevenzip_compose_start(uint8_t out[SEVENZIP_START_SIZE], uint64_t offset, span header)
{
    put8(put8(put_bytes(out, SEVENZIP_MAGIC, SEVENZIP_MAGIC_SIZE), SEVENZIP_MAJOR_VERSION),
         SEVENZIP_MINOR_VERSION);
    uint8_t *const fields = out + SEVENZIP_HEADER_OFFSET_AT;
    put32(put64(put64(fields, offset), header.size), crc32_update(0, header.data, header.size));
    put32(out + SEVENZIP_START_CRC_AT,
          crc32_update(0, fields, SEVENZIP_START_SIZE - SEVENZIP_HEADER_OFFSET_AT));
}
