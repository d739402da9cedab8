/* The entries of the version that is being written, in the order in which they come. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_WRITE_DRAFT_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_WRITE_DRAFT_H

#include "archiver/names/name_table.h"
#include "archiver/write/settings.h"
#include "formats/base/array.h"
#include "formats/pleat/index_builder.h"

typedef ARRAY(solid_entry) draft_rows;

/* A zeroed draft is empty. Until draft_finish(), a link group may be any text, with one member. */
typedef struct version_draft {
    draft_rows rows;
    arena pool;
    const metadata *last_metadata; /* shared with the next entry, if that has the same */
    buffer last_field;
    buffer field;
} version_draft;

/* Appends a copy of the row. Whatever the row points to must outlive the draft. */
bool draft_add(version_draft *draft, const solid_entry *row, failure *why);
/* Makes the row for an entry, normalised by the settings. The row borrows the name, and copies the
 * metadata and a symbolic link's `target`. */
bool draft_describe(version_draft *draft, const pack_settings *settings, const entry *described,
                    span target, solid_entry *row, failure *why);

/* Sorts the rows, drops those whose name is NULL or that a later one of their name replaces, and
 * names each link group after its first member. */
bool draft_finish(version_draft *draft, snapshot *version, version_summary *summary, failure *why);
void draft_free(version_draft *draft);

/* Names each link group after its first member, so that unchanged pages of the index stay equal. A
 * group of one is dissolved. */
bool name_link_groups(solid_entry *rows, size_t count, failure *why);
/* Adds to the count of files and to their size. */
void summary_count_entry(version_summary *summary, const entry *counted);

#endif
