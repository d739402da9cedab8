/* Where a folder meets a file of its name: one that was on the disk, or an earlier entry of a tar
 * file that was appended to. Here a file is anything but a folder. */
#ifndef PLEAT_ARCHIVER_TYPE_CHANGE_H
#define PLEAT_ARCHIVER_TYPE_CHANGE_H

#include "archiver/extract/folders.h"

/* For what stands on the disk at the path of a file, or of a folder, and is of the other kind.
 * --overwrite replaces an empty folder, and any file but a link to a folder: people move a folder
 * to another disk that way. */
bool gives_way(const extract_settings *settings, int base, const char *path);

/* Whether the entry is a newer version of what has claimed its path, and of the other kind. */
bool changes_type(const claims *taken, const entry *described, const char *path, size_t length);

/* For such an entry, once all earlier ones are finished. Removes a file or an empty folder that
 * this run has made, and frees the path. Anything else stays, for the entry to meet as usual. */
bool drop_older_version(folder_tree *tree, const entry *described, const char *path, size_t length,
                        failure *why);

#endif
