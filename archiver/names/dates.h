/* Dates as people type them. */
#ifndef PLEAT_ARCHIVER_NAMES_DATES_H
#define PLEAT_ARCHIVER_NAMES_DATES_H

#include <stdbool.h>
#include <stdint.h>

/* The seconds that a date stands for, such as all of a day: since 1970, and both included. */
typedef struct period {
    int64_t first;
    int64_t last;
} period;

/* ISO 8601: "2026-03", "2026-03-01", "2026-03-01T02:30", "2026-03-01 02:30:15.5+01:00" or
 * "2026-03-01T023015Z". Without a zone it is local time. A fraction of a second is dropped. */
bool parse_date(const char *text, period *meant);

#endif
