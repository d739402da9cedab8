/* Collects what a reader needs for an archive's methods, beyond what other tools have. */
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

#endif
