#include "formats/keys/key_text.h"

#include "formats/base/buffer.h"

/* Besides spaces and tabs: what comes along when a key is pasted from a web page
 * or files are joined: a no-break space, a zero-width space, a byte-order mark. */
static const char *const blanks[] = {" ", "\t", "\xC2\xA0", "\xE2\x80\x8B", "\xEF\xBB\xBF"};

static span trimmed(span text)
{
    for (size_t i = 0; i < COUNT_OF(blanks);) {
        const size_t size = strlen(blanks[i]);
        const size_t before = text.size;
        if (text.size >= size && memcmp(text.data, blanks[i], size) == 0)
            text = (span){text.data + size, text.size - size};
        if (text.size >= size && memcmp(text.data + text.size - size, blanks[i], size) == 0)
            text.size -= size;
        i = text.size < before ? 0 : i + 1;
    }
    return text;
}

static span take_line(span *rest)
{
    size_t length = 0;
    while (length < rest->size && rest->data[length] != '\n' && rest->data[length] != '\r')
        length++;
    const span line = {rest->data, length};
    length += rest->size - length >= 2 && memcmp(rest->data + length, "\r\n", 2) == 0;
    length += length < rest->size;
    *rest = (span){rest->data + length, rest->size - length};
    return line;
}

bool key_lines_next(key_lines *lines, span *line)
{
    while (lines->rest.size > 0) {
        lines->number++;
        *line = trimmed(take_line(&lines->rest));
        if (line->size > 0 && line->data[0] != '#')
            return true;
    }
    return false;
}

bool text_begins(span text, const char *prefix)
{
    for (size_t i = 0; prefix[i] != '\0'; i++) {
        if (i == text.size || ascii_lower(text.data[i]) != (uint8_t)prefix[i])
            return false;
    }
    return true;
}
