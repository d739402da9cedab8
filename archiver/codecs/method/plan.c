/* Builds a method_plan from what the user asked for. */
#include "archiver/codecs/method/method.h"

#include "archiver/codecs/method/options.h"
#include "archiver/codecs/method/specialists.h"
#include "archiver/codecs/method/text.h"
#include "archiver/names/glob.h"

#include <stdio.h>
#include <string.h>

typedef struct planner {
    arena *pool;
    registry *codecs;
    const method_request *request;
    bool compares; /* the methods are to be measured, so none is too slow */
} planner;

static method planned(const planner *self, const pleat_codec *codec, int level)
{
    method how = method_default(codec);
    how.verifies |= self->request->verifies;
    if (level >= 0)
        method_set_level(&how, level);
    return how;
}

static bool check_level(const pleat_codec *codec, int level, failure *why)
{
    if (level >= codec->min_level && level <= codec->max_level)
        return true;
    if (codec->max_level == 0)
        return fail(why, FAILURE_REFUSED, "the method %s has no levels", codec->name);
    return fail(why, FAILURE_REFUSED, "the method %s has levels %d to %d, not %d", codec->name,
                codec->min_level, codec->max_level, level);
}

static bool check_writable(const pleat_codec *codec, failure *why)
{
    const chain_parts parts = codec_parts(codec);
    const char *part = chain_read_only_part(&parts);
    return part == NULL ||
           fail_with_remedy(why, FAILURE_UNSUPPORTED,
                            strcmp(part, "lzma2") == 0 ? REMEDY_WRITE_LZMA2 : REMEDY_NONE,
                            "the method %s can only be read", part);
}

static bool choose_one(const planner *self, method_choice *choice, const char *name, int level,
                       failure *why)
{
    const pleat_codec *codec = registry_find_name(self->codecs, name, why);
    if (codec == NULL || (level >= 0 && !check_level(codec, level, why)) ||
        !check_writable(codec, why))
        return false;
    choice->candidates = arena_take(self->pool, sizeof(method), why);
    if (choice->candidates == NULL)
        return false;
    choice->count = 1;
    *choice->candidates = planned(self, codec, level);
    return true;
}

/* Deflate competes at its top level, since a tie should go to the method that opens everywhere. */
static int contest_level(const pleat_codec *codec, int level)
{
    return level == LEVEL_UNSET && codec_parts(codec).codec->id == METHOD_DEFLATE ? codec->max_level
                                                                                  : level;
}

static method contender(const planner *self, const pleat_codec *codec, int level)
{
    method how = planned(self, codec, contest_level(codec, level));
    how.may_drop_out = !codec_installation(codec)->origin.is_bundled;
    return how;
}

/* `filters` is the start of a chain's name, without its last separator. */
static method *chain_contenders(const planner *self, const method_choice *plain,
                                const char *filters, int level, failure *why)
{
    method *chains = arena_take(self->pool, plain->count * sizeof *chains, why);
    for (size_t i = 0; chains != NULL && i < plain->count; i++) {
        char name[2 * METHOD_NAME_MAX];
        snprintf(name, sizeof name, "%.*s%c%s", METHOD_NAME_MAX, filters, CHAIN_SEPARATOR,
                 plain->candidates[i].codec->name);
        const pleat_codec *chain = registry_find_name(self->codecs, name, why);
        if (chain == NULL || !check_writable(chain, why))
            return NULL;
        chains[i] = contender(self, chain, level);
    }
    return chains;
}

/* cm wins nearly every contest, and would make "best" three times as slow to pack and to unpack. */
static bool takes_part(const planner *self, const installed_codec *installed, int level)
{
    const pleat_codec *codec = installed->codec;
    const bool is_cm = installed->origin.is_bundled && strcmp(codec->name, "cm") == 0;
    return codec_can_encode(codec) && codec_recogniser(codec) == NULL &&
           (!is_cm || self->compares || level >= SMALLEST_LEVEL);
}

/* Makes every general codec that can encode a candidate, in order of how widely other tools read
 * it. */
static bool add_all_codecs(const planner *self, method_choice *choice, int level, failure *why)
{
    if (!registry_load_all(self->codecs, why))
        return false;
    size_t installed = 0;
    for (const installed_codec *at = &self->codecs->first; at != NULL; at = at->next)
        installed++;
    choice->is_contest = true;
    choice->candidates = arena_take(self->pool, installed * sizeof(method), why);
    if (choice->candidates == NULL)
        return false;
    for (int rank = 0; rank < 3; rank++) {
        for (const installed_codec *at = &self->codecs->first; at != NULL; at = at->next) {
            const int own_rank =
                at->codec->id <= METHOD_DEFLATE ? 0 : 1 + codec_uses_blocks(at->codec);
            if (own_rank == rank && takes_part(self, at, level))
                choice->candidates[choice->count++] = contender(self, at->codec, level);
        }
    }
    return true;
}

