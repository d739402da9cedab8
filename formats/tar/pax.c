#include "formats/tar/pax.h"

#include "formats/base/span_text.h"
#include "formats/tar/spec.h"

#include <inttypes.h>
#include <stdio.h>

enum { NANOSECONDS_PER_SECOND = 1000000000, NUMBER_TEXT_SIZE = 40 };

static const char *const keywords[PAX_KEYS] = {
    [PAX_MTIME] = "mtime",
    [PAX_UID] = "uid",
    [PAX_GID] = "gid",
    [PAX_UNAME] = "uname",
    [PAX_GNAME] = "gname",
    [PAX_HDRCHARSET] = "hdrcharset",
    [PAX_PATH] = "path",
    [PAX_LINKPATH] = "linkpath",
    [PAX_SIZE] = "size",
    [PAX_DEVMAJOR] = "SCHILY.devmajor",
    [PAX_DEVMINOR] = "SCHILY.devminor",
    [PAX_ACCESS_ACL] = "SCHILY.acl.access",
    [PAX_DEFAULT_ACL] = "SCHILY.acl.default",
    [PAX_SPARSE_MAJOR] = "GNU.sparse.major",
    [PAX_SPARSE_MINOR] = "GNU.sparse.minor",
    [PAX_SPARSE_NAME] = "GNU.sparse.name",
    [PAX_SPARSE_REALSIZE] = "GNU.sparse.realsize",
    [PAX_SPARSE_SIZE] = "GNU.sparse.size",
    [PAX_SPARSE_MAP] = "GNU.sparse.map",
    [PAX_STAR_REALSIZE] = "SCHILY.realsize",
    [PAX_VOLUME_FILENAME] = "GNU.volume.filename",
};

bool pax_take_record(span *from, pax_record *record)
{
    span rest = *from;
    uint64_t length; /* of the whole record, its own digits included */
    if (!take_decimal(&rest, &length) || !take_prefix(&rest, " "))
        return false;
    const size_t prefix_size = from->size - rest.size;
    span text;
    if (length <= prefix_size || !take_span(&rest, length - prefix_size - 1, &text) ||
        !take_prefix(&rest, "\n"))
        return false;
    record->value = text;
    record->keyword = take_until(&record->value, '=');
    if (record->keyword.size == 0 || record->keyword.size == text.size)
        return false;
    *from = rest;
    return true;
}

bool pax_parse(span body, pax_values *into)
{
    *into = (pax_values){0};
    span rest = body;
    for (pax_record record; pax_take_record(&rest, &record);) {
        for (pax_key key = 0; key < PAX_KEYS; key++) {
            /* Some writers count a C string's NUL as part of the value. */
            if (span_is(record.keyword, keywords[key]))
                into->of[key] = without_trailing(record.value, '\0');
        }
    }
    into->records = (span){body.data, body.size - rest.size};
    return without_trailing(rest, '\0').size == 0;
}

bool pax_parse_time(span text, int64_t *seconds, uint32_t *nanoseconds)
{
    const bool is_negative = take_prefix(&text, "-");
    uint64_t whole;
    if (!parse_decimal(take_until(&text, '.'), &whole))
        return false;
    uint32_t fraction = 0;
    uint32_t unit = NANOSECONDS_PER_SECOND;
    for (size_t i = 0; i < text.size; i++) {
        if (text.data[i] < '0' || text.data[i] > '9')
            return false;
        unit /= 10;
        fraction += unit * (text.data[i] - (unsigned)'0');
    }
    /* Nanoseconds count forwards, so -1.25 is 0.75 after second -2. */
    const bool borrows = is_negative && fraction > 0;
    *seconds = is_negative ? -(int64_t)whole - borrows : (int64_t)whole;
    *nanoseconds = borrows ? NANOSECONDS_PER_SECOND - fraction : fraction;
    return true;
}

static size_t count_digits(size_t number)
{
    size_t count = 1;
    for (; number >= 10; number /= 10)
        count++;
    return count;
}

bool pax_append_record(buffer *to, span keyword, span value, failure *why)
{
    const size_t rest = keyword.size + value.size + strlen(" =\n");
    char length[NUMBER_TEXT_SIZE];
    /* The length counts its own digits, which can make it one digit longer. */
    snprintf(length, sizeof length, "%zu ", rest + count_digits(rest + count_digits(rest)));
    return buffer_append(to, length, strlen(length), why) &&
           buffer_append(to, keyword.data, keyword.size, why) && buffer_append(to, "=", 1, why) &&
           buffer_append(to, value.data, value.size, why) && buffer_append(to, "\n", 1, why);
}

bool pax_append_text(buffer *to, pax_key key, span value, failure *why)
{
    return pax_append_record(to, span_of_text(keywords[key]), value, why);
}

bool pax_append_number(buffer *to, pax_key key, uint64_t value, failure *why)
{
    char text[NUMBER_TEXT_SIZE];
    snprintf(text, sizeof text, "%" PRIu64, value);
    return pax_append_text(to, key, span_of_text(text), why);
}

bool pax_append_mtime(buffer *to, int64_t seconds, uint32_t nanoseconds, failure *why)
{
    const bool borrows = seconds < 0 && nanoseconds > 0;
    const uint64_t whole = seconds < 0 ? -(uint64_t)seconds - borrows : (uint64_t)seconds;
    char text[NUMBER_TEXT_SIZE];
    snprintf(text, sizeof text, "%s%" PRIu64 ".%09" PRIu32, seconds < 0 ? "-" : "", whole,
             borrows ? NANOSECONDS_PER_SECOND - nanoseconds : nanoseconds);
    const span shortest = without_trailing(without_trailing(span_of_text(text), '0'), '.');
    return pax_append_text(to, PAX_MTIME, shortest, why);
}

bool pax_globals_update(pax_globals *globals, const pax_values *from, failure *why)
{
    for (pax_key key = 0; key < PAX_INHERITED_KEYS; key++) {
        const span value = from->of[key];
        if (value.data == NULL)
            continue;
        /* An empty value withdraws the earlier one. No real value is longer than an owner's name,
         * and a huge one would be read again for every entry. */
        globals->of[key].size = 0;
        if (value.size <= TAR_MAX_OWNER_NAME &&
            !buffer_append(&globals->of[key], value.data, value.size, why))
            return false;
    }
    return true;
}

void pax_globals_apply(const pax_globals *globals, pax_values *to)
{
    for (pax_key key = 0; key < PAX_INHERITED_KEYS; key++) {
        if (to->of[key].data == NULL && globals->of[key].size > 0)
            to->of[key] = span_of_buffer(&globals->of[key]);
    }
}

void pax_globals_free(pax_globals *globals)
{
    for (pax_key key = 0; key < PAX_INHERITED_KEYS; key++)
        buffer_free(&globals->of[key]);
}
