/* One version in a mount of all: a view that is opened when it is needed, and can be closed and
 * opened again with the same inode numbers. It has no lock of its own. */
#ifndef PLEAT_ARCHIVER_MOUNT_VERSION_FOLDER_H
#define PLEAT_ARCHIVER_MOUNT_VERSION_FOLDER_H

#include "archiver/mount/version_names.h"
#include "archiver/mount/view.h"

/* What all folders of a mount have in common. */
typedef struct version_source {
    version_mapper *mapper;
    random_access *content; /* reads the mapper's common map */
    view_settings settings;
} version_source;

typedef struct version_folder {
    const named_version *version;
    archive_view *view;   /* NULL while it is not loaded */
    uint64_t inode_count; /* 0 until it is first loaded */
    bool is_lost;         /* its entries are damaged, so they are not tried again */
    bool has_status;
    file_status status;
} version_folder;

/* These two report their own failures. */
/* The status of the folder itself, for which it is not loaded. */
bool folder_status(version_folder *self, const version_source *from, file_status *status);
/* Sets `view`. No other thread may be reading any version's content. */
bool folder_load(version_folder *self, const version_source *from);
void folder_unload(version_folder *self);

#endif
