/* What `test` checks beyond the newest version's entries: the other versions, and every byte. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_MAINTAIN_VERIFY_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_MAINTAIN_VERIFY_H

#include "archiver/containers/pleat/read/map.h"

/* Reads the index of every older version, and reports those that are damaged. Appends an entry for
 * each content that only they have. */
bool find_older_entries(solid_reader *self, older_entry_list *older, report *log, failure *why);

/* Reports each record that fails its checks, and any bytes that belong to none. */
bool verify_records(solid_reader *self, report *log, failure *why);

#endif
