/* The file that an archive is in, or its parts. Where they lie among other files, they are neither
 * packed nor a difference. A zeroed one is empty. */
#ifndef PLEAT_ARCHIVER_FS_OWN_FILES_H
#define PLEAT_ARCHIVER_FS_OWN_FILES_H

#include "archiver/fs/identity_table.h"

typedef struct own_files {
    identity_table identities;
    name_table leaves; /* their names without a folder, in the arena of `identities` */
} own_files;

bool own_files_add(own_files *own, const char *path, const struct stat *status, failure *why);
/* These two take NULL for none. The first is for a file that has been examined. */
bool own_files_has(const own_files *own, const disk_file *file);
/* Examines the file, but only if it has one of their names. */
bool own_files_recognise(const own_files *own, disk_file *file, int base, bool follows_links);
void own_files_free(own_files *own);

#endif
