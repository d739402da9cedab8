/* Carries members over from the tar file that is being updated, byte for byte. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_TAR_FROM_OLD_H
#define PLEAT_ARCHIVER_CONTAINERS_TAR_FROM_OLD_H

#include "archiver/containers/tar/member_output.h"
#include "archiver/containers/tar/reader.h"

typedef struct old_members {
    member_output *to;
    const archive_input *first_reading;
    const tar_record *records;
    size_t count;
    size_t next;                /* the first record that has not been kept or passed */
    size_t globals_copied;      /* for how many records */
    struct link_group *groups;  /* for each record that holds content */
    archive_input members;      /* a further reading of the old file, opened on first use */
    archive_input link_content; /* lies further back, so it has a reading of its own */
} old_members;

/* The struct must not move. Free it whatever the result; a zeroed one may be freed too. */
bool old_members_start(old_members *self, const tar_archive *old, member_output *to, failure *why);
bool old_members_keep(old_members *self, const entry *kept, failure *why);
/* The catalog shows a hard link as the file that it names; this tells the two apart. */
bool old_members_is_link(const old_members *self, const entry *old);
bool old_members_finish(old_members *self, failure *why);
void old_members_free(old_members *self);

#endif
