/* Finds the codec for a method's name or ID, and words the failure if there is none. */
#include "archiver/codecs/registry/registry.h"

#include "archiver/codecs/registry/catalog.h"
#include "archiver/codecs/registry/plugin_file.h"
#include "archiver/names/suggest.h"
#include "archiver/pipeline/crash.h"

#include <stdio.h>

void registry_start(registry *codecs, text_list folders)
{
    *codecs = (registry){.folders = folders,
                         .lock = PTHREAD_MUTEX_INITIALIZER,
                         .first = *codec_installation(&store_codec)};
}

bool registry_load_all(registry *codecs, failure *why)
{
    pthread_mutex_lock(&codecs->lock);
    const bool ok = catalog_load_all(codecs, why);
    pthread_mutex_unlock(&codecs->lock);
    return ok;
}

bool registry_load_through(registry *codecs, const char *name, failure *why)
{
    pthread_mutex_lock(&codecs->lock);
    const bool ok = catalog_load_through(codecs, name, why);
    pthread_mutex_unlock(&codecs->lock);
    return ok;
}

bool registry_add(registry *codecs, const pleat_plugin *linked, failure *why)
{
    const plugin_file lists = {
        .codecs = linked->codecs, .filters = linked->filters, .unwrappers = linked->unwrappers};
    pthread_mutex_lock(&codecs->lock);
    const bool ok = catalog_install(codecs, &lists, (plugin_origin){.file = "the program"}, why);
    pthread_mutex_unlock(&codecs->lock);
    return ok;
}

/* A method's name, cut into those of its parts, with the parts that are installed. */
typedef struct lookup {
    char text[METHOD_NAME_MAX + 1];
    const char *names[CHAIN_MAX_FILTERS + 1];
    chain_parts parts;
} lookup;

static bool split_name(lookup *search, const char *name)
{
    *search = (lookup){.names = {search->text}};
    if (snprintf(search->text, sizeof search->text, "%s", name) > METHOD_NAME_MAX)
        return false;
    for (char *at = search->text; (at = strchr(at, CHAIN_SEPARATOR)) != NULL;) {
        if (search->parts.filter_count == CHAIN_MAX_FILTERS)
            return false;
        *at++ = '\0';
        search->names[++search->parts.filter_count] = at;
    }
    return true;
}

static bool find_parts(registry *codecs, lookup *search, failure *why)
{
    chain_parts *parts = &search->parts;
    for (size_t i = 0; i < parts->filter_count; i++) {
        if (!catalog_find_filter(codecs, search->names[i], &parts->filters[i], why))
            return false;
    }
    return catalog_find_codec(codecs, ANY_ID, search->names[parts->filter_count], &parts->codec,
                              why);
}

static bool has_part(const chain_parts *parts, size_t index)
{
    return index < parts->filter_count ? parts->filters[index] != NULL : parts->codec != NULL;
}

/* The index of the first part that is not installed, or one past the codec's index. */
static size_t first_missing(const chain_parts *parts)
{
    size_t index = 0;
    while (index <= parts->filter_count && has_part(parts, index))
        index++;
    return index;
}

/* A search that finds nothing has loaded every plugin, so the lists are complete here. */
static void explain_unknown(const registry *codecs, const char *name, bool wants_filter,
                            failure *why)
{
    suggestion as_codec = suggestion_start(name);
    suggestion as_filter = suggestion_start(name);
    suggestion_offer(&as_codec, "best");
    suggestion_offer(&as_codec, "best-portable");
    for (const installed_codec *at = &codecs->first; at != NULL; at = at->next)
        suggestion_offer(&as_codec, at->codec->name);
    for (const installed_filter *at = codecs->filters; at != NULL; at = at->next)
        suggestion_offer(&as_filter, at->filter->name);
    const char *kind = wants_filter ? "filter" : "method";
    const char *guess = wants_filter ? as_filter.best : as_codec.best;
    const char *other_kind = wants_filter ? as_codec.best : as_filter.best;
    bool is_unwrapper = false;
    for (const installed_unwrapper *at = codecs->unwrappers; at != NULL; at = at->next)
        is_unwrapper |= strcmp(at->calls->name, name) == 0;
    if (is_unwrapper)
        (void)fail_with_remedy(why, FAILURE_UNSUPPORTED, REMEDY_LIST_PLUGINS,
                               "no plugin has the %s '%s'; that is the name of an unwrapper", kind,
                               name);
    else if (other_kind != NULL && strcmp(other_kind, name) == 0)
        failure_set(why, FAILURE_REFUSED,
                    "%s is %s filter; a chain is its filters and then one method, as in %s+%s",
                    name, wants_filter ? "no" : "a", wants_filter ? "x86" : name,
                    wants_filter ? name : "deflate");
    else if (guess != NULL && strcmp(guess, name) == 0)
        failure_set(why, FAILURE_REFUSED, "%s takes no filter", name);
    else if (guess != NULL)
        failure_set(why, FAILURE_UNSUPPORTED, "no plugin has the %s '%s'; did you mean '%s'?", kind,
                    name, guess);
    else
        (void)fail_with_remedy(why, FAILURE_UNSUPPORTED, REMEDY_LIST_PLUGINS,
                               "no plugin has the %s '%s'", kind, name);
}

