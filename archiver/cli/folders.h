/* What -C means. One applies to every name, wherever it stands. Of several, each applies to the
 * names after it. */
#ifndef PLEAT_ARCHIVER_CLI_FOLDERS_H
#define PLEAT_ARCHIVER_CLI_FOLDERS_H

#include "archiver/cli/options.h"

/* The folder that applies before any -C has been passed. */
const char *folder_at_start(const arguments *given);
/* The folder that applies from the -C at `index` of the arguments on; or NULL, for a failure. */
const char *folder_after(const arguments *given, size_t index, const char *before, arena *pool,
                         failure *why);
/* `path` as seen from the working directory; or NULL, if memory runs out. */
const char *path_in_folder(const char *folder, const char *path, arena *pool, failure *why);
bool folder_has(const char *folder, const char *path);

#endif
