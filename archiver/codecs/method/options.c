#include "archiver/codecs/method/options.h"

#include "archiver/names/numbers.h"
#include "archiver/names/suggest.h"

#include <inttypes.h>
#include <stdio.h>

void option_describe_range(const pleat_option *option, char text[OPTION_RANGE_MAX])
{
    snprintf(text, OPTION_RANGE_MAX, "%" PRId64 "..%" PRId64, option->min, option->max);
    for (size_t i = 0, at = 0; option->choices != NULL && option->choices[i] != NULL; i++) {
        snprintf(text + at, OPTION_RANGE_MAX - at, "%s%s", i > 0 ? "|" : "", option->choices[i]);
        at = strlen(text);
    }
}

static bool parse_value(const pleat_option *option, const char *text, int64_t *value)
{
    if (option->choices != NULL) {
        for (*value = 0; *value <= option->max; ++*value) {
            if (strcmp(option->choices[*value], text) == 0)
                return true;
        }
        return false;
    }
    uint64_t magnitude;
    if (!parse_size(text + (*text == '-'), &magnitude) || magnitude > INT64_MAX)
        return false;
    *value = *text == '-' ? -(int64_t)magnitude : (int64_t)magnitude;
    return *value >= option->min && *value <= option->max;
}

static bool set_block_size(method *of, const char *text, failure *why)
{
    uint64_t size;
    const size_t largest = codec_max_block_size(of->codec);
    if (!parse_size(text, &size) || size < BLOCK_SIZE_MIN || size > largest)
        return fail(why, FAILURE_REFUSED, "the method %s takes block=4K..%s, not '%s'",
                    of->codec->name, spell_size(largest).text, text);
    of->block_size = (size_t)size;
    of->has_block_size = true;
    return true;
}

typedef struct setting {
    char typed[2 * CODEC_NAME_MAX + 2]; /* KEY or PART.KEY */
    const char *part;                   /* NULL for any */
    suggestion key;
    const char *value;
    bool is_known;
} setting;

static bool parse_setting(setting *into, const char *text, failure *why)
{
    const char *equals = strchr(text, '=');
    if (equals == NULL)
        return fail_with_remedy(why, FAILURE_REFUSED, REMEDY_LIST_OPTIONS,
                                "a method's option is KEY=VALUE, not '%s'", text);
    *into = (setting){.value = equals + 1};
    snprintf(into->typed, sizeof into->typed, "%.*s", (int)(equals - text), text);
    char *dot = strchr(into->typed, '.');
    if (dot != NULL) {
        *dot = '\0';
        into->part = into->typed;
    }
    into->key = suggestion_start(dot != NULL ? dot + 1 : into->typed);
    return true;
}

static bool is_for_part(const setting *wanted, const char *name)
{
    return wanted->part == NULL || strcmp(wanted->part, name) == 0;
}

static bool set_in_part(setting *wanted, const char *name, const pleat_option *const *options,
                        int64_t *values, failure *why)
{
    for (size_t i = 0; is_for_part(wanted, name) && i < option_count(options); i++) {
        suggestion_offer(&wanted->key, options[i]->name);
        if (strcmp(options[i]->name, wanted->key.typed) != 0)
            continue;
        wanted->is_known = true;
        char range[OPTION_RANGE_MAX];
        option_describe_range(options[i], range);
        return parse_value(options[i], wanted->value, &values[i]) ||
               fail(why, FAILURE_REFUSED, "the method %s takes %s=%s, not '%s'", name,
                    options[i]->name, range, wanted->value);
    }
    return true;
}

static bool set_in_method(setting *wanted, method *of, failure *why)
{
    const chain_parts parts = codec_parts(of->codec);
    suggestion_offer(&wanted->key, "block");
    if (strcmp(wanted->key.typed, "block") == 0 && is_for_part(wanted, parts.codec->name)) {
        wanted->is_known = true;
        return set_block_size(of, wanted->value, why);
    }
    for (size_t i = 0; i < parts.filter_count; i++) {
        const pleat_filter *filter = parts.filters[i]->filter;
        if (!set_in_part(wanted, filter->name, filter->options,
                         of->options + chain_first_option(&parts, i), why))
            return false;
    }
    return set_in_part(wanted, parts.codec->name, parts.codec->options, of->options, why);
}

