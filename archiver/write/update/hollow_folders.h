/* The folders that a sync drops although they are on the disk: the walk has left them out as
 * hollow, and no entry stays in them. So the archive gets what a new one would have. */
#ifndef PLEAT_ARCHIVER_WRITE_UPDATE_HOLLOW_FOLDERS_H
#define PLEAT_ARCHIVER_WRITE_UPDATE_HOLLOW_FOLDERS_H

#include "archiver/fs/survey.h"
#include "archiver/write/update/catalog.h"
#include "archiver/write/update/sync_roots.h"

/* A zeroed one is empty. */
typedef struct hollow_folders {
    name_table is_empty; /* for each name, whether no entry stays below it */
} hollow_folders;

/* Free it whatever the result. */
bool hollow_folders_find(hollow_folders *self, const survey *found, const catalog *old,
                         sync_roots *roots, failure *why);
/* Whether an entry that no file replaces is such a folder. */
bool hollow_folders_drop(const hollow_folders *self, const entry *old);
void hollow_folders_free(hollow_folders *self);

#endif
