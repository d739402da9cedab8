#include "formats/tar/attributes.h"

#include "formats/base/span_text.h"
#include "formats/tar/acl.h"

#include <ctype.h>
#include <sodium/utils.h>
#include <stdlib.h>

#define STAR_PREFIX "SCHILY.xattr."           /* the value is raw */
#define LIBARCHIVE_PREFIX "LIBARCHIVE.xattr." /* the value is in base64 */
#define RED_HAT_PREFIX "RHT."
#define RED_HAT_SELINUX RED_HAT_PREFIX "security.selinux"

/* Linux lists at most 64 KiB of names for a file, and libarchive writes two records for each. */
enum { MAX_ATTRIBUTE_RECORDS = 1 << 16 };

/* The high digits of the octal number that begins a Solaris ACL give its kind. */
#define SOLARIS_POSIX_ACL "1"

typedef enum acl_kind { ACCESS_ACL, DEFAULT_ACL, ACL_KINDS } acl_kind;

static const char *const linux_acl_names[ACL_KINDS] = {"system.posix_acl_access",
                                                       "system.posix_acl_default"};

typedef struct record_survey {
    size_t attribute_count;
    bool is_from_libarchive;
} record_survey;

static record_survey survey_records(span records)
{
    record_survey found = {0};
    for (pax_record record; pax_take_record(&records, &record);) {
        const bool is_libarchive = take_prefix(&record.keyword, LIBARCHIVE_PREFIX);
        found.is_from_libarchive |= is_libarchive;
        found.attribute_count += is_libarchive || span_is(record.keyword, RED_HAT_SELINUX) ||
                                 take_prefix(&record.keyword, STAR_PREFIX);
    }
    return found;
}

/* The byte that a leading "%XX" stands for, or 0. */
static char escaped_byte(span text)
{
    if (text.size < 3 || text.data[0] != '%' || !isxdigit(text.data[1]) || !isxdigit(text.data[2]))
        return 0;
    const char digits[] = {(char)text.data[1], (char)text.data[2], '\0'};
    return (char)strtoul(digits, NULL, 16);
}

/* libarchive escapes every unusual byte of a name, and GNU tar only '%' and '='. */
static const char *decode_name(span text, bool is_from_libarchive, arena *pool, failure *why)
{
    char *name = arena_take(pool, text.size + 1, why);
    if (name == NULL)
        return NULL;
    char *to = name;
    for (span taken; text.size > 0; to++) {
        const char byte = escaped_byte(text);
        const bool is_escape = is_from_libarchive ? byte != 0 : byte == '%' || byte == '=';
        *to = (char)(is_escape ? byte : text.data[0]);
        take_span(&text, is_escape ? 3 : 1, &taken);
    }
    *to = '\0';
    return name;
}

static bool decode_base64(span *value, arena *pool, failure *why)
{
    const span text = without_trailing(*value, '=');
    uint8_t *bytes = arena_take(pool, text.size + 1, why);
    if (bytes == NULL)
        return false;
    value->data = bytes;
    return sodium_base642bin(bytes, text.size, (const char *)text.data, text.size, NULL,
                             &value->size, NULL, sodium_base64_VARIANT_ORIGINAL_NO_PADDING) == 0 ||
           fail(why, FAILURE_DAMAGED, "an extended attribute is malformed");
}

/* An attribute, and which record gave it: of two with one name, the later counts. */
typedef struct numbered_attribute {
    attribute attribute;
    size_t number;
} numbered_attribute;

static int by_name_then_latest(const void *left, const void *right)
{
    const numbered_attribute *a = left;
    const numbered_attribute *b = right;
    const int order = strcmp(a->attribute.name, b->attribute.name);
    return order != 0 ? order : (a->number < b->number) - (a->number > b->number);
}

static bool decode_records(span records, record_survey survey, numbered_attribute *into,
                           arena *pool, failure *why)
{
    size_t count = 0;
    for (pax_record record; pax_take_record(&records, &record);) {
        const bool is_base64 = take_prefix(&record.keyword, LIBARCHIVE_PREFIX);
        const char *prefix =
            span_is(record.keyword, RED_HAT_SELINUX) ? RED_HAT_PREFIX : STAR_PREFIX;
        if (!is_base64 && !take_prefix(&record.keyword, prefix))
            continue;
        const char *name = decode_name(record.keyword, survey.is_from_libarchive, pool, why);
        if (name == NULL || (is_base64 && !decode_base64(&record.value, pool, why)))
            return false;
        into[count] = (numbered_attribute){{name, record.value}, count};
        count++;
    }
    return true;
}

