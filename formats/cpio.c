#include "formats/cpio.h"

#include <stdlib.h>

/* cpio(5). Each form's header is followed by the name, whose length counts its NUL. */
enum { MAGIC_SIZE = 6, BINARY_MAGIC = 070707, BINARY_SIZE = 26, BINARY_NAME_LENGTH = 20 };

typedef struct text_form {
    const char *magic;
    const char *digits;
    size_t size;
    size_t name_length_at;
    size_t name_length_size;
} text_form;

static const text_form text_forms[] = {
    {"070701", "0123456789abcdef", 110, 94, 8},
    {"070702", "0123456789abcdef", 110, 94, 8},
    {"070707", "01234567", 76, 59, 6},
};

/* A name that reaches beyond `bytes` is judged by the part that is there. */
static bool has_name(span bytes, size_t header_size, size_t length)
{
    const size_t present = bytes.size - header_size;
    const uint8_t *end = memchr(bytes.data + header_size, '\0', present);
    return length > 1 && (end != NULL ? (size_t)(end - bytes.data) < header_size + length &&
                                            end > bytes.data + header_size
                                      : length > present);
}

static bool is_text_header(span bytes, const text_form *form)
{
    if (bytes.size < form->size || memcmp(bytes.data, form->magic, MAGIC_SIZE) != 0)
        return false;
    size_t name_length = 0;
    for (size_t at = MAGIC_SIZE; at < form->size; at++) {
        const uint8_t byte = bytes.data[at];
        const char *digit =
            strchr(form->digits, byte >= 'A' && byte <= 'F' ? byte + 'a' - 'A' : byte);
        if (digit == NULL || byte == '\0')
            return false;
        if (at - form->name_length_at < form->name_length_size)
            name_length = name_length * strlen(form->digits) + (size_t)(digit - form->digits);
    }
    return name_length <= UINT16_MAX && has_name(bytes, form->size, name_length);
}

bool cpio_find_sum(span header, uint32_t *sum)
{
    enum { SUM_AT = 102, SUM_DIGITS = 8, HEX = 16 };
    if (header.size < SUM_AT + SUM_DIGITS || memcmp(header.data, "070702", MAGIC_SIZE) != 0)
        return false;
    char digits[SUM_DIGITS + 1] = "";
    memcpy(digits, header.data + SUM_AT, SUM_DIGITS);
    *sum = (uint32_t)strtoul(digits, NULL, HEX);
    return true;
}

bool cpio_is_header(span bytes)
{
    for (size_t i = 0; i < sizeof text_forms / sizeof *text_forms; i++) {
        if (is_text_header(bytes, &text_forms[i]))
            return true;
    }
    if (bytes.size < BINARY_SIZE)
        return false;
    const uint16_t magic = get16(bytes.data);
    const uint16_t length = get16(bytes.data + BINARY_NAME_LENGTH);
    const size_t name_length = magic == BINARY_MAGIC ? length : __builtin_bswap16(length);
    /* Two bytes of magic are common enough that the name has to end just where it should. */
    return (magic == BINARY_MAGIC || __builtin_bswap16(magic) == BINARY_MAGIC) &&
           has_name(bytes, BINARY_SIZE, name_length) &&
           strnlen((const char *)bytes.data + BINARY_SIZE, bytes.size - BINARY_SIZE) ==
               name_length - 1;
}
