/* From the pages of a version to the entries that commands see. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_ENTRIES_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_ENTRIES_H

#include "archiver/containers/pleat/read/reader.h"

/* Fills the reader's `entries` with those that the selection takes, from the pages on which such
 * names can be. Stops at --max-entries. In salvage, a lost page is reported, and older versions
 * stand in for it. */
bool load_chosen_entries(solid_reader *self, const unpack_settings *settings, failure *why);

/* Of the entries from `first` on, keeps those that the selection takes. */
void drop_unchosen(solid_entry_list *entries, size_t first, selection *chosen);

/* Sets a file's size, and gives its content, which is NULL if it has none. */
bool find_content(solid_index *index, solid_entry *row, const content_row **content, failure *why);

#endif
