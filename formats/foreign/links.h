/* cpio may store the content of a hard-linked file with its last name, after entries that look
 * empty. This holds those back, so that a link always follows the file that it points to. */
#ifndef PLEAT_FORMATS_FOREIGN_LINKS_H
#define PLEAT_FORMATS_FOREIGN_LINKS_H

#include "formats/base/arena.h"
#include "formats/base/array.h"
#include "formats/entry.h"

typedef struct held_links {
    ARRAY(struct held_link) held;
    size_t ready; /* how many of them can go out */
    arena names;
    entry released;
} held_links;

/* `group` is the first name that the archive gave to the file. */
bool links_hold(held_links *links, const entry *empty, const char *group, failure *why);
bool links_has_group(const held_links *links, const char *group);
/* The content has come under `name`, so the group's entries become links to it. */
bool links_resolve(held_links *links, const char *group, const char *name, failure *why);
/* At the end of the archive: what is still held really is empty. */
void links_release_all(held_links *links);
/* NULL if none is ready. */
const entry *links_next(held_links *links);
void links_free(held_links *links);

#endif