/* ACL_KINDS if the attribute is no ACL. */
static acl_kind acl_kind_of(const char *attribute_name)
{
    acl_kind kind = 0;
    while (kind < ACL_KINDS && strcmp(attribute_name, linux_acl_names[kind]) != 0)
        kind++;
    return kind;
}

/* An ACL that was stored as an attribute goes to `acls`, unless that has it as text already. */
static bool read_attribute_records(span records, metadata *into, buffer acls[ACL_KINDS],
                                   arena *pool, failure *why)
{
    const record_survey survey = survey_records(records);
    const size_t count = survey.attribute_count;
    if (count == 0)
        return true;
    if (count > MAX_ATTRIBUTE_RECORDS)
        return fail(why, FAILURE_UNSUPPORTED, "it has over %d extended attributes",
                    MAX_ATTRIBUTE_RECORDS);
    numbered_attribute *all = arena_take(pool, count * sizeof *all, why);
    attribute *kept = arena_take(pool, count * sizeof *kept, why);
    if (all == NULL || kept == NULL || !decode_records(records, survey, all, pool, why))
        return false;
    qsort(all, count, sizeof *all, by_name_then_latest);
    into->attributes = kept;
    for (size_t i = 0; i < count; i++) {
        const attribute *each = &all[i].attribute;
        if (i > 0 && strcmp(each->name, all[i - 1].attribute.name) == 0)
            continue;
        const acl_kind kind = acl_kind_of(each->name);
        if (kind == ACL_KINDS)
            kept[into->attribute_count++] = *each;
        else if (acls[kind].size == 0 && !tar_acl_from_attribute(each->value, &acls[kind], why))
            return false;
    }
    return true;
}

static bool read_solaris_acl(span body, buffer acls[ACL_KINDS], failure *why)
{
    span kind_and_count = take_until(&body, '\0');
    while (take_prefix(&kind_and_count, "0"))
        continue;
    return !take_prefix(&kind_and_count, SOLARIS_POSIX_ACL) ||
           tar_acl_from_text(body, &acls[ACCESS_ACL], &acls[DEFAULT_ACL], why);
}

static bool keep_acl(const buffer *acl, const char **into, arena *pool, failure *why)
{
    if (acl->size > 0)
        *into = arena_text(pool, (const char *)acl->data, acl->size, why);
    return acl->size == 0 || *into != NULL;
}

bool tar_read_attributes(const pax_values *from, span solaris_acl, metadata *into, arena *pool,
                         failure *why)
{
    if (from->records.size == 0 && solaris_acl.size == 0)
        return true;
    buffer acls[ACL_KINDS] = {0};
    buffer *defaults = &acls[DEFAULT_ACL];
    const bool ok = read_solaris_acl(solaris_acl, acls, why) &&
                    tar_acl_from_text(from->of[PAX_ACCESS_ACL], &acls[ACCESS_ACL], defaults, why) &&
                    tar_acl_from_text(from->of[PAX_DEFAULT_ACL], defaults, defaults, why) &&
                    read_attribute_records(from->records, into, acls, pool, why) &&
                    keep_acl(&acls[ACCESS_ACL], &into->access_acl, pool, why) &&
                    keep_acl(defaults, &into->default_acl, pool, why);
    buffer_free(&acls[ACCESS_ACL]);
    buffer_free(defaults);
    return ok;
}

static bool append_attribute(buffer *records, const attribute *each, buffer *keyword, failure *why)
{
    keyword->size = 0;
    bool ok = buffer_append(keyword, STAR_PREFIX, strlen(STAR_PREFIX), why);
    for (const char *at = each->name; ok && *at != '\0'; at++) {
        const char *escape = *at == '%' ? "%25" : *at == '=' ? "%3D" : NULL;
        ok = escape != NULL ? buffer_append(keyword, escape, strlen(escape), why)
                            : buffer_append(keyword, at, 1, why);
    }
    return ok && pax_append_record(records, span_of_buffer(keyword), each->value, why);
}

static bool append_acl(buffer *records, pax_key key, const char *acl, buffer *text, failure *why)
{
    text->size = 0;
    return acl == NULL || (tar_acl_from_text(span_of_text(acl), text, text, why) &&
                           pax_append_text(records, key, span_of_buffer(text), why));
}

bool tar_append_attributes(buffer *records, const metadata *from, failure *why)
{
    buffer scratch = {0};
    bool ok = append_acl(records, PAX_ACCESS_ACL, from->access_acl, &scratch, why) &&
              append_acl(records, PAX_DEFAULT_ACL, from->default_acl, &scratch, why);
    for (size_t i = 0; ok && i < from->attribute_count; i++)
        ok = append_attribute(records, &from->attributes[i], &scratch, why);
    buffer_free(&scratch);
    return ok;
}
