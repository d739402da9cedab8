#include "formats/sevenzip/utf16.h"

#include "formats/base/utf8.h"

enum { ESCAPE_BASE = 0xEF00, FIRST_ESCAPE = 0xEF80, LAST_ESCAPE = 0xEFFF };

/* RFC 2781, 2.1 */
enum {
    HIGH_SURROGATE = 0xD800,
    LOW_SURROGATE = 0xDC00,
    SURROGATE_BITS = 10,
    SURROGATE_MASK = 0x3FF,
    FIRST_PAIRED = 0x10000,
    REPLACEMENT_CHARACTER = 0xFFFD
};

static bool is_escape(uint32_t code)
{
    return code >= FIRST_ESCAPE && code <= LAST_ESCAPE;
}

static bool is_surrogate(uint32_t code, uint32_t half)
{
    return (code & ~(uint32_t)SURROGATE_MASK) == half;
}

uint8_t *sevenzip_put_utf16(uint8_t *to, span text)
{
    for (size_t at = 0, length; at < text.size; at += length) {
        uint32_t code = 0;
        length = utf8_decode((const char *)text.data + at, text.size - at, &code);
        if (length == 0 || is_escape(code)) {
            length = 1;
            code = ESCAPE_BASE + text.data[at];
        }
        if (code >= FIRST_PAIRED) {
            to = put16(to, (uint16_t)(HIGH_SURROGATE + ((code - FIRST_PAIRED) >> SURROGATE_BITS)));
            code = LOW_SURROGATE + (code & SURROGATE_MASK);
        }
        to = put16(to, (uint16_t)code);
    }
    return to;
}

/* RFC 3629, 3 */
static uint8_t *put_character(uint8_t *to, uint32_t code)
{
    static const uint8_t lead[] = {0x00, 0xC0, 0xE0, 0xF0};
    unsigned more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < FIRST_PAIRED ? 2 : 3;
    to = put8(to, (uint8_t)(lead[more] | code >> 6 * more));
    while (more-- > 0)
        to = put8(to, (uint8_t)(0x80 | (code >> 6 * more & 0x3F)));
    return to;
}

uint8_t *sevenzip_put_utf8(uint8_t *to, span utf16)
{
    for (span unit; take_span(&utf16, 2, &unit);) {
        uint32_t code = get16(unit.data);
        if (is_surrogate(code, HIGH_SURROGATE) && utf16.size >= 2 &&
            is_surrogate(get16(utf16.data), LOW_SURROGATE) && take_span(&utf16, 2, &unit))
            code = FIRST_PAIRED + ((code & SURROGATE_MASK) << SURROGATE_BITS) +
                   (get16(unit.data) & SURROGATE_MASK);
        else if (is_surrogate(code, HIGH_SURROGATE) || is_surrogate(code, LOW_SURROGATE))
            code = REPLACEMENT_CHARACTER;
        to = is_escape(code) ? put8(to, (uint8_t)code) : put_character(to, code);
    }
    return to;
}
