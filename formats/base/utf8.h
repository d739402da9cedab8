/* UTF-8, whatever the locale. */
#ifndef PLEAT_FORMATS_UTF8_H
#define PLEAT_FORMATS_UTF8_H

#include "formats/base/buffer.h"

#include <iconv.h>

/* The length of the character that `text` begins with, or 0 if it is malformed. */
size_t utf8_decode(const char *text, size_t length, uint32_t *code_point);
bool utf8_is_valid(const char *text, size_t length);
bool text_is_ascii(const char *text, size_t length);

static inline bool span_is_utf8(span text)
{
    return utf8_is_valid((const char *)text.data, text.size);
}

bool utf8_converter_open(iconv_t *converter, const char *encoding, failure *why);
/* Replaces the contents of `out`. Text that is not in the encoding is FAILURE_DAMAGED. */
bool utf8_convert(iconv_t converter, const char *text, size_t length, buffer *out, failure *why);

/* Opens a converter between any two encodings, and uses it once as utf8_convert() does. */
bool text_recode(const char *from, const char *to, const char *text, size_t length, buffer *out,
                 failure *why);

#endif
