#include "archiver/codecs/registry/catalog.h"

#include "archiver/codecs/registry/plugin_search.h"
#include "archiver/pipeline/crash.h"

static bool reject_shadowed(registry *codecs, const char *file, const char *name,
                            plugin_origin earlier, failure *why)
{
    failure clash;
    failure_set(&clash, FAILURE_REFUSED, "duplicate name '%s': %s comes first", name, earlier.file);
    rejected_plugin *shadowed = plugin_reject(codecs, file, clash.text, why);
    if (shadowed != NULL)
        shadowed->is_shadowed = true;
    return shadowed != NULL;
}

static installed_codec *make_record(registry *codecs, const pleat_codec *model,
                                    plugin_origin origin, failure *why)
{
    installed_codec *record = arena_take(&codecs->pool, sizeof *record, why);
    halt *fault = arena_take(&codecs->pool, sizeof *fault, why);
    if (record == NULL || fault == NULL)
        return NULL;
    *fault = (halt){0};
    *record = (installed_codec){.codec = &record->descriptor, .origin = origin, .fault = fault};
    memcpy(&record->descriptor, model, min_size(model->size, sizeof *model));
    return record;
}

static bool install_codec(registry *codecs, const pleat_codec *codec, plugin_origin origin,
                          failure *why)
{
    installed_codec *last = NULL;
    for (installed_codec *at = &codecs->first; at != NULL; last = at, at = at->next) {
        if (strcmp(at->codec->name, codec->name) == 0)
            return reject_shadowed(codecs, origin.file, codec->name, at->origin, why);
    }
    last->next = make_record(codecs, codec, origin, why);
    return last->next != NULL;
}

static bool install_filter(registry *codecs, const pleat_filter *filter, plugin_origin origin,
                           failure *why)
{
    installed_filter **end = &codecs->filters;
    for (; *end != NULL; end = &(*end)->next) {
        if (strcmp((*end)->filter->name, filter->name) == 0)
            return reject_shadowed(codecs, origin.file, filter->name, (*end)->origin, why);
    }
    *end = arena_take(&codecs->pool, sizeof **end, why);
    if (*end != NULL)
        **end = (installed_filter){.filter = filter, .origin = origin};
    return *end != NULL;
}

static bool install_unwrapper(registry *codecs, const pleat_unwrapper *calls, plugin_origin origin,
                              failure *why)
{
    installed_unwrapper **end = &codecs->unwrappers;
    for (; *end != NULL; end = &(*end)->next) {
        if (strcmp((*end)->calls->name, calls->name) == 0)
            return reject_shadowed(codecs, origin.file, calls->name, (*end)->origin, why);
    }
    const installed_unwrapper added = {
        calls, origin, .fault = arena_copy(&codecs->pool, &(halt){0}, sizeof(halt), why)};
    return added.fault != NULL &&
           (*end = arena_copy(&codecs->pool, &added, sizeof added, why)) != NULL;
}

bool catalog_install(registry *codecs, const plugin_file *lists, plugin_origin origin, failure *why)
{
    bool ok = true;
    for (size_t i = 0; ok && lists->codecs != NULL && lists->codecs[i] != NULL; i++)
        ok = install_codec(codecs, lists->codecs[i], origin, why);
    for (size_t i = 0; ok && lists->filters != NULL && lists->filters[i] != NULL; i++)
        ok = install_filter(codecs, lists->filters[i], origin, why);
    for (size_t i = 0; ok && lists->unwrappers != NULL && lists->unwrappers[i] != NULL; i++)
        ok = install_unwrapper(codecs, lists->unwrappers[i], origin, why);
    return ok;
}

/* Whether the plugin has been loaded already, perhaps by another path. */
static bool is_loaded(const registry *codecs, const plugin_file *plugin)
{
    FOR_EACH (earlier, &codecs->loaded) {
        if (earlier->handle == plugin->handle)
            return true;
    }
    return false;
}

static bool load_file(registry *codecs, const char *file, failure *why)
{
    if (path_is_world_writable(file))
        return plugin_reject(codecs, file, "refused: the file is world-writable (chmod o-w it)",
                             why) != NULL;
    plugin_file plugin;
    failure reason;
    if (!plugin_file_open(&plugin, file, &reason)) {
        /* Lack of memory is no fault of the plugin, so it is tried again when next wanted. */
        codecs->files_tried -= reason.kind == FAILURE_NO_MEMORY;
        return reason.kind == FAILURE_NO_MEMORY
                   ? fail_memory(why)
                   : plugin_reject(codecs, file, reason.text, why) != NULL;
    }
    const bool is_repeat = is_loaded(codecs, &plugin);
    if (is_repeat || !array_push(&codecs->loaded, plugin, why)) {
        plugin_file_close(&plugin);
        return is_repeat;
    }
    const plugin_origin origin = {file, plugin_is_bundled(file)};
    if (!origin.is_bundled)
        crash_suspect(file);
    return catalog_install(codecs, &plugin, origin, why);
}

