/* Sketches the large files that are about to be packed, to find those that are best read side by
 * side. It looks only a batch of files ahead, which bounds memory, and lets the page cache serve
 * the second reading. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_DEDUP_SIMILAR_FILES_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_DEDUP_SIMILAR_FILES_H

#include "archiver/containers/pleat/dedup/dedup.h"
#include "archiver/containers/pleat/dedup/interleave.h"
#include "archiver/containers/pleat/write/queued_file.h"

/* Files whose reads are interleaved. A file that resembles no other is a group of one. */
typedef struct file_group {
    queued_file *members[GROUP_MAX_MEMBERS];
    unsigned member_count;
    span schedule; /* a byte for each segment, in reading order: an index into `members` */
} file_group;

/* Set the first three fields, and zero the rest. */
typedef struct similar_files {
    deduplicator *dedup;
    queued_file *const *order;
    size_t count; /* files from here on in `order` are grouped with none */

    /* The batch of files that has been sketched and planned. */
    size_t end;              /* the position in `order` just past the batch */
    ARRAY(size_t) positions; /* of the batch's files, in `order` */
    sketched_file *files;
    uint32_t file_count;
    uint32_t next_file;
} similar_files;

/* Gives the group that the file at `position` leads, valid until the next call. It has no members
 * if the file belongs to an earlier group. Positions must rise. */
bool similar_files_group(similar_files *self, size_t position, file_group *group, failure *why);
void similar_files_free(similar_files *self);

#endif
