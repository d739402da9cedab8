/* Finds the files that may be plugins, and keeps the reasons why some were not used. */
#ifndef PLEAT_ARCHIVER_CODECS_REGISTRY_PLUGIN_SEARCH_H
#define PLEAT_ARCHIVER_CODECS_REGISTRY_PLUGIN_SEARCH_H

#include "archiver/names/text_list.h"
#include "formats/base/arena.h"

typedef struct rejected_plugin {
    const char *file; /* or a whole folder */
    const char *reason;
    bool is_shadowed; /* the plugin is valid, but an earlier one has its name */
    struct rejected_plugin *next;
} rejected_plugin;

bool plugin_reject(rejected_plugin **list, arena *pool, rejected_plugin rejection, failure *why);

typedef struct plugin_search {
    text_list *files;
    rejected_plugin **rejected;
    arena *pool;
} plugin_search;

/* Lists the given folders, those of PLEAT_PLUGIN_PATH, the user's, and pleat's own, in that order.
 */
bool plugin_search_run(const plugin_search *search, text_list folders, failure *why);

bool path_is_world_writable(const char *path);

/* Whether the file is a plugin that comes with pleat. Others may lie in the same folder. */
bool plugin_is_bundled(const char *path);

#endif
