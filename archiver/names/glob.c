#include "archiver/names/glob.h"

#include "formats/base/utf8.h"

#include <ctype.h>
#include <string.h>

typedef enum alphabet { CHARACTERS, BYTES } alphabet;

static uint32_t take_character(const char **text, alphabet unit)
{
    uint32_t character = (uint8_t) * *text;
    const size_t length =
        unit == CHARACTERS && character >= 0x80 ? utf8_decode(*text, 4, &character) : 1;
    *text += length > 0 ? length : 1;
    return character;
}

static uint32_t take_literal(const char **glob, alphabet unit)
{
    *glob += (*glob)[0] == '\\' && (*glob)[1] != '\0';
    return take_character(glob, unit);
}

static bool take_named_class(const char **glob, uint32_t character, bool *is_in)
{
    static const struct {
        const char *name;
        int (*test)(int);
    } classes[] = {{"[:alnum:]", isalnum}, {"[:alpha:]", isalpha}, {"[:blank:]", isblank},
                   {"[:cntrl:]", iscntrl}, {"[:digit:]", isdigit}, {"[:graph:]", isgraph},
                   {"[:lower:]", islower}, {"[:print:]", isprint}, {"[:punct:]", ispunct},
                   {"[:space:]", isspace}, {"[:upper:]", isupper}, {"[:xdigit:]", isxdigit}};
    for (size_t i = 0; **glob == '[' && i < COUNT_OF(classes); i++) {
        if (strncmp(*glob, classes[i].name, strlen(classes[i].name)) == 0) {
            *glob += strlen(classes[i].name);
            *is_in |= character < 0x80 && classes[i].test((int)character);
            return true;
        }
    }
    return false;
}

/* Returns the glob after its ']', or NULL if it has none. */
static const char *match_set(const char *glob, uint32_t character, alphabet unit, bool *matches)
{
    const bool is_negated = *glob == '!' || *glob == '^';
    glob += is_negated;
    bool is_in = false;
    for (const char *first = glob; *glob != ']' || glob == first;) {
        if (*glob == '\0')
            return NULL;
        if (take_named_class(&glob, character, &is_in))
            continue;
        const uint32_t low = take_literal(&glob, unit);
        uint32_t high = low;
        if (glob[0] == '-' && glob[1] != ']' && glob[1] != '\0') {
            glob++;
            high = take_literal(&glob, unit);
        }
        is_in |= character == low || (character >= low && character <= high);
    }
    *matches = is_in != is_negated;
    return glob + 1;
}

/* Takes one character of the text, and one element of the glob other than a star. */
static bool match_one(const char **glob, const char **text, alphabet unit)
{
    const uint32_t character = take_character(text, unit);
    bool matches = true;
    const char *after = **glob == '[' ? match_set(*glob + 1, character, unit, &matches) : NULL;
    if (after != NULL || **glob == '?') {
        *glob = after != NULL ? after : *glob + 1;
        return matches;
    }
    return !(**glob == '[' && unit == BYTES) && take_literal(glob, unit) == character;
}

/* Only the latest star ever needs to take more, so there is one place to go back to. The text may
 * stop at a slash, and with BYTES it has to. */
static bool match(const char *glob, const char *glob_end, const char *text, alphabet unit)
{
    const char *after_star = NULL;
    const char *star_reach = NULL;
    const char stop = unit == BYTES ? '/' : '\0';
    for (;;) {
        if (glob < glob_end && *glob == '*') {
            after_star = ++glob;
            star_reach = text;
            continue;
        }
        if (glob >= glob_end && (*text == '\0' || *text == '/'))
            return true;
        if (glob < glob_end && *text != '\0' && *text != stop && match_one(&glob, &text, unit))
            continue;
        if (after_star == NULL || *star_reach == '\0' || *star_reach == stop)
            return false;
        take_character(&star_reach, unit);
        glob = after_star;
        text = star_reach;
    }
}

bool glob_has_wildcards(const char *glob)
{
    return strpbrk(glob, "*?[\\") != NULL;
}

static bool match_start(const char *glob, const char *name)
{
    const char *end = glob + strlen(glob);
    while (end > glob && end[-1] == '/')
        end--;
    /* A leading "**" and slash also stand for no folder at all. */
    if (strncmp(glob, "**/", 3) == 0 && end > glob + 3 && match(glob + 3, end, name, CHARACTERS))
        return true;
    return end > glob && match(glob, end, name, CHARACTERS);
}

static const char *next_level(const char *path)
{
    const char *slash = strchr(path, '/');
    return slash != NULL ? slash + 1 : NULL;
}

static bool match_any_level(const char *glob, const char *name)
{
    if (glob[0] == '/' || strncmp(glob, "./", 2) == 0)
        return match_start(next_level(glob), name);
    for (; name != NULL; name = glob[0] == '*' ? NULL : next_level(name)) {
        if (match_start(glob, name))
            return true;
    }
    return false;
}

/* The texts are also tried as they stand, so that "cafe*" finds a decomposed "café". A set is not,
 * if it has more than ASCII, since it would take a letter and its accent for two characters. */
static bool match_spellings(bool (*matches)(const char *, const char *), const spellings *glob,
                            const spellings *name)
{
    if (matches(nfc_of(glob), nfc_of(name)))
        return true;
    return (glob->composed != NULL || name->composed != NULL) &&
           (glob->is_ascii || strchr(glob->given, '[') == NULL) &&
           matches(glob->given, name->given);
}

bool glob_matches_start(const spellings *glob, const spellings *name)
{
    return match_spellings(match_start, glob, name);
}

bool glob_matches_any_level(const char *glob, const spellings *name)
{
    spellings spelled = spellings_of(glob);
    const bool matches = match_spellings(match_any_level, &spelled, name) ||
                         strcmp(nfc_of(&spelled), nfc_of(name)) == 0;
    spellings_free(&spelled);
    return matches;
}

bool glob_matches_anywhere(const char *glob, const char *name)
{
    spellings spelled = spellings_of(name);
    const bool matches = glob_matches_any_level(glob, &spelled);
    spellings_free(&spelled);
    return matches;
}

/* Backtracks as match() does, but over whole components, with "**" as their star. */
bool glob_matches_path(const char *glob, const char *path)
{
    const char *after_star = NULL;
    const char *star_reach = NULL;
    while (glob != NULL || path != NULL) {
        const size_t length = glob != NULL ? strcspn(glob, "/") : 0;
        if (path != NULL && length >= 2 && strspn(glob, "*") == length) {
            if (glob[length] == '\0')
                return true;
            glob = after_star = next_level(glob);
            star_reach = path;
        } else if (glob != NULL && path != NULL && match(glob, glob + length, path, BYTES)) {
            glob = next_level(glob);
            path = next_level(path);
        } else if (star_reach != NULL) {
            glob = after_star;
            path = star_reach = next_level(star_reach);
        } else {
            return false;
        }
    }
    return true;
}
