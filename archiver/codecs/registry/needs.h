/* Collects what a reader needs for an archive's methods. A writer keeps `plugin_needs`, to warn of
 * what other tools lack. A `plugin_list` has all that an existing archive needs. */
#ifndef PLEAT_ARCHIVER_CODECS_REGISTRY_NEEDS_H
#define PLEAT_ARCHIVER_CODECS_REGISTRY_NEEDS_H

#include "archiver/codecs/registry/registry.h"

/* A zeroed plugin_needs is empty. */
typedef struct plugin_needs {
    text_list filters; /* each name once, in the order of first use */
    text_list codecs;
    text_list unwrappers; /* only those that are not bundled */
    arena pool;
} plugin_needs;

/* Takes note of an entry's method, unless that is a standard one. */
bool plugin_needs_add(plugin_needs *needs, const entry *coded, failure *why);
bool plugin_needs_add_unwrapper(plugin_needs *needs, const installed_unwrapper *used, failure *why);

/* Sets `all` to the needed plugins' names, as in "x86, bwt and mine". `foreign` gets a like list of
 * those that are not bundled, which may be empty. */
bool plugin_needs_list(const plugin_needs *needs, registry *codecs, buffer *all, buffer *foreign,
                       failure *why);

void plugin_needs_free(plugin_needs *needs);

typedef enum plugin_kind { PLUGIN_CODEC, PLUGIN_FILTER, PLUGIN_UNWRAPPER } plugin_kind;

typedef struct needed_plugin {
    const char *name; /* as the archive has it, and so anybody's text */
    plugin_kind kind;
    bool is_installed;
} needed_plugin;

/* A zeroed plugin_list is empty. */
typedef struct plugin_list {
    ARRAY(needed_plugin) all; /* each once, in the order of first use */
    arena pool;
} plugin_list;

/* Copies the name. */
bool plugin_list_add(plugin_list *list, needed_plugin plugin, failure *why);
/* Adds the codec and the filters of an entry's method, and looks up whether each is installed. */
bool plugin_list_add_method(plugin_list *list, registry *codecs, const entry *coded, failure *why);
void plugin_list_free(plugin_list *list);

/* Whether a codec or a filter of this name is installed. */
bool plugin_is_installed(registry *codecs, plugin_kind kind, const char *name);

#endif
