/* Where pleat's own loadable files are. */
#ifndef PLEAT_ARCHIVER_CODECS_REGISTRY_LOCATIONS_H
#define PLEAT_ARCHIVER_CODECS_REGISTRY_LOCATIONS_H

#include <limits.h>
#include <stdbool.h>

/* False where the user has no home. */
bool locate_user_plugins(char path[PATH_MAX]);
void locate_module(char path[PATH_MAX], const char *file_name);

#endif
