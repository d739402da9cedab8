/* gzip (RFC 1952). Its members make up one inner file, as they do for gunzip. */
#include "plugins/deflate/unwrap/finder.h"

#define MAGIC "\x1F\x8B\x08"

/* Section 2.3. */
enum {
    FLAGS_AT = 3,
    EXTRA_FLAGS_AT = 8,
    HEADER_SIZE = 10,
    HAS_CRC = 2,
    HAS_EXTRA = 4,
    HAS_NAME = 8,
    HAS_COMMENT = 16,
    RESERVED_FLAGS = 0xE0,
    USED_SMALLEST = 2,
    USED_FASTEST = 4
};

enum { MAX_TEXT = 4096 };

int recognise_gzip(pleat_file *file, const uint8_t *head, size_t head_size)
{
    (void)file;
    return begins_with(head, head_size, MAGIC);
}

/* These two give a place beyond the view where the field is not whole. */
static size_t skip_text(file_view view, size_t at)
{
    const size_t left = at < view.size ? view.size - at : 0;
    const size_t most = left < MAX_TEXT ? left : MAX_TEXT;
    const size_t length = most > 0 ? strnlen((const char *)view.bytes + at, most) : 0;
    return length < most ? at + length + 1 : view.size + 1;
}

static size_t skip_extra(file_view view, size_t at)
{
    return at + sizeof(uint16_t) +
           (view.size - at >= sizeof(uint16_t) ? load_le16(view.bytes + at) : 0);
}

finding find_in_gzip(finder_state *state, file_view view, size_t at)
{
    (void)state;
    if (!find_text(view, MAGIC, &at))
        return (finding){.at = at};
    const uint8_t *header = view.bytes + at;
    if (view.size - at < HEADER_SIZE || (header[FLAGS_AT] & RESERVED_FLAGS) != 0)
        return (finding){.at = at + 1};
    size_t end = at + HEADER_SIZE;
    end = header[FLAGS_AT] & HAS_EXTRA ? skip_extra(view, end) : end;
    end = header[FLAGS_AT] & HAS_NAME ? skip_text(view, end) : end;
    end = header[FLAGS_AT] & HAS_COMMENT ? skip_text(view, end) : end;
    end += header[FLAGS_AT] & HAS_CRC ? sizeof(uint16_t) : 0;
    if (end >= view.size)
        return (finding){.at = at + HEADER_SIZE};
    return (finding){end, MEMBER_DEFLATE,
                     .hint = header[EXTRA_FLAGS_AT] == USED_SMALLEST  ? HINT_SMALLEST
                             : header[EXTRA_FLAGS_AT] == USED_FASTEST ? HINT_FASTEST
                                                                      : HINT_USUAL,
                     .joins = true, .may_go_on = true};
}
