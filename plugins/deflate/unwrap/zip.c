/* ZIP, and all that is built on it. It goes by the local headers, since a file may come from a
 * pipe. Section numbers are those of PKWARE's APPNOTE. */
#include "plugins/deflate/unwrap/finder.h"

#define LOCAL_MAGIC "PK\3\4"
#define DESCRIPTOR_MAGIC "PK\7\10"

/* 4.3.7, 4.3.9, 4.4.4, 4.4.5 and 4.5.3. */
enum {
    MAGIC_SIZE = 4,
    FLAGS_AT = 6,
    METHOD_AT = 8,
    PACKED_SIZE_AT = 18,
    NAME_LENGTH_AT = 26,
    EXTRA_LENGTH_AT = 28,
    HEADER_SIZE = 30,
    DESCRIPTOR_PACKED_SIZE_AT = 8,
    IS_ENCRYPTED = 1,
    LEVEL_SHIFT = 1,
    HAS_DESCRIPTOR = 8,
    METHOD_STORE = 0,
    METHOD_DEFLATE = 8,
    FIELD_HEADER_SIZE = 4,
    ZIP64_FIELD = 1,
    ZIP64_PACKED_SIZE_AT = 8
};

/* A Java module, or the first part of a split archive, has four bytes before its first header. */
int recognise_zip(pleat_file *file, const uint8_t *head, size_t head_size)
{
    (void)file;
    return begins_with(head, head_size, LOCAL_MAGIC) ||
           (head_size > MAGIC_SIZE &&
            begins_with(head + MAGIC_SIZE, head_size - MAGIC_SIZE, LOCAL_MAGIC));
}

static uint64_t zip64_size(const uint8_t *field, const uint8_t *end)
{
    while (end - field >= FIELD_HEADER_SIZE + ZIP64_PACKED_SIZE_AT + (ptrdiff_t)sizeof(uint64_t)) {
        if (load_le16(field) == ZIP64_FIELD)
            return load_le64(field + FIELD_HEADER_SIZE + ZIP64_PACKED_SIZE_AT);
        const ptrdiff_t size = FIELD_HEADER_SIZE + load_le16(field + 2);
        field += size < end - field ? size : end - field;
    }
    return 0;
}

/* For an entry that gives its size only after its data. If no descriptor in view fits, the member
 * takes up all of the view, so that no byte is searched twice. */
static finding find_descriptor(file_view view, finding found)
{
    const uint8_t *start = view.bytes + found.at;
    const uint8_t *end = view.bytes + view.size;
    const size_t wanted = DESCRIPTOR_PACKED_SIZE_AT + sizeof(uint32_t);
    for (const uint8_t *at = start;
         (at = memmem(at, (size_t)(end - at), DESCRIPTOR_MAGIC, MAGIC_SIZE)) != NULL &&
         (size_t)(end - at) >= wanted;
         at++) {
        found.size = (size_t)(at - start);
        if (load_le32(at + DESCRIPTOR_PACKED_SIZE_AT) == found.size)
            return found;
    }
    return (finding){found.at, MEMBER_OPAQUE, .size = (size_t)(end - start)};
}

finding find_in_zip(finder_state *state, file_view view, size_t at)
{
    static const encoder_hint hints[] = {HINT_USUAL, HINT_SMALLEST, HINT_FAST, HINT_FASTEST};
    (void)state;
    if (!find_text(view, LOCAL_MAGIC, &at))
        return (finding){.at = at};
    const uint8_t *header = view.bytes + at;
    if (view.size - at < HEADER_SIZE)
        return (finding){.at = view.size};
    const size_t extra = at + HEADER_SIZE + load_le16(header + NAME_LENGTH_AT);
    const size_t end = extra + load_le16(header + EXTRA_LENGTH_AT);
    if (end > view.size)
        return (finding){.at = at + HEADER_SIZE};
    const unsigned flags = load_le16(header + FLAGS_AT);
    const int method = flags & IS_ENCRYPTED ? -1 : load_le16(header + METHOD_AT);
    if (method == METHOD_DEFLATE)
        return (finding){end, MEMBER_DEFLATE, .hint = hints[flags >> LEVEL_SHIFT & 3]};
    finding found = {end, method == METHOD_STORE ? MEMBER_STORED : MEMBER_OPAQUE,
                     .size = load_le32(header + PACKED_SIZE_AT)};
    if (found.size == UINT32_MAX)
        found.size = zip64_size(view.bytes + extra, view.bytes + end);
    return found.size == 0 && (flags & HAS_DESCRIPTOR) ? find_descriptor(view, found) : found;
}
