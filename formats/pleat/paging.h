/* Cuts a version's entries into pages, and finds those that the version before has already.
 *
 * A change costs the page that it is on, and every version costs a directory with a line for each
 * page. Short pages make the first cheap and the second dear, so a page's length grows with the
 * square root of the number of entries. Pages keep their bounds from one version to the next, and
 * only those that have changed are cut anew. */
#ifndef PLEAT_FORMATS_PLEAT_PAGING_H
#define PLEAT_FORMATS_PLEAT_PAGING_H

#include "formats/pleat/entry_page.h"

/* A page of entries that an archive has. */
typedef struct known_page {
    span first_key;
    span bytes;
    extent where;
    uint32_t rows;
} known_page;

typedef ARRAY(known_page) known_pages;

/* The next `rows` entries of the version. */
typedef struct planned_page {
    size_t rows;
    const known_page *shared; /* the page that has exactly these entries; or NULL */
} planned_page;

typedef ARRAY(planned_page) page_plan;

/* `before` has the pages of the version before, in order, and `entries` is sorted by key. */
bool plan_pages(const known_pages *before, const solid_entry *entries, size_t count,
                page_plan *plan, failure *why);
/* How much of the key of a page's `first` entry tells it from the entry `before` it. */
size_t separator_length(const entry *before, const entry *first);
/* Whether those pages have exactly these entries. */
bool pages_have_entries(const known_pages *before, const solid_entry *entries, size_t count,
                        bool *are_same, failure *why);

#endif
