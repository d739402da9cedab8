#include "archiver/fs/acl.h"

#include "archiver/names/numbers.h"
#include "formats/base/linux_acl.h"

#include <linux/posix_acl.h>
#include <linux/posix_acl_xattr.h>
#include <stdlib.h>
#include <sys/stat.h>

enum { MAX_FIELDS = 4 };
#define NO_ID UINT32_MAX

typedef struct acl_entry {
    uint16_t tag;
    uint16_t permissions;
    uint32_t id;
} acl_entry;

static owner_kind owner_kind_of(uint16_t tag)
{
    return tag == ACL_USER ? OWNER_USER : OWNER_GROUP;
}

static const char *name_of(void *owners, uint16_t tag, uint32_t id)
{
    return owner_name_of(owners, owner_kind_of(tag), id);
}

bool acl_to_text(span value, owner_cache *owners, buffer *text, failure *why)
{
    return linux_acl_to_text(value, name_of, owners, text, why);
}

static bool parse_permissions(const char *text, uint16_t *permissions)
{
    *permissions = (strchr(text, 'r') != NULL ? ACL_READ : 0) |
                   (strchr(text, 'w') != NULL ? ACL_WRITE : 0) |
                   (strchr(text, 'x') != NULL ? ACL_EXECUTE : 0);
    return *text != '\0' && text[strspn(text, "rwx-")] == '\0';
}

static bool parse_id(const char *text, uint32_t *id)
{
    uint64_t number;
    if (text == NULL || !parse_count(text, &number) || number >= NO_ID)
        return false;
    *id = (uint32_t)number;
    return true;
}

/* libacl writes a space or a separator in a name as a backslash and three octal digits. */
static void unescape(char *name)
{
    char *to = name;
    for (const char *from = name; *from != '\0'; to++) {
        const bool is_escape = from[0] == '\\' && strspn(from + 1, "01234567") >= 3;
        *to = *from;
        if (is_escape)
            *to = (char)((from[1] - '0') << 6 | (from[2] - '0') << 3 | (from[3] - '0'));
        from += is_escape ? 4 : 1;
    }
    *to = '\0';
}

/* Cuts the line at its colons, and drops a comment and the blanks around each field. */
static size_t split_fields(char *line, char *fields[MAX_FIELDS])
{
    line[strcspn(line, "#")] = '\0';
    size_t count = 0;
    for (char *field; count < MAX_FIELDS && (field = strsep(&line, ":")) != NULL;) {
        field += strspn(field, " \t");
        for (char *end = strchr(field, '\0'); end > field && strchr(" \t", end[-1]) != NULL;)
            *--end = '\0';
        fields[count++] = field;
    }
    return count;
}

static bool parse_entry(char *const fields[MAX_FIELDS], size_t count, owner_cache *owners,
                        acl_entry *item, failure *why)
{
    const acl_class *class = NULL;
    for (size_t i = 0; i < COUNT_OF(acl_classes); i++) {
        const char *word = acl_classes[i].word;
        if (strcmp(fields[0], word) == 0 || (fields[0][0] == word[0] && fields[0][1] == '\0'))
            class = &acl_classes[i];
    }
    /* Solaris writes "mask:r--" and "other:r--", without the empty field. */
    const bool has_name = count > 2 && fields[1][0] != '\0';
    if (class == NULL || count < 2 || (has_name && class->named_tag == 0) ||
        !parse_permissions(fields[count == 2 ? 1 : 2], &item->permissions))
        return fail(why, FAILURE_UNSUPPORTED, "the ACL has an entry that is not POSIX's");
    item->tag = has_name ? class->named_tag : class->tag;
    item->id = NO_ID;
    if (!has_name)
        return true;
    unescape(fields[1]);
    return parse_id(fields[1], &item->id) ||
           owner_id_of(owners, owner_kind_of(item->tag), fields[1], &item->id) ||
           parse_id(fields[3], &item->id) ||
           fail(why, FAILURE_UNSUPPORTED, "the ACL names the %s %s, who is unknown here",
                class->word, fields[1]);
}

