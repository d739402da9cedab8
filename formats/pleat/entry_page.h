/* A run of a version's entries, in the order of their keys: see "Entries" in docs/pleat-format.md.
 * An entry's key is its name, with a slash after a directory's. */
#ifndef PLEAT_FORMATS_PLEAT_ENTRY_PAGE_H
#define PLEAT_FORMATS_PLEAT_ENTRY_PAGE_H

#include "formats/pleat/content.h"

/* No stored entry is an ENTRY_HARDLINK. Each name of a linked file is complete, so any of them can
 * be deleted or extracted alone. */
typedef struct solid_entry {
    entry entry;            /* a page gives the size only of a link and of a sparse file */
    const char *link_group; /* the same text for all names of one file; NULL if it has only one */
    int64_t checked;        /* when it was last compared with its file; set only in an update */
    uint32_t content;       /* a row of the table of contents, or NO_CONTENT */
} solid_entry;

typedef ARRAY(solid_entry) solid_entry_list;

/* The keys from `first` up to, but without, `limit`. An empty limit means no upper bound. */
typedef struct key_range {
    span first;
    span limit;
} key_range;

int compare_keys(span a, span b);
/* Compares the entry's key with another. */
int compare_with_key(const entry *named, span key);
bool key_is_in_range(span key, key_range range);
/* Replaces the contents of `key`. */
bool key_of_entry(buffer *key, const entry *named, failure *why);

/* Replaces the contents of `page`. */
bool entry_page_compose(buffer *page, const solid_entry *rows, size_t count, failure *why);
/* Refuses keys that are out of order, or outside the range. */
bool entry_page_parse(span page, key_range keys, solid_entry *rows, size_t count,
                      memory_budget *memory, failure *why);

#endif
