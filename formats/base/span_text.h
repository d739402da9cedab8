/* Takes apart text that has a length and no closing NUL, as text in archives' headers does. */
#ifndef PLEAT_FORMATS_BASE_SPAN_TEXT_H
#define PLEAT_FORMATS_BASE_SPAN_TEXT_H

#include "formats/base/wire.h"

static inline bool take_prefix(span *from, const char *prefix)
{
    span taken;
    return span_has_at(*from, 0, prefix) && take_span(from, strlen(prefix), &taken);
}

/* Takes the bytes before the first `separator`, which is dropped; or all if there is none. */
static inline span take_until(span *from, char separator)
{
    const uint8_t *found = from->size > 0 ? memchr(from->data, separator, from->size) : NULL;
    const span taken = {from->data, found != NULL ? (size_t)(found - from->data) : from->size};
    *from = found != NULL ? (span){found + 1, from->size - taken.size - 1} : (span){from->data, 0};
    return taken;
}

static inline span without_trailing(span bytes, char unwanted)
{
    while (bytes.size > 0 && bytes.data[bytes.size - 1] == (uint8_t)unwanted)
        bytes.size--;
    return bytes;
}

static inline size_t count_leading_zeros(span bytes)
{
    size_t count = 0;
    while (count < bytes.size && bytes.data[count] == 0)
        count++;
    return count;
}

/* Takes decimal digits. Fails if there are none, or the number is over INT64_MAX. */
static inline bool take_decimal(span *from, uint64_t *value)
{
    size_t count = 0;
    for (*value = 0; count < from->size && from->data[count] >= '0' && from->data[count] <= '9';
         count++) {
        const unsigned digit = from->data[count] - (unsigned)'0';
        if (*value > ((uint64_t)INT64_MAX - digit) / 10)
            return false;
        *value = 10 * *value + digit;
    }
    span digits;
    return count > 0 && take_span(from, count, &digits);
}

static inline bool parse_decimal(span text, uint64_t *value)
{
    return take_decimal(&text, value) && text.size == 0;
}

#endif
