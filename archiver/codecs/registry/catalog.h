/* The registry's lists, for registry.c, which must hold the lock. Each search loads plugins until
 * it finds what is wanted, and returns false only if loading fails. */
#ifndef PLEAT_ARCHIVER_CODECS_REGISTRY_CATALOG_H
#define PLEAT_ARCHIVER_CODECS_REGISTRY_CATALOG_H

#include "archiver/codecs/registry/registry.h"

enum { ANY_ID = -1 };

bool catalog_load_all(registry *codecs, failure *why);
bool catalog_install(registry *codecs, const plugin_file *lists, plugin_origin origin,
                     failure *why);

/* A NULL name matches any. */
bool catalog_find_codec(registry *codecs, int32_t id, const char *name, const pleat_codec **found,
                        failure *why);
bool catalog_find_filter(registry *codecs, const char *name, const installed_filter **found,
                         failure *why);
bool catalog_find_unwrapper(registry *codecs, const char *name, const installed_unwrapper **found,
                            failure *why);

/* Loads plugins until one has anything of this name. */
bool catalog_load_through(registry *codecs, const char *name, failure *why);

/* Makes a descriptor for these parts, unless there is one of that name. */
const pleat_codec *catalog_chain(registry *codecs, const char *name, const chain_parts *parts,
                                 failure *why);

#endif
