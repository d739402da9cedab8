/* tar (POSIX, "ustar Interchange Format"). It has no deflate of its own, but a .tar.gz hides its
 * files behind it. */
#include "plugins/deflate/unwrap/finder.h"

enum {
    RECORD = 512,
    SIZE_AT = 124,
    SIZE_LENGTH = 12,
    CHECKSUM_AT = 148,
    CHECKSUM_LENGTH = 8,
    TYPE_AT = 156,
    MAGIC_AT = 257,
    IS_BINARY = 0x80 /* in the first byte of a number, as GNU tar writes large ones */
};

static bool is_header(const uint8_t *bytes, size_t size)
{
    return size >= RECORD && begins_with(bytes + MAGIC_AT, RECORD - MAGIC_AT, "ustar");
}

static uint64_t octal_value(const uint8_t *field, size_t length)
{
    uint64_t value = 0;
    for (size_t i = 0; i < length; i++)
        value = field[i] >= '0' && field[i] <= '7' ? 8 * value + field[i] - '0' : value;
    return value;
}

/* The sum takes its own field for spaces. */
static bool has_right_checksum(const uint8_t *header)
{
    uint32_t sum = CHECKSUM_LENGTH * ' ';
    for (size_t i = 0; i < RECORD; i++)
        sum += header[i];
    for (size_t i = 0; i < CHECKSUM_LENGTH; i++)
        sum -= header[CHECKSUM_AT + i];
    return sum == octal_value(header + CHECKSUM_AT, CHECKSUM_LENGTH);
}

static uint64_t data_size(const uint8_t *header)
{
    const uint8_t *field = header + SIZE_AT;
    return field[0] & IS_BINARY ? load_be64(field + SIZE_LENGTH - sizeof(uint64_t)) & INT64_MAX
                                : octal_value(field, SIZE_LENGTH);
}

static uint64_t padded(uint64_t size)
{
    return size + -size % RECORD;
}

/* A tar file of the user's own packs well as it is, unless it has files for other plugins. The
 * rest of any inner file may be that of a tar file, whose next header is far beyond the head. */
int recognise_tar(pleat_file *file, const uint8_t *head, size_t head_size)
{
    if (file->lacks_start)
        return true;
    for (uint64_t at = 0; at < head_size && is_header(head + at, head_size - at);
         at += RECORD + padded(data_size(head + at))) {
        if (file->depth > 0 || is_known_kind(head + at + RECORD, head_size - at - RECORD))
            return true;
    }
    return false;
}

/* Headers are searched for, since a file that lacks its start has them at unknown places. */
finding find_in_tar(finder_state *state, file_view view, size_t at)
{
    (void)state;
    if (view.size - at < RECORD)
        return (finding){.at = view.size};
    /* In this view the magic number is at the offset of its header. */
    const file_view magics = {.bytes = view.bytes + MAGIC_AT, .size = view.size - MAGIC_AT};
    if (!find_text(magics, "ustar", &at))
        return (finding){.at = at};
    if (view.size - at < RECORD || !has_right_checksum(view.bytes + at))
        return (finding){.at = at + 1};
    const uint8_t type = view.bytes[at + TYPE_AT];
    const bool is_file = type == '0' || type == '\0' || type == '7';
    return (finding){at + RECORD, is_file ? MEMBER_STORED : MEMBER_NONE,
                     .size = data_size(view.bytes + at)};
}
