#include "archiver/codecs/method/preferences.h"

#include "archiver/codecs/method/specialists.h"
#include "archiver/codecs/method/text.h"

/* The first byte of a preference. Its text and a NUL follow. */
enum { TAG_WITH = '+', TAG_WITHOUT = '-', TAG_RULE = '=' };

/* Takes the next preference off `rest`; or returns NULL. */
static const char *take_preference(span *rest)
{
    const uint8_t *end = rest->size > 0 ? memchr(rest->data, '\0', rest->size) : NULL;
    span taken = {0};
    if (end != NULL)
        take_span(rest, (size_t)(end + 1 - rest->data), &taken);
    return (const char *)taken.data;
}

static size_t glob_length(const char *rule)
{
    const char *equals = rule_find_separator(rule);
    return equals != NULL ? (size_t)(equals - rule) : strlen(rule);
}

static bool is_overridden(const char *old, const method_request *request)
{
    if (old[0] == TAG_WITH || old[0] == TAG_WITHOUT)
        return text_list_has(old[0] == TAG_WITH ? request->without : request->with, old + 1);
    FOR_EACH (rule, &request->rules) {
        const size_t length = glob_length(*rule);
        if (old[0] == TAG_RULE && glob_length(old + 1) == length &&
            strncmp(old + 1, *rule, length) == 0)
            return true;
    }
    return false;
}

static bool has_preference(span all, char tag, const char *text)
{
    for (const char *each; (each = take_preference(&all)) != NULL;) {
        if (each[0] == tag && strcmp(each + 1, text) == 0)
            return true;
    }
    return false;
}

/* A plugin that has since been removed can still be switched off. */
bool preferences_check(span remembers, const method_request *request, registry *codecs,
                       failure *why)
{
    FOR_EACH (name, &request->with) {
        if (text_list_has(request->without, *name))
            return fail(why, FAILURE_REFUSED, "the archive cannot be both with and without %s",
                        *name);
        if (!specialist_check_name(codecs, *name, why))
            return false;
    }
    FOR_EACH (name, &request->without) {
        if (!has_preference(remembers, TAG_WITH, *name) &&
            !has_preference(remembers, TAG_WITHOUT, *name) &&
            !specialist_check_name(codecs, *name, why))
            return false;
    }
    return true;
}

static bool append_all(buffer *bytes, char tag, text_list texts, failure *why)
{
    FOR_EACH (text, &texts) {
        const char *equals = tag == TAG_RULE ? rule_find_separator(*text) : NULL;
        if ((equals == NULL || equals[1] != '\0') &&
            !has_preference(span_of_buffer(bytes), tag, *text) &&
            !(buffer_append(bytes, &tag, 1, why) &&
              buffer_append(bytes, *text, strlen(*text) + 1, why)))
            return false;
    }
    return true;
}

static bool can_follow(const char *preference, registry *codecs, failure *why)
{
    if (preference[0] != TAG_RULE)
        return preference[0] != TAG_WITH || specialist_check_name(codecs, preference + 1, why);
    const char *rule = preference + 1;
    const method_request alone = {
        .name = store_codec.name, .level = LEVEL_UNSET, .rules = {&rule, 1}};
    method_plan plan;
    const bool ok = method_plan_build(&plan, codecs, &alone, why);
    method_plan_free(&plan);
    return ok;
}

/* The first `own_size` bytes are the request's own rules, whose faults are errors when the plan is
 * built.
 */
static bool fill_lists(preferences *self, size_t own_size, registry *codecs, report *log,
                       failure *why)
{
    span rest = span_of_buffer(&self->bytes);
    for (const char *each; (each = take_preference(&rest)) != NULL;) {
        text_list *list = each[0] == TAG_WITH      ? &self->with
                          : each[0] == TAG_WITHOUT ? &self->without
                          : each[0] == TAG_RULE    ? &self->rules
                                                   : NULL;
        if (self->bytes.size - rest.size <= own_size || can_follow(each, codecs, why)) {
            if (list != NULL && !text_list_add(list, each + 1, why))
                return false;
        } else if (why->kind == FAILURE_NO_MEMORY) {
            return false;
        } else if (log != NULL) {
            report_warning(log, "it remembers '%s', which this update goes without: %s", each + 1,
                           why->text);
        }
    }
    return true;
}

/* New rules come first, since the first that matches counts. */
bool preferences_merge(preferences *self, span remembers, method_request *request, registry *codecs,
                       report *log, failure *why)
{
    buffer *bytes = &self->bytes;
    if (!append_all(bytes, TAG_RULE, request->rules, why))
        return false;
    const size_t own_size = bytes->size;
    for (const char *old; (old = take_preference(&remembers)) != NULL;) {
        if (!is_overridden(old, request) && !buffer_append(bytes, old, strlen(old) + 1, why))
            return false;
    }
    if (!append_all(bytes, TAG_WITH, request->with, why) ||
        !append_all(bytes, TAG_WITHOUT, request->without, why) ||
        !fill_lists(self, own_size, codecs, log, why))
        return false;
    request->with = self->with;
    request->without = self->without;
    request->rules = self->rules;
    return true;
}

void preferences_free(preferences *self)
{
    buffer_free(&self->bytes);
    array_free(&self->with);
    array_free(&self->without);
    array_free(&self->rules);
}
