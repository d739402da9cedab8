#include "archiver/codecs/registry/needs.h"

#include <stdio.h>

/* Entries that are copied from a hostile archive could each name another method. */
enum { MAX_NAMES = 100 };

static bool add_name(text_list *names, arena *pool, const char *name, size_t length, failure *why)
{
    for (size_t i = 0; i < names->count; i++) {
        if (strncmp(names->items[i], name, length) == 0 && names->items[i][length] == '\0')
            return true;
    }
    return names->count == MAX_NAMES || text_list_add_copy(names, pool, name, length, why);
}

bool plugin_needs_add(plugin_needs *needs, const entry *coded, failure *why)
{
    const char *name = coded->method_name;
    char id[sizeof "0xFFFF"];
    if (!method_is_private(coded->method) &&
        (name == NULL || standard_method_name(coded->method) != NULL))
        return true;
    if (name == NULL) {
        snprintf(id, sizeof id, "0x%04X", coded->method);
        name = id;
    }
    for (const char *end; (end = strchr(name, CHAIN_SEPARATOR)) != NULL; name = end + 1) {
        if (!add_name(&needs->filters, &needs->pool, name, (size_t)(end - name), why))
            return false;
    }
    return add_name(&needs->codecs, &needs->pool, name, strlen(name), why);
}

bool plugin_needs_add_unwrapper(plugin_needs *needs, const installed_unwrapper *used, failure *why)
{
    const char *name = used->calls->name;
    return used->origin.is_bundled ||
           add_name(&needs->unwrappers, &needs->pool, name, strlen(name), why);
}

static bool join_names(text_list names, buffer *text, failure *why)
{
    text->size = 0;
    for (size_t i = 0; i < names.count; i++) {
        const char *between = i == 0 ? "" : i + 1 < names.count ? ", " : " and ";
        if (!buffer_append_text(text, between, strlen(between), why) ||
            !buffer_append_text(text, names.items[i], strlen(names.items[i]), why))
            return false;
    }
    return true;
}

static bool is_bundled(registry *codecs, const char *name, bool is_filter)
{
    failure ignored;
    if (is_filter) {
        const installed_filter *filter = registry_find_filter(codecs, name, &ignored);
        return filter != NULL && filter->origin.is_bundled;
    }
    const pleat_codec *codec = registry_find_name(codecs, name, &ignored);
    return codec != NULL && codec_installation(codec)->origin.is_bundled;
}

bool plugin_needs_list(const plugin_needs *needs, registry *codecs, buffer *all, buffer *foreign,
                       failure *why)
{
    text_list names = {0};
    text_list foreign_names = {0};
    const size_t filters = needs->filters.count;
    bool ok = true;
    for (size_t i = 0; ok && i < filters + needs->codecs.count; i++) {
        const char *name = i < filters ? needs->filters.items[i] : needs->codecs.items[i - filters];
        ok = text_list_add(&names, name, why) &&
             (is_bundled(codecs, name, i < filters) || text_list_add(&foreign_names, name, why));
    }
    FOR_EACH (name, &needs->unwrappers)
        ok = ok && text_list_add(&names, *name, why) && text_list_add(&foreign_names, *name, why);
    ok = ok && join_names(names, all, why) && join_names(foreign_names, foreign, why);
    array_free(&names);
    array_free(&foreign_names);
    return ok;
}

void plugin_needs_free(plugin_needs *needs)
{
    array_free(&needs->filters);
    array_free(&needs->codecs);
    array_free(&needs->unwrappers);
    arena_free(&needs->pool);
}

bool plugin_list_add(plugin_list *list, needed_plugin plugin, failure *why)
{
    FOR_EACH (known, &list->all) {
        if (known->kind == plugin.kind && known->is_installed == plugin.is_installed &&
            strcmp(known->name, plugin.name) == 0)
            return true;
    }
    if (list->all.count == MAX_NAMES)
        return fail(why, FAILURE_LIMIT, "it names more than %d plugins", MAX_NAMES);
    plugin.name = arena_text(&list->pool, plugin.name, strlen(plugin.name), why);
    return plugin.name != NULL && array_push(&list->all, plugin, why);
}

bool plugin_is_installed(registry *codecs, plugin_kind kind, const char *name)
{
    failure ignored;
    return kind == PLUGIN_FILTER ? registry_find_filter(codecs, name, &ignored) != NULL
                                 : registry_find_name(codecs, name, &ignored) != NULL;
}

static bool add_chain(plugin_list *list, registry *codecs, const char *chain, failure *why)
{
    for (bool is_last = false; !is_last;) {
        const char *end = strchrnul(chain, CHAIN_SEPARATOR);
        char name[METHOD_NAME_MAX + 1];
        snprintf(name, sizeof name, "%.*s", (int)(end - chain), chain);
        is_last = *end == '\0';
        const plugin_kind kind = is_last ? PLUGIN_CODEC : PLUGIN_FILTER;
        const needed_plugin part = {name, kind, plugin_is_installed(codecs, kind, name)};
        if (strcmp(name, store_codec.name) != 0 && !plugin_list_add(list, part, why))
            return false;
        chain = end + 1;
    }
    return true;
}

bool plugin_list_add_method(plugin_list *list, registry *codecs, const entry *coded, failure *why)
{
    if (coded->method == METHOD_STORE)
        return true;
    if (coded->method == METHOD_CHAIN && coded->method_name != NULL)
        return add_chain(list, codecs, coded->method_name, why);
    failure ignored;
    char id[sizeof "method 0xFFFF"];
    snprintf(id, sizeof id, coded->method > UINT8_MAX ? "method 0x%04X" : "method %u",
             coded->method);
    const char *name =
        coded->method_name != NULL ? coded->method_name : standard_method_name(coded->method);
    const bool is_installed = registry_find_decoder(codecs, coded, &ignored) != NULL;
    /* WinZip's method "jpeg" is not the installed codec of that name. */
    if (name == NULL || (!is_installed && plugin_is_installed(codecs, PLUGIN_CODEC, name)))
        name = id;
    return plugin_list_add(list, (needed_plugin){name, PLUGIN_CODEC, is_installed}, why);
}

void plugin_list_free(plugin_list *list)
{
    array_free(&list->all);
    arena_free(&list->pool);
}
