/* When each entry of a version was last compared with its file: see `checked` under "Features" in
 * docs/pleat-format.md. A file whose ctime is older than that time has not changed since. */
#ifndef PLEAT_FORMATS_PLEAT_CHECKED_H
#define PLEAT_FORMATS_PLEAT_CHECKED_H

#include "formats/pleat/fields.h"

enum { MAX_CHECKED_RUNS = 32, CHECKED_MAX_SIZE = 1 + MAX_CHECKED_RUNS * (VARINT_MAX_SIZE + 8) };

/* Neighbouring entries that were compared at one time. */
typedef struct checked_run {
    uint64_t entries;
    int64_t time; /* in nanoseconds since 1970; 0 if they never were */
} checked_run;

/* Without any runs, all entries were compared at the time of the version. */
typedef struct checked_runs {
    checked_run runs[MAX_CHECKED_RUNS];
    size_t count;
} checked_runs;

/* Appends one entry. Beyond MAX_CHECKED_RUNS, some entries get an earlier time than their own. */
void checked_runs_add(checked_runs *all, int64_t time);

void read_checked_runs(field_reader *from, checked_runs *to);
uint8_t *put_checked_runs(uint8_t to[CHECKED_MAX_SIZE], const checked_runs *all);

#endif
