/* Finds out whether any of a content stays in an archive, because an entry that stays has it too:
 * as its own content, as an inner file, or as some chunks. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_MAINTAIN_SHARING_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_MAINTAIN_SHARING_H

#include "archiver/names/name_table.h"
#include "formats/pleat/index.h"

typedef struct kept_contents {
    solid_index *index;
    struct content_use *uses; /* for each row */
    name_table by_digest;     /* to a row that stays */
    ARRAY(struct kept_extent) extents;
} kept_contents;

typedef struct shared_content {
    const char *holder; /* the name of an entry that stays; NULL if nothing is shared */
    bool is_whole;
} shared_content;

/* Free the struct whatever the result; a zeroed one may be freed too. */
bool kept_contents_start(kept_contents *self, solid_index *index, failure *why);
void kept_contents_free(kept_contents *self);

/* Call it for every entry that stays, and then kept_contents_finish(). */
bool kept_contents_add(kept_contents *self, const solid_entry *row, failure *why);
void kept_contents_finish(kept_contents *self);

/* The holder's name lasts as long as the index. A row that is lost shares nothing. */
shared_content kept_contents_find(kept_contents *self, uint32_t content);

#endif
