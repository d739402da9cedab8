#include "plugins/deflate/unwrap/eexec.h"

#include "plugins/deflate/unwrap/finder.h"

#define OPENING "currentfile eexec"
#define CLOSING "cleartomark"

enum { FIRST_KEY = 55665, KEY_FACTOR = 52845, KEY_OFFSET = 22719 };
/* If the section's first bytes are all hexadecimal digits, it is not in binary. */
enum { TELLING_BYTES = 4, CLOSING_SEARCH = 64 };

static bool is_one_of(uint8_t byte, const char *set)
{
    return byte != '\0' && strchr(set, byte) != NULL;
}

/* The section may be followed by lines of zeros and a last word, in plain. */
static size_t find_end(const uint8_t *font, size_t start, size_t size)
{
    const size_t from = size - start > CLOSING_SEARCH ? size - CLOSING_SEARCH : start;
    const uint8_t *closing = memmem(font + from, size - from, CLOSING, strlen(CLOSING));
    size_t end = closing != NULL ? (size_t)(closing - font) : size;
    while (end > start && is_one_of(font[end - 1], "0\r\n"))
        end--;
    return end;
}

eexec_section eexec_find(const uint8_t *font, size_t size)
{
    if (!begins_with(font, size, "%!PS-AdobeFont") && !begins_with(font, size, "%!FontType1"))
        return (eexec_section){0};
    const uint8_t *opening = memmem(font, size, OPENING, strlen(OPENING));
    size_t start = opening != NULL ? (size_t)(opening - font) + strlen(OPENING) : size;
    while (start < size && is_one_of(font[start], " \t\r\n"))
        start++;
    for (size_t at = start; at < size && at < start + TELLING_BYTES; at++) {
        if (!is_one_of(font[at], "0123456789ABCDEFabcdef"))
            return (eexec_section){start, find_end(font, start, size) - start};
    }
    return (eexec_section){0};
}

static uint32_t next_key(uint32_t key, uint8_t encrypted)
{
    return (key + encrypted) * KEY_FACTOR + KEY_OFFSET;
}

void eexec_decrypt(uint8_t *bytes, size_t size)
{
    uint32_t key = FIRST_KEY;
    for (size_t i = 0; i < size; i++) {
        const uint8_t encrypted = bytes[i];
        bytes[i] = (uint8_t)(encrypted ^ key >> 8);
        key = next_key(key, encrypted);
    }
}

void eexec_encrypt(uint8_t *bytes, size_t size)
{
    uint32_t key = FIRST_KEY;
    for (size_t i = 0; i < size; i++) {
        bytes[i] ^= (uint8_t)(key >> 8);
        key = next_key(key, bytes[i]);
    }
}
