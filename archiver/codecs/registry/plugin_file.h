/* Loads one plugin, and holds its descriptors to the rules of the SDK. */
#ifndef PLEAT_ARCHIVER_CODECS_REGISTRY_PLUGIN_FILE_H
#define PLEAT_ARCHIVER_CODECS_REGISTRY_PLUGIN_FILE_H

#include "formats/base/failure.h"
#include "pleat_codec.h"

typedef struct plugin_file {
    void *handle;
    const char *path;
    /* All lists end with NULL, and at least one of them is not empty. */
    const pleat_codec *const *codecs;
    const pleat_filter *const *filters;
    const pleat_unwrapper *const *unwrappers;
} plugin_file;

/* `path` needs a slash, or the loader would search for it, and must outlive the plugin. This runs
 * the plugin's constructors. */
bool plugin_file_open(plugin_file *plugin, const char *path, failure *why);
void plugin_file_close(plugin_file *plugin);

#endif