static bool sets_first_option(const setting *wanted, const filter_candidate *candidate)
{
    const pleat_filter *filter = candidate->filter;
    return option_count(filter->options) > 0 && is_for_part(wanted, filter->name) &&
           strcmp(filter->options[0]->name, wanted->key.typed) == 0;
}

/* A block size is meant for the general method, and might cut a specialist's files apart. */
static bool set_in_choice(setting *wanted, method_choice *choice, failure *why)
{
    const bool is_for_specialists = wanted->part != NULL || strcmp(wanted->key.typed, "block") != 0;
    for (size_t i = 0; is_for_specialists && i < choice->specialist_count; i++) {
        if (!set_in_method(wanted, &choice->specialists[i], why))
            return false;
    }
    for (size_t i = 0; i < choice->count; i++) {
        if (!set_in_method(wanted, &choice->candidates[i], why))
            return false;
        for (size_t k = 0; k < choice->filter_count; k++) {
            choice->filters[k].is_set |= sets_first_option(wanted, &choice->filters[k]);
            if (!set_in_method(wanted, &choice->filters[k].chains[i], why))
                return false;
        }
    }
    return true;
}

static bool set_option(method_choice *choices, size_t count, const char *text, failure *why)
{
    setting wanted;
    if (!parse_setting(&wanted, text, why))
        return false;
    for (size_t i = 0; i < count; i++) {
        if (!set_in_choice(&wanted, &choices[i], why))
            return false;
    }
    if (wanted.is_known)
        return true;
    const int length = (int)(wanted.value - 1 - text);
    if (wanted.key.best != NULL && wanted.part == NULL)
        return fail(why, FAILURE_REFUSED, "the method has no option '%.*s'; did you mean '%s'?",
                    length, text, wanted.key.best);
    return fail_with_remedy(why, FAILURE_REFUSED, REMEDY_LIST_OPTIONS,
                            "the method has no option '%.*s'", length, text);
}

static bool set_own_options(method_choice *choice, arena *pool, failure *why)
{
    for (const char *rest = choice->own_options; rest != NULL;) {
        const size_t length = strcspn(rest, ",");
        const char *text = arena_text(pool, rest, length, why);
        if (text == NULL || !set_option(choice, 1, text, why))
            return false;
        rest = rest[length] == ',' ? rest + length + 1 : NULL;
    }
    return true;
}

bool method_plan_set_options(method_plan *plan, text_list settings, failure *why)
{
    for (size_t i = 0; i < settings.count; i++) {
        if (!set_option(plan->choices, plan->count, settings.items[i], why))
            return false;
    }
    for (size_t i = 0; i < plan->count; i++) {
        if (!set_own_options(&plan->choices[i], &plan->pool, why))
            return false;
    }
    return true;
}

void method_spell(const method *how, char text[METHOD_SPELLING_MAX])
{
    const pleat_codec *codec = how->codec;
    snprintf(text, METHOD_SPELLING_MAX, "%s%s%s", codec->name, how->has_block_size ? ",block=" : "",
             how->has_block_size ? spell_size(how->block_size).text : "");
    for (size_t i = 0; i < codec_option_count(codec); i++) {
        const pleat_option *option = codec->options[i];
        const size_t at = strlen(text);
        if (how->options[i] == option->default_value)
            continue;
        if (option->choices != NULL)
            snprintf(text + at, METHOD_SPELLING_MAX - at, ",%s=%s", option->name,
                     option->choices[how->options[i]]);
        else
            snprintf(text + at, METHOD_SPELLING_MAX - at, ",%s=%" PRId64, option->name,
                     how->options[i]);
    }
}