static bool has_more(const registry *codecs)
{
    return !codecs->has_listed || codecs->files_tried < codecs->files.count;
}

static bool load_more(registry *codecs, failure *why)
{
    if (codecs->has_listed)
        return load_file(codecs, codecs->files.items[codecs->files_tried++], why);
    codecs->has_listed = true;
    return plugin_search_run(codecs, why);
}

bool catalog_load_all(registry *codecs, failure *why)
{
    while (has_more(codecs)) {
        if (!load_more(codecs, why))
            return false;
    }
    return true;
}

bool catalog_find_codec(registry *codecs, int32_t id, const char *name, const pleat_codec **found,
                        failure *why)
{
    *found = NULL;
    for (const installed_codec *at = &codecs->first; at != NULL; at = at->next) {
        if ((id == ANY_ID || at->codec->id == (uint32_t)id) &&
            (name == NULL || strcmp(at->codec->name, name) == 0)) {
            *found = at->codec;
            return true;
        }
        while (at->next == NULL && has_more(codecs)) {
            if (!load_more(codecs, why))
                return false;
        }
    }
    return true;
}

bool catalog_find_filter(registry *codecs, const char *name, const installed_filter **found,
                         failure *why)
{
    for (installed_filter *const *link = &codecs->filters;; link = &(*link)->next) {
        while (*link == NULL && has_more(codecs)) {
            if (!load_more(codecs, why))
                return false;
        }
        *found = *link;
        if (*found == NULL || strcmp((*found)->filter->name, name) == 0)
            return true;
    }
}

static const installed_unwrapper *loaded_unwrapper(const registry *codecs, const char *name)
{
    const installed_unwrapper *at = codecs->unwrappers;
    while (at != NULL && strcmp(at->calls->name, name) != 0)
        at = at->next;
    return at;
}

bool catalog_find_unwrapper(registry *codecs, const char *name, const installed_unwrapper **found,
                            failure *why)
{
    while ((*found = loaded_unwrapper(codecs, name)) == NULL && has_more(codecs)) {
        if (!load_more(codecs, why))
            return false;
    }
    return true;
}

static bool has_loaded(const registry *codecs, const char *name)
{
    bool is_found = loaded_unwrapper(codecs, name) != NULL;
    for (const installed_filter *at = codecs->filters; at != NULL; at = at->next)
        is_found |= strcmp(at->filter->name, name) == 0;
    for (const installed_codec *at = &codecs->first; at != NULL; at = at->next)
        is_found |= strcmp(at->codec->name, name) == 0;
    return is_found;
}

bool catalog_load_through(registry *codecs, const char *name, failure *why)
{
    while (has_more(codecs) && !has_loaded(codecs, name)) {
        if (!load_more(codecs, why))
            return false;
    }
    return true;
}

static const pleat_option *const *join_options(const chain_parts *parts, arena *pool, failure *why)
{
    const size_t total = chain_first_option(parts, parts->filter_count);
    const pleat_option **options = arena_take(pool, (total + 1) * sizeof(void *), why);
    if (options == NULL)
        return NULL;
    size_t count = 0;
    for (size_t part = 0; part <= parts->filter_count; part++) {
        const pleat_option *const *own =
            part == 0 ? parts->codec->options : parts->filters[part - 1]->filter->options;
        for (size_t i = 0; i < option_count(own); i++)
            options[count++] = own[i];
    }
    options[count] = NULL;
    return options;
}

/* A chain has its codec's levels and block sizes. A block size of 0 marks one that is only read. */
const pleat_codec *catalog_chain(registry *codecs, const char *name, const chain_parts *parts,
                                 failure *why)
{
    installed_codec **end = &codecs->chains;
    for (; *end != NULL; end = &(*end)->next) {
        if (strcmp((*end)->codec->name, name) == 0)
            return (*end)->codec;
    }
    pleat_codec model = *parts->codec;
    model.size = sizeof model;
    model.recogniser = NULL;
    model.id = METHOD_CHAIN;
    model.name = arena_text(&codecs->pool, name, strlen(name), why);
    model.options = join_options(parts, &codecs->pool, why);
    model.block = NULL;
    model.stream = NULL;
    model.other_readers = NULL;
    model.max_block_size = (uint32_t)codec_max_block_size(parts->codec);
    model.block_size = chain_read_only_part(parts) == NULL
                           ? (uint32_t)codec_block_size(parts->codec, model.default_level)
                           : 0;
    plugin_origin origin = {.is_bundled = codec_installation(parts->codec)->origin.is_bundled};
    for (size_t i = 0; i < parts->filter_count; i++)
        origin.is_bundled &= parts->filters[i]->origin.is_bundled;
    if (model.name == NULL || model.options == NULL ||
        (*end = make_record(codecs, &model, origin, why)) == NULL)
        return NULL;
    (*end)->chain = *parts;
    return (*end)->codec;
}
