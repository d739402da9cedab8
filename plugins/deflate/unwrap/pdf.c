/* PDF (ISO 32000, 7.3.8). A stream is known by its first bytes, so no dictionary is parsed. */
#include "plugins/deflate/unwrap/finder.h"

#define STREAM "stream"
#define END_STREAM "endstream"
#define JPEG_MAGIC "\xFF\xD8\xFF"

enum {
    HEADER_SEARCH = 1024,                  /* readers allow so many bytes before the header */
    END_MARGIN = sizeof "\r\n" END_STREAM, /* the end of a view may cut that in two */
    /* A stream of another kind is an inner file from this size on, so that it is stored once. */
    LARGE_STREAM = 4096
};

int recognise_pdf(pleat_file *file, const uint8_t *head, size_t head_size)
{
    (void)file;
    const char *text = (const char *)head;
    const size_t size = head_size < HEADER_SEARCH ? head_size : HEADER_SEARCH;
    size_t at = begins_with(head, size, "\xEF\xBB\xBF") ? 3 : 0;
    while (at < size && (text[at] == ' ' || text[at] == '\r' || text[at] == '\n'))
        at++;
    return begins_with(head + at, head_size - at, "%PDF-");
}

/* Takes the bytes up to the line break before the next keyword. */
static finding take_stream(finder_state *state, file_view view, finding found)
{
    const uint8_t *start = view.bytes + found.at;
    const size_t left = view.size - found.at;
    const uint8_t *end = memmem(start, left, END_STREAM, strlen(END_STREAM));
    found.may_go_on = end == NULL && !view.is_last;
    state->open_stream = found.may_go_on ? found.kind : MEMBER_NONE;
    if (end == NULL) {
        found.size = found.may_go_on && left > END_MARGIN ? left - END_MARGIN : left;
        return found;
    }
    end -= end > start && end[-1] == '\n';
    end -= end > start && end[-1] == '\r';
    found.size = (size_t)(end - start);
    if (found.kind == MEMBER_OPAQUE && found.size < LARGE_STREAM)
        found.kind = MEMBER_NONE;
    return found.size > 0 ? found : (finding){.at = found.at + 1};
}

finding find_in_pdf(finder_state *state, file_view view, size_t at)
{
    if (state->open_stream != MEMBER_NONE)
        return take_stream(state, view, (finding){at, state->open_stream, .joins = true});
    size_t keyword = at;
    if (!find_text(view, STREAM, &keyword))
        return (finding){.at = keyword};
    const size_t end = keyword + strlen(STREAM);
    size_t data = end + begins_with(view.bytes + end, view.size - end, "\r");
    data += begins_with(view.bytes + data, view.size - data, "\n");
    if (data == end || view.size - data < strlen(END_STREAM) ||
        (keyword > 0 && view.bytes[keyword - 1] == 'd'))
        return (finding){.at = end};
    if (is_zlib_header(view.bytes + data))
        return finding_after_zlib_header(view, data);
    const bool is_jpeg = begins_with(view.bytes + data, view.size - data, JPEG_MAGIC);
    return take_stream(state, view, (finding){.at = data, is_jpeg ? MEMBER_STORED : MEMBER_OPAQUE});
}
