/* All versions of an archive as one file system, with a folder for each.
 *
 * A version is loaded when something in its folder is first asked for, and those that were used
 * longest ago are unloaded to make room. The upper half of an inode number counts the folders from
 * 1, and the lower half is the number in that folder's own view. */
#ifndef PLEAT_ARCHIVER_MOUNT_VERSIONS_VIEW_H
#define PLEAT_ARCHIVER_MOUNT_VERSIONS_VIEW_H

#include "archiver/mount/version_folder.h"

enum { MOST_LOADED_VERSIONS = 32 };

typedef struct versions_view {
    file_system files;
    version_source source;
    named_version *names;
    size_t count;

    /* Each call into a view holds this for reading. Loading and unloading hold it for writing. */
    pthread_rwlock_t views_in_use;
    /* Guards the mapper and all below. `views_in_use` is only taken under it, so a thread that
     * waits to load is not overtaken by ever new readers. */
    pthread_mutex_t gate;
    version_folder *folders;                      /* numbered as the names */
    version_folder *loaded[MOST_LOADED_VERSIONS]; /* the one that was used last comes first */
    size_t loaded_count;
} versions_view;

/* `content` reads the mapper's common map. The struct must not move. Close it whatever the result;
 * a zeroed one may be closed too. */
bool versions_view_open(versions_view *self, version_mapper *mapper, random_access *content,
                        view_settings settings, failure *why);
void versions_view_close(versions_view *self);

#endif
