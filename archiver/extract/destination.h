/* The consumer that extracts.
 *
 * All that depends on order is decided in admit.c, on one thread and in the archive's order: which
 * folders to make, and which entry gets which name. So the result never depends on timing, and
 * write.c can create files on every core. */
#ifndef PLEAT_ARCHIVER_DESTINATION_H
#define PLEAT_ARCHIVER_DESTINATION_H

#include "archiver/extract/admit.h"

typedef struct destination {
    consumer consumer;
    extract_settings settings;
    restorer restore;
    folder_tree tree;
    admitter admitter;
    cursor *cursors;       /* one for each worker */
    _Atomic uint64_t size; /* of the files so far */
} destination;

/* The struct must not move. Free it whatever the result. */
bool destination_start(destination *place, const extract_settings *settings, failure *why);
/* A selection's `folder_observer`, with the destination as its context. */
void destination_note_folder(void *context, const entry *unchosen);

/* Gives the folders their modes and times, and says what could not be restored. */
bool destination_finish(destination *place, failure *why);
void destination_free(destination *place);

/* Whether there were entries, and none had owners, attributes or ACLs. */
static inline bool destination_lacks_metadata(const destination *place)
{
    return place->admitter.has_met_entries && !place->admitter.has_met_metadata;
}

#endif
