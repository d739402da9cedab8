/* The names that a conversion has given out, so that no two entries of its sources clash. */
#ifndef PLEAT_ARCHIVER_OPERATIONS_MERGED_NAMES_H
#define PLEAT_ARCHIVER_OPERATIONS_MERGED_NAMES_H

#include "archiver/names/name_table.h"
#include "archiver/read/consumer.h"

/* A zeroed one is empty. */
typedef struct merged_names {
    name_table taken;     /* each name so far, with a fingerprint of its entry */
    uint32_t source_mark; /* the fingerprint of this source's files that have no CRC */
} merged_names;

void merged_names_next_source(merged_names *names);
/* Returns ADMIT for a free name; ADMIT_NOT for a folder or an identical file that has come before;
 * and ADMIT_REFUSED for a clash or a lack of memory. The name must outlive the table. */
admission merged_names_claim(merged_names *names, const entry *named, failure *why);
/* Frees the name of an entry that has failed, so that a later entry may have it. */
void merged_names_release(merged_names *names, const entry *named);
/* Whether the name belongs to a file of the current source, to which a hard link can point. */
bool merged_names_has_own(const merged_names *names, const char *name);
void merged_names_free(merged_names *names);

#endif
