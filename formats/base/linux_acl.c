#include "formats/base/linux_acl.h"

#include <inttypes.h>
#include <linux/posix_acl.h>
#include <linux/posix_acl_xattr.h>
#include <stdio.h>

const acl_class acl_classes[ACL_CLASS_COUNT] = {{"user", ACL_USER_OBJ, ACL_USER},
                                                {"group", ACL_GROUP_OBJ, ACL_GROUP},
                                                {"mask", ACL_MASK, 0},
                                                {"other", ACL_OTHER, 0}};

bool acl_tag_is_named(uint16_t tag)
{
    return tag == ACL_USER || tag == ACL_GROUP;
}

static bool format_entry(const uint8_t *bytes, acl_namer *namer, void *context,
                         char text[ACL_MAX_ENTRY_TEXT])
{
    const uint16_t tag = get16(bytes);
    const uint16_t permissions = get16(bytes + ACL_PERMISSIONS_AT);
    const uint32_t id = get32(bytes + ACL_ID_AT);
    const bool is_named = acl_tag_is_named(tag);
    const char *word = NULL;
    for (size_t i = 0; i < ACL_CLASS_COUNT; i++) {
        if (tag == (is_named ? acl_classes[i].named_tag : acl_classes[i].tag))
            word = acl_classes[i].word;
    }
    if (word == NULL)
        return false;
    const char rights[] = {permissions & ACL_READ ? 'r' : '-', permissions & ACL_WRITE ? 'w' : '-',
                           permissions & ACL_EXECUTE ? 'x' : '-', '\0'};
    const char *name = is_named && namer != NULL ? namer(context, tag, id) : NULL;
    if (!is_named)
        snprintf(text, ACL_MAX_ENTRY_TEXT, "%s::%s", word, rights);
    else if (name != NULL && strlen(name) <= ACL_MAX_NAME && !strpbrk(name, ":,#\\ \t\n"))
        snprintf(text, ACL_MAX_ENTRY_TEXT, "%s:%s:%s:%" PRIu32, word, name, rights, id);
    else
        snprintf(text, ACL_MAX_ENTRY_TEXT, "%s:%" PRIu32 ":%s", word, id, rights);
    return true;
}

bool linux_acl_to_text(span value, acl_namer *namer, void *context, buffer *text, failure *why)
{
    span field;
    bool is_known = take_span(&value, ACL_HEADER_SIZE, &field) &&
                    get32(field.data) == POSIX_ACL_XATTR_VERSION && value.size > 0;
    for (text->size = 0; is_known && take_span(&value, ACL_ENTRY_SIZE, &field);) {
        char line[ACL_MAX_ENTRY_TEXT] = "";
        is_known = format_entry(field.data, namer, context, line);
        if ((text->size > 0 && !buffer_append_text(text, ",", 1, why)) ||
            !buffer_append_text(text, line, strlen(line), why))
            return false;
    }
    return (is_known && value.size == 0) ||
           fail(why, FAILURE_UNSUPPORTED, "its ACL is of an unknown kind");
}
