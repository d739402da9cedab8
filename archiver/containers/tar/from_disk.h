/* Writes files from the disk as members of a tar file. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_TAR_FROM_DISK_H
#define PLEAT_ARCHIVER_CONTAINERS_TAR_FROM_DISK_H

#include "archiver/containers/tar/member_output.h"
#include "archiver/fs/identity_table.h"

enum { WHOLE_FILE_MAX = 1 << 20 }; /* a larger file is copied in steps */

typedef struct disk_members {
    member_output *to;
    metadata_reader reader;
    hole_form holes;
    arena metadata; /* of the current file */
    buffer content;
    identity_table inodes; /* of files with several names; each leads into `first_names` */
    text_list first_names;
} disk_members;

disk_members disk_members_start(member_output *to);
/* Reports how the file fared. `is_written` is false if it was left out. One that `replaces` a
 * member is written only whole: it is left out if it has changed, or else the archive is lost. */
bool disk_members_add(disk_members *self, const disk_file *file, bool replaces, bool *is_written,
                      failure *why);
/* Appends the whole member for a small file of which there is nothing to report, and returns its
 * size. For any other file it returns 0. Nothing is written to the archive. */
size_t disk_members_lay_out(disk_members *self, const disk_file *file, buffer *into);
bool disk_members_add_laid_out(disk_members *self, const disk_file *file, span bytes, failure *why);
/* The name under which the archive has this file's content already, or NULL. */
const char *disk_members_first_name(const disk_members *self, const disk_file *file);
/* The archive has this file now, so any other name of it is to become a hard link. */
bool disk_members_note_name(disk_members *self, const disk_file *file, failure *why);
void disk_members_free(disk_members *self);

#endif