static bool add_all_filters(const planner *self, method_choice *choice, int level, failure *why)
{
    size_t installed = 0;
    for (const installed_filter *at = self->codecs->filters; at != NULL; at = at->next)
        installed++;
    if (installed == 0)
        return true;
    choice->filters = arena_take(self->pool, installed * sizeof *choice->filters, why);
    if (choice->filters == NULL)
        return false;
    for (const installed_filter *at = self->codecs->filters; at != NULL; at = at->next) {
        if (at->filter->encode == NULL)
            continue;
        method *chains = chain_contenders(self, choice, at->filter->name, level, why);
        if (chains == NULL)
            return false;
        choice->filters[choice->filter_count++] =
            (filter_candidate){.filter = at->filter, .chains = chains};
    }
    return true;
}

static bool choose_portable(const planner *self, method_choice *choice, int level, failure *why)
{
    if (!choose_one(self, choice, "deflate", level, why))
        return false;
    method_set_level(choice->candidates, level == LEVEL_UNSET ? choice->candidates->codec->max_level
                                                              : choice->candidates->level);
    return true;
}

static bool choose(const planner *self, method_choice *choice, const char *name, int level,
                   failure *why)
{
    const char *separator = strrchr(name, CHAIN_SEPARATOR);
    if (strcmp(name, "best-portable") == 0)
        return choose_portable(self, choice, level, why);
    if (strcmp(separator != NULL ? separator + 1 : name, "best") != 0)
        return choose_one(self, choice, name, level, why);
    if (!add_all_codecs(self, choice, level, why))
        return false;
    if (separator == NULL)
        return add_all_filters(self, choice, level, why);
    const char *filters = arena_text(self->pool, name, (size_t)(separator - name), why);
    choice->candidates =
        filters != NULL ? chain_contenders(self, choice, filters, level, why) : NULL;
    return choice->candidates != NULL;
}

/* Parses a method. Its own options are applied later, because they override the general ones. */
static bool read_method(const planner *self, method_choice *choice, const char *text, int level,
                        failure *why)
{
    method_text parts;
    *choice = (method_choice){.is_named = true};
    if (!method_text_parse(&parts, text, self->pool, why))
        return false;
    choice->own_options = parts.options;
    choice->has_own_settings = parts.has_level || parts.options != NULL;
    return choose(self, choice, parts.name, parts.has_level ? parts.level : level, why);
}

static bool read_rule_at(const planner *self, method_choice *choice, const char *rule,
                         const char *equals, failure *why)
{
    if (!read_method(self, choice, equals + 1, LEVEL_UNSET, why))
        return false;
    choice->glob = arena_text(self->pool, rule, (size_t)(equals - rule), why);
    return choice->glob != NULL;
}

/* A glob may itself look as if it had options, as "a=b,c" does. If that reading gives no valid
 * method, all up to the last '=' is the glob. */
static bool read_rule(const planner *self, method_choice *choice, const char *rule, failure *why)
{
    const char *equals = rule_find_separator(rule);
    if (equals == NULL)
        return fail(why, FAILURE_REFUSED,
                    "a rule for methods is GLOB=METHOD[:LEVEL][,KEY=VALUE]..., not '%s'", rule);
    const char *last = strrchr(rule, '=');
    failure ignored;
    return read_rule_at(self, choice, rule, equals, why) ||
           (last != equals && read_rule_at(self, choice, rule, last, &ignored));
}

/* There is room for one more choice, which add_default() may need. */
static bool start_plan(method_plan *plan, size_t count, failure *why)
{
    *plan = (method_plan){0};
    plan->choices = arena_take(&plan->pool, (count + 1) * sizeof *plan->choices, why);
    plan->count = plan->choices != NULL ? count : 0;
    return plan->choices != NULL;
}

static const char *default_name(const method_request *request)
{
    return request->default_name != NULL ? request->default_name : "deflate";
}

static const char *requested_name(const method_request *request)
{
    if (request->name != NULL)
        return request->name;
    return request->level == 0 ? store_codec.name
                               : default_name(request); /* as in zip, -0 stores */
}

