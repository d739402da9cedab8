/* Content that comes from another archive waits here until it is certain to be wanted, because
 * nothing can be taken out of a solid block again. It may yet turn out damaged; and in a tar file,
 * a later entry may replace it. An entry waits in memory if there is room, and else in TMPDIR. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_SPOOL_H
#define PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_SPOOL_H

#include "archiver/containers/sevenzip/packer.h"
#include "archiver/names/name_table.h"
#include "formats/base/array.h"

typedef struct spooled_entry {
    entry entry;
    bool is_in_file;
    uint64_t offset; /* of its content, in the spool's `file` or `memory` */
} spooled_entry;

typedef struct content_spool {
    sink sink; /* takes the open entry's content */
    buffer memory;
    size_t memory_limit;
    scratch_file file;
    spooled_entry open;
    ARRAY(spooled_entry) waiting;
    name_table places; /* from a name to its index in `waiting` */
    arena names;
} content_spool;

content_spool spool_start(const pack_settings *settings);
/* Returns NULL on failure. */
sink *spool_open(content_spool *self, const entry *described, failure *why);
bool spool_close(content_spool *self, bool is_sound, failure *why);
/* Packs and reports all that waits. */
bool spool_flush(content_spool *self, sevenzip_packer *to, failure *why);
void spool_free(content_spool *self);

#endif
