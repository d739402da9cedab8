/* Finds the differences between two snapshots. */
#ifndef PLEAT_ARCHIVER_COMPARE_CHANGES_H
#define PLEAT_ARCHIVER_COMPARE_CHANGES_H

#include "archiver/compare/link_groups.h"
#include "archiver/compare/property_changes.h"

typedef struct change {
    const snapshot_item *item;
    change_kind kind;
    /* The rest is for CHANGE_CHANGED, where `item` is the new one. */
    property_set differing;
    const snapshot_item *old;
    link_change links;
} change;

/* How many entries have a property, and for how many of them it could not be compared. */
typedef struct property_tally {
    uint64_t relevant;
    uint64_t unchecked;
} property_tally;

typedef struct differences {
    ARRAY(change) changes; /* in order of name */
    property_tally tallies[PROPERTY_COUNT];
} differences;

/* Fills a zeroed `found`, which then points into the snapshots. It compares metadata too if they
 * were taken with it. */
bool differences_find(differences *found, const snapshot *old, const snapshot *now, failure *why);
void differences_free(differences *found);

#endif
