#include "plugins/jpeg/syntax/segments.h"

#include "plugins/common/bytes.h"

enum { LENGTH_SIZE = 2 };

static const uint8_t image_start[] = {MARKER_PREFIX, MARKER_SOI, MARKER_PREFIX};

static size_t skip_prefixes(const uint8_t *file, span rest)
{
    while (rest.start < rest.end && file[rest.start] == MARKER_PREFIX)
        rest.start++;
    return rest.start;
}

segment_status next_segment(const uint8_t *file, span *rest, segment *found)
{
    size_t at = skip_prefixes(file, *rest);
    if (at == rest->end)
        return SEGMENT_CUT_SHORT;
    if (at == rest->start)
        return SEGMENT_INVALID;
    found->marker = file[at++];
    found->body = (span){at, at};
    if (found->marker != MARKER_EOI) {
        if (rest->end - at < LENGTH_SIZE)
            return SEGMENT_CUT_SHORT;
        const size_t length = load_be16(file + at);
        if (length < LENGTH_SIZE)
            return SEGMENT_INVALID;
        if (length > rest->end - at)
            return SEGMENT_CUT_SHORT;
        found->body = (span){at + LENGTH_SIZE, at + length};
    }
    rest->start = found->body.end;
    return SEGMENT_FOUND;
}

size_t end_of_scan(const uint8_t *file, span rest)
{
    for (;;) {
        const uint8_t *prefix = memchr(file + rest.start, MARKER_PREFIX, rest.end - rest.start);
        if (prefix == NULL)
            return rest.end;
        const size_t start = (size_t)(prefix - file);
        const size_t code = skip_prefixes(file, (span){start, rest.end});
        if (code == rest.end)
            return start;
        const bool is_stuffing = code == start + 1 && file[code] == STUFFED_ZERO;
        const bool is_restart =
            file[code] >= MARKER_RST0 && file[code] < MARKER_RST0 + RESTART_MARKERS;
        if (!is_stuffing && !is_restart)
            return start;
        rest.start = code + 1;
    }
}

size_t find_image_start(const uint8_t *file, span within)
{
    const uint8_t *found =
        memmem(file + within.start, within.end - within.start, image_start, sizeof image_start);
    return found != NULL ? (size_t)(found - file) : within.end;
}

bool is_image_start(const uint8_t *file, span within)
{
    return within.end - within.start >= sizeof image_start &&
           memcmp(file + within.start, image_start, sizeof image_start) == 0;
}
