/* Content that comes from another archive waits in TMPDIR until it is certain to be wanted, because
 * nothing can be taken out of a solid block again. It may yet turn out damaged; and in a tar file,
 * a later entry may replace it. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_SPOOL_H
#define PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_SPOOL_H

#include "archiver/containers/sevenzip/packer.h"
#include "archiver/names/name_table.h"

typedef struct content_spool {
    scratch_file file;
    entry open;
    uint64_t open_start;
    buffer waiting;
    name_table places; /* in `waiting` */
    arena names;
} content_spool;

content_spool spool_start(scratch_content content);
/* Returns NULL on failure. */
sink *spool_open(content_spool *self, const entry *described, failure *why);
bool spool_close(content_spool *self, bool is_sound, failure *why);
/* Packs and reports all that waits. */
bool spool_flush(content_spool *self, sevenzip_packer *to, failure *why);
void spool_free(content_spool *self);

#endif
