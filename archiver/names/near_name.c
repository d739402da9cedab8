#include "archiver/names/near_name.h"

#include "formats/base/digest.h"
#include "formats/base/utf8.h"
#include "formats/base/wire.h"

#include <inttypes.h>
#include <stdio.h>

enum { TAG_LENGTH = sizeof "~01234567" - 1, MAX_SUFFIX = 16 };

/* Where the suffix begins, or the name's length. ".tar.gz" and its kin count as one. */
static size_t find_suffix(const char *name, size_t length)
{
    static const char tar[] = ".tar";
    const size_t tar_length = sizeof tar - 1;
    const char *dot = strrchr(name, '.');
    if (dot == NULL || dot == name || dot[1] == '\0')
        return length;
    size_t start = (size_t)(dot - name);
    if (start > tar_length && memcmp(dot - tar_length, tar, tar_length) == 0)
        start -= tar_length;
    return length - start <= MAX_SUFFIX ? start : length;
}

static bool is_allowed(uint32_t character, name_alphabet alphabet, bool is_in_suffix)
{
    if (alphabet == ALPHABET_PORTABLE)
        return (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z') ||
               (character >= '0' && character <= '9') || character == '-' ||
               (character == '.' && is_in_suffix);
    /* Windows takes no space at a name's end. */
    return alphabet == ALPHABET_ANY || character >= 0x80 ||
           (character >= ' ' && strchr("\"*:<>?\\|", (int)character) == NULL &&
            !(character == ' ' && is_in_suffix));
}

/* Copies whole characters while they fit into `room`, and returns the end of the copy. */
static char *copy_allowed(char *to, size_t room, const char *text, size_t length,
                          name_alphabet alphabet, bool is_suffix)
{
    for (size_t at = 0; at < length;) {
        uint32_t character;
        const size_t decoded = utf8_decode(text + at, length - at, &character);
        const size_t size = decoded > 0 ? decoded : 1;
        const bool is_kept =
            decoded > 0 ? is_allowed(character, alphabet, is_suffix) : alphabet == ALPHABET_ANY;
        const size_t written = is_kept ? size : 1;
        if (written > room)
            break;
        to = mempcpy(to, is_kept ? text + at : "_", written);
        room -= written;
        at += size;
    }
    return to;
}

void near_name(const char *name, near_rules rules, char near[NAME_MAX + 1])
{
    const size_t length = strlen(name);
    const size_t stem = find_suffix(name, length);
    const size_t suffix = length - stem;
    uint8_t digest[DIGEST_SIZE];
    digest_of((const uint8_t *)name, length, digest);
    char *end =
        copy_allowed(near, rules.limit - TAG_LENGTH - suffix, name, stem, rules.alphabet, false);
    snprintf(end, TAG_LENGTH + 1, "~%08" PRIx32, get32(digest) + rules.attempt);
    *copy_allowed(end + TAG_LENGTH, suffix, name + stem, suffix, rules.alphabet, true) = '\0';
}
