/* Writes entries of another archive as members of a tar file. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_TAR_FROM_CONTENT_H
#define PLEAT_ARCHIVER_CONTAINERS_TAR_FROM_CONTENT_H

#include "archiver/containers/tar/member_output.h"

typedef struct content_members {
    member_output *to;
    buffer link_target;
    /* The entry whose content is arriving bit by bit. */
    entry open;
    scratch_file spool;
    bool is_spooled; /* that content waits there */
} content_members;

content_members content_members_start(member_output *to);
/* As add_content(), open_content() and close_content() in writer_calls.h. */
bool content_members_add(content_members *self, const entry *described, span content, failure *why);
sink *content_members_open(content_members *self, const entry *described, failure *why);
bool content_members_close(content_members *self, bool is_sound, failure *why);
void content_members_free(content_members *self);

#endif
