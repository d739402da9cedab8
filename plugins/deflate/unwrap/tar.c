/* tar (POSIX, "ustar Interchange Format"). It has no deflate of its own, but a .tar.gz hides its
 * files behind it. */
#include "plugins/deflate/unwrap/finder.h"

enum {
    RECORD = 512,
    SIZE_AT = 124,
    SIZE_LENGTH = 12,
    TYPE_AT = 156,
    MAGIC_AT = 257,
    IS_BINARY = 0x80 /* in the first byte of a number, as GNU tar writes large ones */
};

static bool is_header(const uint8_t *bytes, size_t size)
{
    return size >= RECORD && begins_with(bytes + MAGIC_AT, RECORD - MAGIC_AT, "ustar");
}

static uint64_t data_size(const uint8_t *header)
{
    const uint8_t *field = header + SIZE_AT;
    if (field[0] & IS_BINARY)
        return load_be64(field + SIZE_LENGTH - sizeof(uint64_t)) & INT64_MAX;
    uint64_t size = 0;
    for (size_t i = 0; i < SIZE_LENGTH; i++)
        size = field[i] >= '0' && field[i] <= '7' ? 8 * size + field[i] - '0' : size;
    return size;
}

static uint64_t padded(uint64_t size)
{
    return size + -size % RECORD;
}

/* A tar file of the user's own packs well as it is, unless it has files for other plugins. */
int recognise_tar(pleat_file *file, const uint8_t *head, size_t head_size)
{
    for (uint64_t at = 0; at < head_size && is_header(head + at, head_size - at);
         at += RECORD + padded(data_size(head + at))) {
        if (file->depth > 0 || is_known_kind(head + at + RECORD, head_size - at - RECORD))
            return true;
    }
    return false;
}

finding find_in_tar(finder_state *state, file_view view, size_t at)
{
    (void)state;
    const size_t padding = -(view.position + at) % RECORD;
    if (padding > 0 || !is_header(view.bytes + at, view.size - at))
        return (finding){.at = at, .size = padding > 0 ? padding : RECORD};
    const uint8_t type = view.bytes[at + TYPE_AT];
    const bool is_file = type == '0' || type == '\0' || type == '7';
    return (finding){at + RECORD, is_file ? MEMBER_STORED : MEMBER_NONE,
                     .size = data_size(view.bytes + at)};
}
