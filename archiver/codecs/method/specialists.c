#include "archiver/codecs/method/specialists.h"

#include "archiver/codecs/registry/plugin_search.h"
#include "archiver/names/suggest.h"

#include <stdio.h>

/* An installed codec, filter or unwrapper that has a recogniser. */
typedef struct recognising_plugin {
    const char *name;
    const pleat_recogniser *recogniser;
    bool is_bundled;
    bool is_filter;
    bool is_unwrapper;
} recognising_plugin;

typedef ARRAY(recognising_plugin) recognising_plugins;

static bool note_plugin(recognising_plugins *all, recognising_plugin found, failure *why)
{
    return found.recogniser == NULL || array_push(all, found, why);
}

static bool load_wanted(registry *codecs, const method_choice *choice,
                        const method_request *request, failure *why)
{
    bool ok = !choice->is_contest || registry_load_all(codecs, why);
    FOR_EACH (name, &bundled_specialists)
        ok = ok && registry_load_through(codecs, *name, why);
    FOR_EACH (name, &request->with)
        ok = ok && registry_load_through(codecs, *name, why);
    return ok;
}

/* Lists those that have been loaded. Free the list whatever the result. */
static bool list_plugins(const registry *codecs, recognising_plugins *all, failure *why)
{
    /* Read first: after the loop over codecs, clang's analyzer takes `codecs` for NULL. */
    const installed_filter *filters = codecs->filters;
    const installed_unwrapper *unwrappers = codecs->unwrappers;
    bool ok = true;
    for (const installed_codec *at = &codecs->first; ok && at != NULL; at = at->next)
        ok = note_plugin(all,
                         (recognising_plugin){at->codec->name, codec_recogniser(at->codec),
                                              at->origin.is_bundled, false, false},
                         why);
    for (const installed_filter *at = filters; ok && at != NULL; at = at->next)
        ok = note_plugin(all,
                         (recognising_plugin){at->filter->name, filter_recogniser(at->filter),
                                              at->origin.is_bundled, true, false},
                         why);
    for (const installed_unwrapper *at = unwrappers; ok && at != NULL; at = at->next)
        ok = note_plugin(all,
                         (recognising_plugin){at->calls->name, at->calls->recogniser,
                                              at->origin.is_bundled, false, true},
                         why);
    return ok;
}

bool specialist_check_name(registry *codecs, const char *name, failure *why)
{
    recognising_plugins all = {0};
    suggestion nearest = suggestion_start(name);
    const bool ok = registry_load_through(codecs, name, why) && list_plugins(codecs, &all, why);
    FOR_EACH (plugin, &all)
        suggestion_offer(&nearest, plugin->name);
    array_free(&all);
    if (!ok || (nearest.best != NULL && strcmp(nearest.best, name) == 0))
        return ok;
    failure ignored;
    if (registry_find_name(codecs, name, &ignored) != NULL)
        return fail(why, FAILURE_UNSUPPORTED, "'%s' is a general method, which recognises no files",
                    name);
    if (nearest.best != NULL)
        return fail(why, FAILURE_UNSUPPORTED,
                    "no installed plugin '%s' recognises files; did you mean '%s'?", name,
                    nearest.best);
    return fail_with_remedy(why, FAILURE_UNSUPPORTED, REMEDY_LIST_PLUGINS,
                            "no installed plugin '%s' recognises files", name);
}

bool choice_names_specialist(const method_choice *choice)
{
    const pleat_codec *codec = choice->candidates->codec;
    return !choice->is_contest &&
           (method_recogniser(codec).calls != NULL ||
            (choice->glob != NULL && !codec_installation(codec)->origin.is_bundled));
}

static int level_of(const method_request *request)
{
    return request->level >= 0 ? request->level : USUAL_LEVEL;
}

static bool acts_unasked(const recognising_plugin *plugin, const method_choice *choice,
                         const method_request *request)
{
    if (choice->is_contest)
        return !plugin->is_filter || !codec_is_chain(choice->candidates->codec);
    return request->recognition == RECOGNISE_UNASKED && !choice->is_named && plugin->is_bundled &&
           level_of(request) >= plugin->recogniser->min_level;
}

