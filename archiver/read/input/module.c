#include "archiver/read/input/module.h"

#include "archiver/codecs/registry/locations.h"

#include <dlfcn.h>
#include <stddef.h>

/* A module stays loaded: the libraries' own dependencies are not all safe to unload. */
const void *module_find(const char *file_name, const char *symbol, const char *library,
                        failure *why)
{
    char path[PATH_MAX];
    locate_module(path, file_name);
    void *handle = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    const void *found = handle != NULL ? dlsym(handle, symbol) : NULL;
    if (found != NULL)
        return found;
    const char *reason = dlerror();
    failure_set(why, FAILURE_UNSUPPORTED, "this needs pleat's %s module, which did not load: %s",
                library, reason != NULL ? reason : "out of memory");
    return NULL;
}
