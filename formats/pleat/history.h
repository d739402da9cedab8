/* Finds the commits of a file whose end record, or whose chain of commits, is broken: see
 * "Appending" and "Damage" in docs/pleat-format.md. Free a commit whatever the result. */
#ifndef PLEAT_FORMATS_PLEAT_HISTORY_H
#define PLEAT_FORMATS_PLEAT_HISTORY_H

#include "formats/pleat/file.h"

/* Sets the file's newest commit from a scan. While another program `is_appending`, a version
 * counts only once that program has written its commit. */
bool history_find_newest(solid_file *file, bool is_appending, failure *why);

/* Reads the commit before `later`, whose version is above 1. If that commit is lost and
 * `may_search` is set, it reads the newest earlier commit that survives. */
bool history_previous(solid_file *file, const commit *later, bool may_search, commit *to,
                      failure *why);

/* Counts how many of the commit and end record are sound. They follow the sync of the data. */
bool count_tail_records(solid_file *file, const commit *of, unsigned *count, failure *why);

/* Says that the commits of these versions are lost, and returns false. */
bool fail_lost_versions(failure *why, uint64_t first, uint64_t last);

#endif
