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
/* Folders merge, and a second copy of a file is no loss: those are ADMIT_NOT. The name must outlive
 * the table. A lack of memory is ADMIT_REFUSED too. */
admission merged_names_claim(merged_names *names, const entry *named, failure *why);
/* The entry that claimed the name has failed, so a later one may have it. */
void merged_names_release(merged_names *names, const entry *named);
/* Whether the name belongs to a file of the current source, to which a hard link can point. */
bool merged_names_has_own(const merged_names *names, const char *name);
void merged_names_free(merged_names *names);

#endif
