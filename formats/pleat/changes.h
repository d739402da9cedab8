/* The few entries in which a version differs from the one before: see `changes` under "Features" in
 * docs/pleat-format.md. With it in the commit, a file's history needs no page of that version. */
#ifndef PLEAT_FORMATS_PLEAT_CHANGES_H
#define PLEAT_FORMATS_PLEAT_CHANGES_H

#include "formats/pleat/features.h"
#include "formats/pleat/paging.h"

/* `plan` has the pages of `entries`. The record is left empty if the changes are too many for it.
 */
bool changes_compose(change_record *to, const known_pages *before, const page_plan *plan,
                     const solid_entry *entries, failure *why);

/* Replaces the contents of both lists: the entries as they were, and as they are. One that was
 * added or removed is in only one of them. */
bool changes_parse(const change_record *from, solid_entry_list *before, solid_entry_list *after,
                   memory_budget *memory, failure *why);

#endif