static const pleat_codec *find_name(registry *codecs, const char *name, failure *why)
{
    lookup search;
    if (!split_name(&search, name)) {
        failure_set(
            why, FAILURE_REFUSED,
            "a method is at most %d filters and a codec, with names of up to %d characters, "
            "not '%s'",
            CHAIN_MAX_FILTERS, CODEC_NAME_MAX, name);
        return NULL;
    }
    if (!find_parts(codecs, &search, why))
        return NULL;
    const chain_parts *parts = &search.parts;
    const size_t missing = first_missing(parts);
    if (missing > parts->filter_count)
        return parts->filter_count > 0 ? catalog_chain(codecs, name, parts, why) : parts->codec;
    explain_unknown(codecs, search.names[missing], missing < parts->filter_count, why);
    return NULL;
}

const pleat_codec *registry_find_name(registry *codecs, const char *name, failure *why)
{
    pthread_mutex_lock(&codecs->lock);
    const pleat_codec *found = find_name(codecs, name, why);
    pthread_mutex_unlock(&codecs->lock);
    return found;
}

const installed_filter *registry_find_filter(registry *codecs, const char *name, failure *why)
{
    const installed_filter *found = NULL;
    pthread_mutex_lock(&codecs->lock);
    if (catalog_find_filter(codecs, name, &found, why) && found == NULL)
        explain_unknown(codecs, name, true, why);
    pthread_mutex_unlock(&codecs->lock);
    return found;
}

const installed_unwrapper *registry_find_unwrapper(registry *codecs, const char *name, failure *why)
{
    const installed_unwrapper *found = NULL;
    pthread_mutex_lock(&codecs->lock);
    if (catalog_find_unwrapper(codecs, name, &found, why) && found == NULL)
        (void)fail_with_remedy(why, FAILURE_UNSUPPORTED, REMEDY_INSTALL_PLUGIN,
                               "it needs the unwrapper '%s', which is not installed", name);
    pthread_mutex_unlock(&codecs->lock);
    return found;
}

static void explain_missing_parts(const lookup *search, const char *name, failure *why)
{
    char list[2 * METHOD_NAME_MAX] = "";
    size_t count = 0;
    for (size_t i = 0; i <= search->parts.filter_count; i++) {
        const size_t at = strlen(list);
        if (!has_part(&search->parts, i))
            snprintf(list + at, sizeof list - at, "%s'%s'", count++ > 0 ? " and " : "",
                     search->names[i]);
    }
    failure_set(why, FAILURE_UNSUPPORTED, "method %s needs the plugin%s %s, which %s not installed",
                name, count > 1 ? "s" : "", list, count > 1 ? "are" : "is");
    why->remedy = count > 1 ? REMEDY_INSTALL_PLUGINS : REMEDY_INSTALL_PLUGIN;
}

static const pleat_codec *find_chain_decoder(registry *codecs, const char *name, failure *why)
{
    lookup search;
    if (name == NULL || !split_name(&search, name) || search.parts.filter_count == 0) {
        failure_set(why, FAILURE_UNSUPPORTED,
                    "method 0x%04X is a chain of filters and a codec, but the field that names "
                    "them is missing or unreadable",
                    METHOD_CHAIN);
        return NULL;
    }
    if (!find_parts(codecs, &search, why))
        return NULL;
    if (first_missing(&search.parts) > search.parts.filter_count)
        return catalog_chain(codecs, name, &search.parts, why);
    explain_missing_parts(&search, name, why);
    return NULL;
}

static const pleat_codec *find_plain_decoder(registry *codecs, const entry *of, failure *why)
{
    const pleat_codec *found;
    if (!catalog_find_codec(codecs, of->method, of->method_name, &found, why) || found != NULL)
        return found;
    const char *name = of->method_name != NULL ? of->method_name : standard_method_name(of->method);
    const char *plugin = of->method_name != NULL ? name : standard_method_plugin(of->method);
    char id[16];
    snprintf(id, sizeof id, method_is_private(of->method) ? "0x%04X" : "%u", of->method);
    if (plugin != NULL)
        (void)fail_with_remedy(why, FAILURE_UNSUPPORTED, REMEDY_INSTALL_PLUGIN,
                               "method %s (%s) needs the plugin '%s', which is not installed", name,
                               id, plugin);
    else
        failure_set(why, FAILURE_UNSUPPORTED, "unsupported method %s (%s): no plugin reads it", id,
                    name != NULL ? name : "unknown");
    return NULL;
}

const pleat_codec *registry_find_decoder(registry *codecs, const entry *of, failure *why)
{
    pthread_mutex_lock(&codecs->lock);
    const pleat_codec *found = of->method == METHOD_CHAIN
                                   ? find_chain_decoder(codecs, of->method_name, why)
                                   : find_plain_decoder(codecs, of, why);
    pthread_mutex_unlock(&codecs->lock);
    return found;
}

static bool has_dropped_out(const pleat_codec *codec)
{
    halt *fault = codec_installation(codec)->fault;
    return fault != NULL && halt_is_raised(fault);
}

/* A faulty codec fails in its chains too, which need not be said again. */
const failure *registry_dropout(const registry *codecs, size_t index)
{
    const installed_codec *const lists[] = {&codecs->first, codecs->chains};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        for (const installed_codec *at = lists[i]; at != NULL; at = at->next) {
            if (has_dropped_out(at->codec) &&
                !(codec_is_chain(at->codec) && has_dropped_out(at->chain.codec)) && index-- == 0)
                return &at->fault->cause;
        }
    }
    for (const installed_unwrapper *at = codecs->unwrappers; at != NULL; at = at->next) {
        if (halt_is_raised(at->fault) && index-- == 0)
            return &at->fault->cause;
    }
    return NULL;
}

void registry_free(registry *codecs)
{
    FOR_EACH (plugin, &codecs->loaded)
        plugin_file_close(plugin);
    crash_suspect(NULL);
    array_free(&codecs->loaded);
    array_free(&codecs->files);
    arena_free(&codecs->pool);
}
