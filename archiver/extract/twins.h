/* Finds the paths of one extraction that a file system may take for the same: FAT, SMB and others
 * ignore case, and some the spelling of accents. A zeroed one is empty. */
#ifndef PLEAT_ARCHIVER_EXTRACT_TWINS_H
#define PLEAT_ARCHIVER_EXTRACT_TWINS_H

#include "archiver/names/name_table.h"
#include "archiver/names/text_list.h"

typedef struct twins {
    text_list paths; /* the caller adds each; it must outlive the struct */
    size_t indexed;  /* most runs never ask, so paths are folded only when one does */
    name_table by_folded;
    arena folded;
    buffer scratch;
} twins;

/* Sets `twin` to an earlier path that differs from `path` only in those ways, or to NULL. */
bool twins_find(twins *all, const char *path, const char **twin, failure *why);
void twins_free(twins *all);

#endif
