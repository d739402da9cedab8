/* Between the `checked` time of each entry, and the runs of such times that a commit has. */
#ifndef PLEAT_FORMATS_PLEAT_CHECKED_TIMES_H
#define PLEAT_FORMATS_PLEAT_CHECKED_TIMES_H

#include "formats/pleat/commit.h"
#include "formats/pleat/entry_page.h"

/* The version's time in nanoseconds since 1970; or 0, which means never, if that does not fit. */
int64_t checked_time_of(const version_summary *summary);

/* `rows` has all entries of the version. */
void read_checked_times(const commit *version, solid_entry *rows, size_t count);
checked_runs gather_checked_times(const version_summary *summary, const solid_entry *rows,
                                  size_t count);

#endif
