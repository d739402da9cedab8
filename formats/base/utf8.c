#include "formats/base/utf8.h"

#include <errno.h>
#include <string.h>
#include <strings.h>

size_t utf8_decode(const char *text, size_t length, uint32_t *code_point)
{
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const uint8_t lead = (uint8_t)text[0];
    *code_point = lead;
    if (lead < 0x80)
        return 1;
    const size_t size = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    if (lead < 0xC0 || lead > 0xF4 || size > length)
        return 0;
    uint32_t value = lead & (0x7FU >> size);
    for (size_t i = 1; i < size; i++) {
        if ((text[i] & 0xC0) != 0x80)
            return 0;
        value = value << 6 | (text[i] & 0x3F);
    }
    if (value < smallest[size] || value > 0x10FFFF || (value >= 0xD800 && value <= 0xDFFF))
        return 0;
    *code_point = value;
    return size;
}

bool utf8_is_valid(const char *text, size_t length)
{
    uint32_t ignored;
    for (size_t at = 0, size = 0; at < length; at += size) {
        size = utf8_decode(text + at, length - at, &ignored);
        if (size == 0)
            return false;
    }
    return true;
}

bool text_is_ascii(const char *text, size_t length)
{
    uint64_t seen = 0;
    size_t at = 0;
    for (; length - at >= sizeof seen; at += sizeof seen)
        seen |= get64((const uint8_t *)text + at);
    for (; at < length; at++)
        seen |= (uint8_t)text[at];
    return (seen & UINT64_C(0x8080808080808080)) == 0;
}

/* People give the standard's name for what Windows wrote. Its code pages have more characters, and
 * iconv's own Shift-JIS turns the backslash into a yen sign. */
static const char *as_windows_has_it(const char *encoding)
{
    static const char *const aliases[][2] = {
        {"shift_jis", "CP932"}, {"shift-jis", "CP932"}, {"shiftjis", "CP932"}, {"sjis", "CP932"},
        {"gb2312", "CP936"},    {"euc-kr", "CP949"},    {"euckr", "CP949"}};
    for (size_t i = 0; i < COUNT_OF(aliases); i++) {
        if (strcasecmp(encoding, aliases[i][0]) == 0)
            return aliases[i][1];
    }
    return encoding;
}

static bool open_converter(iconv_t *converter, const char *from, const char *to, failure *why)
{
    iconv_t opened = iconv_open(as_windows_has_it(to), as_windows_has_it(from));
    if ((intptr_t)opened != -1) {
        *converter = opened;
        return true;
    }
    const char *encoding = strcmp(from, "UTF-8") == 0 ? to : from;
    if (errno != EINVAL)
        return fail_errno(why, "cannot convert %s", encoding);
    return fail(why, FAILURE_UNSUPPORTED, "unknown encoding '%s' ('iconv -l' lists them)",
                encoding);
}

bool utf8_converter_open(iconv_t *converter, const char *encoding, failure *why)
{
    return open_converter(converter, encoding, "UTF-8", why);
}

bool utf8_convert(iconv_t converter, const char *text, size_t length, buffer *out, failure *why)
{
    out->size = 0;
    if (!buffer_reserve(out, 4 * length + 8, why))
        return false;
    /* iconv() leaves its input alone, but does not say so in its type. */
    union {
        const char *constant;
        char *plain;
    } from = {text};
    char *to = (char *)out->data;
    size_t room = out->capacity - 1;
    iconv(converter, NULL, NULL, NULL, NULL);
    if (iconv(converter, &from.plain, &length, &to, &room) == (size_t)-1 ||
        iconv(converter, NULL, NULL, &to, &room) == (size_t)-1)
        return fail(why, FAILURE_DAMAGED, "the text is not valid in its encoding");
    *to = '\0';
    out->size = (size_t)(to - (char *)out->data);
    return true;
}

bool text_recode(const char *from, const char *to, const char *text, size_t length, buffer *out,
                 failure *why)
{
    iconv_t converter = NULL;
    if (!open_converter(&converter, from, to, why))
        return false;
    const bool ok = utf8_convert(converter, text, length, out, why);
    iconv_close(converter);
    return ok;
}
