/* The installed codecs, filters and unwrappers, and the chains that have been made of them. Plugins
 * are loaded in order, and only until the wanted one turns up, so a run that needs deflate never
 * pays for libzstd. Any thread may look one up. The lists, which are complete after
 * registry_load_all(), may be walked while no other thread looks one up. */
#ifndef PLEAT_ARCHIVER_CODECS_REGISTRY_REGISTRY_H
#define PLEAT_ARCHIVER_CODECS_REGISTRY_REGISTRY_H

#include "archiver/codecs/registry/installed.h"
#include "archiver/codecs/registry/plugin_file.h"
#include "archiver/names/text_list.h"
#include "formats/base/arena.h"
#include "formats/base/array.h"

#include <pthread.h>

typedef struct rejected_plugin {
    const char *file; /* or a whole folder */
    const char *reason;
    bool is_shadowed; /* the plugin is valid, but an earlier one has its name */
    struct rejected_plugin *next;
} rejected_plugin;

typedef struct registry {
    text_list folders; /* from the command line */
    pthread_mutex_t lock;
    bool has_listed;
    text_list files;
    size_t files_tried;
    ARRAY(plugin_file) loaded;
    installed_codec first;
    installed_filter *filters;
    installed_unwrapper *unwrappers;
    installed_codec *chains;
    rejected_plugin *rejected;
    arena pool;
} registry;

/* `folders` must outlive the registry. */
void registry_start(registry *codecs, text_list folders);
bool registry_load_all(registry *codecs, failure *why);
/* Loads plugins only as far as the first with anything of this name, or all if there is none. */
bool registry_load_through(registry *codecs, const char *name, failure *why);

/* Adds what is linked into the program, as if a plugin had it. */
bool registry_add(registry *codecs, const pleat_plugin *linked, failure *why);

/* These return NULL, with a failure that names what is missing. A name such as "x86+bwt" gives a
 * chain, whose ID is METHOD_CHAIN, and which serves as a block codec like any other. */
__attribute__((nonnull)) const pleat_codec *registry_find_name(registry *codecs, const char *name,
                                                               failure *why);
const pleat_codec *registry_find_decoder(registry *codecs, const entry *of, failure *why);
const installed_filter *registry_find_filter(registry *codecs, const char *name, failure *why);
const installed_unwrapper *registry_find_unwrapper(registry *codecs, const char *name,
                                                   failure *why);

/* Why the methods and unwrappers that dropped out did so, by an index from 0 on; then NULL. */
const failure *registry_dropout(const registry *codecs, size_t index);

void registry_free(registry *codecs);

#endif
