/* What could not be restored. One cause usually hits every file, so each kind is said once, at the
 * end, with a count. Any thread may add to it. */
#ifndef PLEAT_ARCHIVER_UNRESTORED_H
#define PLEAT_ARCHIVER_UNRESTORED_H

#include "archiver/report/report.h"

#include <pthread.h>

typedef enum unrestored_kind {
    UNRESTORED_OWNER,
    UNRESTORED_ATTRIBUTES,
    UNRESTORED_ACL,
    UNRESTORED_FIFO,
    UNRESTORED_DEVICE,
    UNRESTORED_MODE,
    UNRESTORED_TIME,
    UNRESTORED_HARD_LINK,
    UNRESTORED_KINDS
} unrestored_kind;

typedef struct unrestored_count {
    uint64_t count;
    const char *path; /* the first in sorted order, so that timing does not change the message */
    failure why;
} unrestored_count;

typedef struct unrestored {
    pthread_mutex_t lock;
    unrestored_count of_kind[UNRESTORED_KINDS];
} unrestored;

/* `path` must last until the report. */
void unrestored_add(unrestored *all, unrestored_kind kind, const char *path, const failure *why);
/* An owner, an attribute or an ACL is a problem. A mode, a time or a special file is a problem with
 * `keeps_metadata`, and else a note. A hard link that became a copy is always a note. */
void unrestored_report(const unrestored *all, bool keeps_metadata, report *log);

#endif
