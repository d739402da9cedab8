/* Hard links, as groups of names. Each snapshot numbers its files, and all names of a file share
 * its number. Which name an archive stores first makes no difference, and nor does a name that only
 * one side has. */
#ifndef PLEAT_ARCHIVER_COMPARE_LINK_GROUPS_H
#define PLEAT_ARCHIVER_COMPARE_LINK_GROUPS_H

#include "archiver/compare/snapshot.h"

/* For each file of one snapshot, the files of the other that its names belong to. */
typedef struct link_counterparts {
    const snapshot_item *first; /* the other snapshot's item for one of the names */
    const snapshot_item *stray; /* that for a name of another file than `first`; or NULL */
} link_counterparts;

typedef struct link_groups {
    link_counterparts *of_old; /* both are indexed by file number */
    link_counterparts *of_now;
} link_groups;

/* Free it whatever the result. */
bool link_groups_start(link_groups *self, const snapshot *old, const snapshot *now, failure *why);
/* Call it for the two items of every name that is compared, before any link_groups_compare(). */
void link_groups_add(link_groups *self, const snapshot_item *old, const snapshot_item *now);

/* Each is one example, or NULL if there is no such name. */
typedef struct link_change {
    const char *parted_from; /* a name of the same file in the old snapshot only */
    const char *joined_to;   /* a name of the same file in the new snapshot only */
} link_change;

link_change link_groups_compare(const link_groups *self, const snapshot_item *old,
                                const snapshot_item *now);
void link_groups_free(link_groups *self);

#endif