/* Reads the choice for the entries that no rule takes. */
static bool read_requested(const planner *self, method_choice *choice, failure *why)
{
    const method_request *request = self->request;
    const bool has_own_level =
        request->name == NULL && request->max_level > 0 && request->level > 0;
    if (has_own_level && request->level > request->max_level)
        return fail(why, FAILURE_REFUSED, "this format has levels 0 to %d, not %d",
                    request->max_level, request->level);
    if (!read_method(self, choice, requested_name(request),
                     has_own_level ? LEVEL_UNSET : request->level, why))
        return false;
    if (has_own_level)
        method_set_level(choice->candidates, request->level);
    choice->is_named = request->name != NULL;
    return true;
}

/* Gives each choice that names a specialist a general choice, for what the specialist leaves. That
 * is the one for all other entries; or, if that names a specialist too, the container's default. */
static bool add_default(const planner *self, method_plan *plan, failure *why)
{
    method_choice *general = &plan->choices[plan->count - 1];
    if (choice_names_specialist(general)) {
        general = &plan->choices[plan->count++];
        if (!read_method(self, general, default_name(self->request), LEVEL_UNSET, why))
            return false;
        general->is_named = false;
    }
    for (method_choice *choice = plan->choices; choice < general; choice++) {
        if (choice_names_specialist(choice)) {
            choice->specialists = choice->candidates;
            choice->specialist_count = 1;
            choice->general = general;
        }
    }
    return true;
}

bool method_plan_build(method_plan *plan, registry *codecs, const method_request *request,
                       failure *why)
{
    const planner self = {&plan->pool, codecs, request, .compares = false};
    const size_t rules = request->rules.count;
    if (!start_plan(plan, rules + 1, why))
        return false;
    for (size_t i = 0; i < rules; i++) {
        if (!read_rule(&self, &plan->choices[i], request->rules.items[i], why))
            return false;
    }
    if (!read_requested(&self, &plan->choices[rules], why))
        return false;
    for (size_t i = 0; request->recognition != RECOGNISE_NEVER && i < plan->count; i++) {
        if (!choice_add_specialists(&plan->choices[i], codecs, request, &plan->pool, why))
            return false;
    }
    return method_plan_set_options(plan, request->options, why) &&
           (request->recognition == RECOGNISE_NEVER || add_default(&self, plan, why));
}

bool method_plan_build_each(method_plan *plan, registry *codecs, const method_request *request,
                            text_list names, failure *why)
{
    const planner self = {&plan->pool, codecs, request, .compares = true};
    if (!start_plan(plan, names.count, why))
        return false;
    for (size_t i = 0; i < names.count; i++) {
        if (!read_method(&self, &plan->choices[i], names.items[i], request->level, why) ||
            !choice_add_specialists(&plan->choices[i], codecs, request, &plan->pool, why))
            return false;
    }
    return method_plan_set_options(plan, request->options, why);
}

bool method_plan_add_favourite(method_plan *plan, registry *codecs, const method_request *request,
                               failure *why)
{
    method_choice *choice = plan->choices;
    method_plan own;
    method *all = NULL;
    if (method_plan_build(&own, codecs, request, why))
        all = arena_take(&plan->pool, (choice->count + 1) * sizeof *all, why);
    if (all != NULL) {
        choice->candidates = memcpy(all, choice->candidates, choice->count * sizeof *all);
        all[choice->count] = *own.choices->candidates;
        all[choice->count++].is_favourite = true;
    }
    method_plan_free(&own);
    return all != NULL;
}

const method_choice *method_plan_match(const method_plan *plan, const char *name)
{
    const method_choice *choice = plan->choices;
    while (choice->glob != NULL && !glob_matches_anywhere(choice->glob, name))
        choice++;
    return choice;
}

const method_choice *method_plan_choose(const method_plan *plan, const char *name)
{
    const size_t length = plan->prefix != NULL ? strlen(plan->prefix) : 0;
    const bool is_below =
        length > 0 && strncmp(name, plan->prefix, length) == 0 && name[length] == '/';
    return method_plan_match(plan, is_below ? name + length + 1 : name);
}

bool method_plan_add_halves(method_plan *plan, size_t least, failure *why)
{
    method_choice *choice = plan->choices;
    const method whole = *choice->candidates;
    size_t count = 1;
    while (whole.block_size >> count >= least)
        count++;
    method *all = arena_take(&plan->pool, count * sizeof *all, why);
    if (all == NULL)
        return false;
    for (size_t i = 0; i < count; i++) {
        all[i] = whole;
        all[i].block_size = ((whole.block_size - 1) >> i) + 1;
    }
    choice->candidates = all;
    choice->count = count;
    return true;
}

void method_plan_free(method_plan *plan)
{
    arena_free(&plan->pool);
    *plan = (method_plan){0};
}