/* A filter goes before the choice's own method; or, among many, before the container's default. */
static const pleat_codec *codec_of(const recognising_plugin *plugin, const method_choice *choice,
                                   registry *codecs, const method_request *request, failure *why)
{
    const char *follower = !choice->is_contest             ? choice->candidates->codec->name
                           : request->default_name != NULL ? request->default_name
                                                           : "deflate";
    char chain[2 * METHOD_NAME_MAX];
    snprintf(chain, sizeof chain, "%s%c%s", plugin->name, CHAIN_SEPARATOR, follower);
    return registry_find_name(codecs, plugin->is_filter ? chain : plugin->name, why);
}

static bool add_specialist(method_choice *choice, const pleat_codec *codec, int level)
{
    if (codec == NULL)
        return false;
    method *added = &choice->specialists[choice->specialist_count++];
    *added = method_default(codec);
    if (level > 0)
        method_set_level(added, level);
    return true;
}

/* In the order in which a choice lists them. */
typedef enum unwrapper_use {
    USE_AS_ASKED,
    USE_FOR_ALL,
    USE_FOR_INNER_FILES,
    USE_NEVER
} unwrapper_use;

static unwrapper_use use_of(const installed_unwrapper *unwrapper, const method_choice *choice,
                            const method_request *request)
{
    if (text_list_has(request->with, unwrapper->calls->name))
        return USE_AS_ASKED;
    if (text_list_has(request->without, unwrapper->calls->name) || !unwrapper->origin.is_bundled ||
        request->recognition != RECOGNISE_UNASKED || (choice->is_named && !choice->is_contest))
        return USE_NEVER;
    if (choice->is_contest || level_of(request) >= unwrapper->calls->recogniser->min_level)
        return USE_FOR_ALL;
    return level_of(request) >= USUAL_LEVEL ? USE_FOR_INNER_FILES : USE_NEVER;
}

static bool add_unwrappers(method_choice *choice, const registry *codecs,
                           const method_request *request, arena *pool, failure *why)
{
    size_t count = 0;
    for (const installed_unwrapper *at = codecs->unwrappers; at != NULL; at = at->next)
        count++;
    if ((choice->unwrappers = arena_take(pool, (count + 1) * sizeof(void *), why)) == NULL)
        return false;
    for (unwrapper_use use = USE_AS_ASKED; use < USE_NEVER; use++) {
        for (const installed_unwrapper *at = codecs->unwrappers; at != NULL; at = at->next) {
            if (use_of(at, choice, request) != use)
                continue;
            choice->unwrappers[choice->unwrapper_count++] = at;
            choice->asked_unwrappers += use == USE_AS_ASKED;
            choice->entry_unwrappers += use != USE_FOR_INNER_FILES;
        }
    }
    return choice->asked_unwrappers == 0 || request->recognition == RECOGNISE_UNASKED ||
           fail(why, FAILURE_REFUSED, "%s is an unwrapper, and only a .pleat archive can use one",
                choice->unwrappers[0]->calls->name);
}

static bool may_have_specialists(const method_choice *choice, const method_request *request)
{
    if (choice->is_contest)
        return true;
    return choice->glob == NULL && !choice_names_specialist(choice) &&
           (request->with.count > 0 || (request->recognition == RECOGNISE_UNASKED &&
                                        !choice->is_named && !choice_only_stores(choice)));
}

/* What the user asked for comes first, so a plugin can take over a bundled one's kind of file. */
bool choice_add_specialists(method_choice *choice, registry *codecs, const method_request *request,
                            arena *pool, failure *why)
{
    if (!may_have_specialists(choice, request))
        return true;
    recognising_plugins all = {0};
    bool ok =
        load_wanted(codecs, choice, request, why) && list_plugins(codecs, &all, why) &&
        (choice->specialists = arena_take(pool, (all.count + 1) * sizeof(method), why)) != NULL &&
        add_unwrappers(choice, codecs, request, pool, why);
    for (size_t i = 0; ok && i < 2 * all.count; i++) {
        const recognising_plugin *plugin = &all.items[i % all.count];
        const bool is_asked = text_list_has(request->with, plugin->name);
        if (!plugin->is_unwrapper && !text_list_has(request->without, plugin->name) &&
            (i < all.count ? is_asked : !is_asked && acts_unasked(plugin, choice, request)))
            ok = add_specialist(choice, codec_of(plugin, choice, codecs, request, why),
                                request->level);
    }
    array_free(&all);
    return ok;
}
