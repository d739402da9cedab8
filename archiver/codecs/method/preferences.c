#include "archiver/codecs/method/preferences.h"

#include "archiver/codecs/method/specialists.h"
#include "archiver/codecs/method/text.h"
#include "archiver/codecs/registry/plugin_search.h"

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

static const char *method_of(const char *rule)
{
    const char *equals = rule_find_separator(rule);
    return equals != NULL ? equals + 1 : "";
}

static bool is_rule_with_glob_of(const char *preference, const char *rule)
{
    const size_t length = glob_length(rule);
    return preference[0] == TAG_RULE && glob_length(preference + 1) == length &&
           strncmp(preference + 1, rule, length) == 0;
}

static bool is_overridden(const char *old, const method_request *request)
{
    if (old[0] == TAG_WITH || old[0] == TAG_WITHOUT)
        return text_list_has(old[0] == TAG_WITH ? request->without : request->with, old + 1);
    FOR_EACH (rule, &request->rules) {
        if (is_rule_with_glob_of(old, *rule))
            return true;
    }
    return old[0] == TAG_RULE && method_text_uses(method_of(old + 1), request->without) != NULL;
}

static bool has_preference(span all, char tag, const char *text)
{
    for (const char *each; (each = take_preference(&all)) != NULL;) {
        if (each[0] == tag && strcmp(each + 1, text) == 0)
            return true;
    }
    return false;
}

static bool mentions_plugin(span all, const char *name)
{
    for (const char *each; (each = take_preference(&all)) != NULL;) {
        const char *text = each[0] == TAG_RULE ? method_of(each + 1) : each + 1;
        if (each[0] != '\0' &&
            method_text_uses(text, (text_list){.items = &name, .count = 1}) != NULL)
            return true;
    }
    return false;
}

/* A plugin that the request both asks for, in any way, and switches off; or NULL. */
static const char *find_contradiction(const method_request *request)
{
    const char *both =
        request->name != NULL ? method_text_uses(request->name, request->without) : NULL;
    FOR_EACH (name, &request->with)
        both = both != NULL ? both : method_text_uses(*name, request->without);
    FOR_EACH (rule, &request->rules)
        both = both != NULL ? both : method_text_uses(method_of(*rule), request->without);
    return both;
}

/* A plugin that has been removed, or was left out of this build, can still be switched off. */
bool preferences_check(span remembers, const method_request *request, registry *codecs,
                       failure *why)
{
    const char *both = find_contradiction(request);
    if (both != NULL)
        return fail(why, FAILURE_REFUSED, "the archive cannot be both with and without %s", both);
    FOR_EACH (name, &request->with) {
        if (!specialist_check_name(codecs, *name, why))
            return false;
    }
    FOR_EACH (name, &request->without) {
        if (!text_list_has(bundled_specialists, *name) && !mentions_plugin(remembers, *name) &&
            !specialist_check_name(codecs, *name, why))
            return false;
    }
    return true;
}

static bool is_removal(const char *rule)
{
    return rule_find_separator(rule) != NULL && *method_of(rule) == '\0';
}

static void warn_of_vain_removals(span remembers, text_list rules, report *log)
{
    FOR_EACH (rule, &rules) {
        bool is_vain = is_removal(*rule);
        span rest = remembers;
        for (const char *old; is_vain && (old = take_preference(&rest)) != NULL;)
            is_vain = !is_rule_with_glob_of(old, *rule);
        if (is_vain)
            report_warning(log, "it remembers no rule for '%.*s'", (int)glob_length(*rule), *rule);
    }
}

static bool append_all(buffer *bytes, char tag, text_list texts, failure *why)
{
    FOR_EACH (text, &texts) {
        if (!(tag == TAG_RULE && is_removal(*text)) &&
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
        .name = store_codec.name, .level = LEVEL_UNSET, .rules = {.items = &rule, .count = 1}};
    method_plan plan;
    const bool ok = method_plan_build(&plan, codecs, &alone, why);
    method_plan_free(&plan);
    return ok;
}

/* Those in the first `own_size` bytes are listed unchecked: faults in the request's own rules are
 * errors when the plan is built. */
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
    if (log != NULL)
        warn_of_vain_removals(remembers, request->rules, log);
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

bool preferences_read(preferences *self, span remembers, failure *why)
{
    return buffer_append(&self->bytes, remembers.data, remembers.size, why) &&
           fill_lists(self, remembers.size, NULL, NULL, why);
}

void preferences_free(preferences *self)
{
    buffer_free(&self->bytes);
    array_free(&self->with);
    array_free(&self->without);
    array_free(&self->rules);
}
