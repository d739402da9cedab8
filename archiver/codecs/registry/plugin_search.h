/* Finds the files that may be plugins, and keeps the reasons why some were not used. */
#ifndef PLEAT_ARCHIVER_CODECS_REGISTRY_PLUGIN_SEARCH_H
#define PLEAT_ARCHIVER_CODECS_REGISTRY_PLUGIN_SEARCH_H

#include "archiver/codecs/registry/registry.h"

/* Adds a file or a folder to the registry's `rejected`, and returns the record, or NULL. */
rejected_plugin *plugin_reject(registry *codecs, const char *file, const char *reason,
                               failure *why);

/* Fills the registry's `files` from its own `folders`, those of PLEAT_PLUGIN_PATH, the user's
 * folder, and pleat's, in that order. */
bool plugin_search_run(registry *codecs, failure *why);

bool path_is_world_writable(const char *path);
/* Whether the file is a plugin that comes with pleat. Others may lie in the same folder. */
bool plugin_is_bundled(const char *path);

/* The names of the bundled codecs that have a recogniser, whether they are installed or not. */
extern const text_list bundled_specialists;

#endif