static bool append_entry(buffer *value, acl_entry item, failure *why)
{
    uint8_t bytes[ACL_ENTRY_SIZE];
    put32(put16(put16(bytes, item.tag), item.permissions), item.id);
    return buffer_append(value, bytes, sizeof bytes, why);
}

/* An ACL that names anybody needs a mask. One that is missing is made to take nothing away. */
static bool supply_mask(buffer *value, failure *why)
{
    unsigned tags = 0;
    acl_entry mask = {ACL_MASK, 0, NO_ID};
    for (size_t at = ACL_HEADER_SIZE; at < value->size; at += ACL_ENTRY_SIZE) {
        const uint16_t tag = get16(value->data + at);
        tags |= tag;
        if (acl_tag_is_named(tag) || tag == ACL_GROUP_OBJ)
            mask.permissions |= get16(value->data + at + ACL_PERMISSIONS_AT);
    }
    return (tags & ACL_MASK) || !(tags & (ACL_USER | ACL_GROUP)) || append_entry(value, mask, why);
}

/* The kernel takes entries only in the order of their tags. */
static int compare_entries(const void *left, const void *right)
{
    const uint64_t a = (uint64_t)get16(left) << 32 | get32((const uint8_t *)left + ACL_ID_AT);
    const uint64_t b = (uint64_t)get16(right) << 32 | get32((const uint8_t *)right + ACL_ID_AT);
    return order_of(a, b);
}

/* Takes the first entry off the text, and splits it. False if it is too long for `line`. */
static bool take_entry(const char **text, char line[ACL_MAX_ENTRY_TEXT], char *fields[MAX_FIELDS],
                       size_t *count)
{
    const size_t length = strcspn(*text, ",\n");
    if (length >= ACL_MAX_ENTRY_TEXT)
        return false;
    *(char *)mempcpy(line, *text, length) = '\0';
    *text += length + ((*text)[length] != '\0');
    *count = split_fields(line, fields);
    return true;
}

mode_t acl_narrow_mode(const char *text, mode_t mode)
{
    char line[ACL_MAX_ENTRY_TEXT];
    char *fields[MAX_FIELDS] = {line};
    acl_entry item;
    failure ignored;
    for (size_t count; *text != '\0' && take_entry(&text, line, fields, &count);) {
        const bool has_name = count > 2 && fields[1][0] != '\0';
        if (!has_name && parse_entry(fields, count, NULL, &item, &ignored) &&
            item.tag == ACL_GROUP_OBJ)
            return mode & (~(mode_t)S_IRWXG | (mode_t)item.permissions << 3);
    }
    return mode;
}

bool acl_from_text(const char *text, owner_cache *owners, buffer *value, failure *why)
{
    uint8_t header[ACL_HEADER_SIZE];
    put32(header, POSIX_ACL_XATTR_VERSION);
    value->size = 0;
    if (!buffer_append(value, header, sizeof header, why))
        return false;
    while (*text != '\0') {
        char line[ACL_MAX_ENTRY_TEXT];
        char *fields[MAX_FIELDS] = {line};
        size_t count;
        if (!take_entry(&text, line, fields, &count))
            return fail(why, FAILURE_UNSUPPORTED, "the ACL has an entry that is too long");
        if (count == 1 && fields[0][0] == '\0')
            continue;
        acl_entry item;
        if (!parse_entry(fields, count, owners, &item, why) || !append_entry(value, item, why))
            return false;
    }
    if (!supply_mask(value, why))
        return false;
    qsort(value->data + ACL_HEADER_SIZE, (value->size - ACL_HEADER_SIZE) / ACL_ENTRY_SIZE,
          ACL_ENTRY_SIZE, compare_entries);
    return true;
}
