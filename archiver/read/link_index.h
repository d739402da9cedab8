/* Finds the entry that holds each hard link's content. A link means the latest entry of its
 * target's name that comes before it, which may itself be a link. */
#ifndef PLEAT_ARCHIVER_READ_LINK_INDEX_H
#define PLEAT_ARCHIVER_READ_LINK_INDEX_H

#include "archiver/names/name_table.h"
#include "formats/entry.h"

#define NO_ORIGIN UINT32_MAX

/* A zeroed one is empty. */
typedef struct link_index {
    name_table origins;
    arena names;
    uint32_t count;
} link_index;

/* Call it for every entry in order. `origin` gets the number, from 0, of the entry that has the
 * content: its own, unless it is a hard link. A folder, or a link to nothing, gets NO_ORIGIN. */
bool link_index_add(link_index *index, const entry *next, uint32_t *origin, failure *why);
void link_index_free(link_index *index);

#endif
