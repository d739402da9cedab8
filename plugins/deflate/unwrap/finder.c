/* What the finders share. */
#include "plugins/deflate/unwrap/finder.h"

bool is_known_kind(const uint8_t *head, size_t size)
{
    static const char *const magics[] = {
        "\xFF\xD8\xFF", "PK\3\4", "\x1F\x8B\x08", "%PDF", "\x89PNG", "RIFF", "%!"};
    for (size_t i = 0; i < sizeof magics / sizeof *magics; i++) {
        if (begins_with(head, size, magics[i]))
            return true;
    }
    return false;
}

bool find_text(file_view view, const char *text, size_t *at)
{
    const size_t length = strlen(text);
    const size_t limit = view.size < SEARCH_LIMIT ? view.size : SEARCH_LIMIT;
    const size_t end = view.size - limit < length - 1 ? view.size : limit + length - 1;
    const uint8_t *found = memmem(view.bytes + *at, end - *at, text, length);
    *at = found != NULL ? (size_t)(found - view.bytes) : limit;
    return found != NULL;
}

bool is_zlib_header(const uint8_t *bytes)
{
    enum { METHOD_AND_TOP_BIT = 0x8F, METHOD_DEFLATE = 8, HAS_DICTIONARY = 0x20, CHECK = 31 };
    return (bytes[0] & METHOD_AND_TOP_BIT) == METHOD_DEFLATE && !(bytes[1] & HAS_DICTIONARY) &&
           load_be16(bytes) % CHECK == 0;
}

finding finding_after_zlib_header(file_view view, size_t at)
{
    enum { LEVEL_SHIFT = 6 };
    static const encoder_hint hints[] = {HINT_FASTEST, HINT_FAST, HINT_USUAL, HINT_SMALLEST};
    return (finding){at + ZLIB_HEADER_SIZE, MEMBER_DEFLATE,
                     .hint = hints[view.bytes[at + 1] >> LEVEL_SHIFT]};
}
