#include "formats/tar/acl.h"

#include "formats/base/linux_acl.h"
#include "formats/base/span_text.h"

static bool append_entry(buffer *to, span tag, span qualifier, span rest, failure *why)
{
    return (to->size == 0 || buffer_append(to, ",", 1, why)) &&
           buffer_append(to, tag.data, tag.size, why) && buffer_append(to, ":", 1, why) &&
           buffer_append(to, qualifier.data, qualifier.size, why) &&
           buffer_append(to, ":", 1, why) && buffer_append(to, rest.data, rest.size, why);
}

static span trimmed(span text)
{
    while (take_prefix(&text, " ") || take_prefix(&text, "\t"))
        continue;
    return without_trailing(without_trailing(text, '\t'), ' ');
}

/* Solaris gives "mask" and "other" no qualifier, not even an empty one. */
static bool append_text_entry(span text, buffer *to, buffer *defaults, failure *why)
{
    const bool is_default = take_prefix(&text, "default:") || take_prefix(&text, "default");
    const span tag = take_until(&text, ':');
    if (tag.size == 0)
        return true;
    const bool has_qualifier = text.size > 0 && memchr(text.data, ':', text.size) != NULL;
    const span qualifier = has_qualifier ? take_until(&text, ':') : span_of_text("");
    return append_entry(is_default ? defaults : to, tag, qualifier, text, why);
}

bool tar_acl_from_text(span text, buffer *to, buffer *defaults, failure *why)
{
    for (span lines = take_until(&text, '\0'); lines.size > 0;) {
        span line = take_until(&lines, '\n');
        for (span entries = take_until(&line, '#'); entries.size > 0;) {
            if (!append_text_entry(trimmed(take_until(&entries, ',')), to, defaults, why))
                return false;
        }
    }
    return true;
}

bool tar_acl_from_attribute(span value, buffer *to, failure *why)
{
    if (linux_acl_to_text(value, NULL, NULL, to, why))
        return true;
    to->size = 0;
    return why->kind == FAILURE_UNSUPPORTED;
}
