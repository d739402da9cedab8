#include "archiver/names/numbers.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static bool take_digits(const char **text, uint64_t *value)
{
    const char *start = *text;
    for (*value = 0; isdigit((unsigned char)**text); ++*text) {
        if (__builtin_mul_overflow(*value, 10, value) ||
            __builtin_add_overflow(*value, (unsigned)(**text - '0'), value))
            return false;
    }
    return *text > start;
}

bool parse_count(const char *text, uint64_t *count)
{
    return take_digits(&text, count) && *text == '\0';
}

bool parse_size(const char *text, uint64_t *size)
{
    static const char units[] = "KMGT";
    if (!take_digits(&text, size))
        return false;
    const char *fraction = *text == '.' ? text + 1 : NULL;
    if (fraction != NULL)
        text = fraction + strspn(fraction, "0123456789");
    text += *text == ' ';

    const char *unit = *text != '\0' ? strchr(units, toupper((unsigned char)*text)) : NULL;
    if (unit == NULL)
        return fraction == NULL && (*text == '\0' || strcasecmp(text, "B") == 0);
    if (text[1] != '\0' && strcasecmp(text + 1, "B") != 0 && strcasecmp(text + 1, "iB") != 0)
        return false;
    const uint64_t scale = UINT64_C(1) << 10 * (unit - units + 1);
    uint64_t part = 0;
    uint64_t whole = 1;
    for (; fraction != NULL && isdigit((unsigned char)*fraction) && whole < 100000; whole *= 10)
        part = part * 10 + (uint64_t)(*fraction++ - '0');
    return !__builtin_mul_overflow(*size, scale, size) &&
           !__builtin_add_overflow(*size, part * scale / whole, size);
}

short_text spell_size(uint64_t bytes)
{
    static const char *const units[] = {"", "K", "M", "G"};
    size_t unit = 0;
    for (; bytes > 0 && bytes % 1024 == 0 && unit + 1 < sizeof units / sizeof *units; unit++)
        bytes /= 1024;
    short_text size;
    snprintf(size.text, sizeof size.text, "%" PRIu64 "%s", bytes, units[unit]);
    return size;
}

short_text format_size(uint64_t bytes)
{
    short_text size;
    double scaled = (double)bytes / 1024;
    const char *unit = "KMGTPE";
    for (; scaled >= 1000; unit++)
        scaled /= 1024;
    if (bytes < 1000)
        snprintf(size.text, sizeof size.text, "%" PRIu64 " B", bytes);
    else
        snprintf(size.text, sizeof size.text, "%.1f %ciB", scaled, *unit);
    return size;
}

short_text format_entries(uint64_t count)
{
    short_text entries;
    snprintf(entries.text, sizeof entries.text, "%" PRIu64 " entr%s", count,
             count == 1 ? "y" : "ies");
    return entries;
}
