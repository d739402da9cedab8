/* Decides which versions of a history stay. A version stays if any rule keeps it. */
#ifndef PLEAT_ARCHIVER_WRITE_KEEP_POLICY_H
#define PLEAT_ARCHIVER_WRITE_KEEP_POLICY_H

#include "formats/base/failure.h"

#include <stddef.h>
#include <stdint.h>

typedef enum keep_rule {
    /* Always: the last version, and the one with the latest date that is not in the future. They
     * differ where older states have been added afterwards. */
    KEEP_NEWEST,
    KEEP_LAST, /* so many, by their numbers */
    /* The latest version of each of so many periods of the local calendar. Only periods that have a
     * version count, and a week begins on Monday. */
    KEEP_DAILY,
    KEEP_WEEKLY,
    KEEP_MONTHLY,
    KEEP_YEARLY,
    KEEP_RULES
} keep_rule;

typedef struct keep_policy {
    uint64_t counts[KEEP_RULES];
    int64_t now;
} keep_policy;

typedef struct dated_version {
    uint64_t number;
    int64_t time;
    unsigned reasons; /* a bit for each rule that keeps it */
} dated_version;

/* Sets the reasons. There is at least one version, and they come in the order of their numbers. */
bool keep_policy_apply(const keep_policy *policy, dated_version *versions, size_t count,
                       failure *why);
/* Whether a version of which only the number is known might be one that stays. */
bool keep_policy_may_keep(const keep_policy *policy, uint64_t number, uint64_t newest);

#endif
