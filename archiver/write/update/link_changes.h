/* Finds the files of an update that have become hard links, or have ceased to be. Neither changes a
 * file's size or its time of modification. */
#ifndef PLEAT_ARCHIVER_WRITE_UPDATE_LINK_CHANGES_H
#define PLEAT_ARCHIVER_WRITE_UPDATE_LINK_CHANGES_H

#include "archiver/fs/identity_table.h"
#include "archiver/fs/survey.h"
#include "archiver/write/update/catalog.h"

/* Set `old` and `found`, and zero the rest. */
typedef struct link_changes {
    const catalog *old;
    const survey *found;
    identity_table first_entries; /* from a file with several names to its first entry's index */
} link_changes;

/* Finds whether a file's links changed. Call it in catalog order, for each entry with a file. */
bool link_changes_check(link_changes *self, size_t index, const disk_file *file, bool *has_changed,
                        failure *why);
void link_changes_free(link_changes *self);

#endif
