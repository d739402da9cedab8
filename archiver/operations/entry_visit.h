/* Shows a command what the archive says of each chosen entry, one at a time and in its order. An
 * entry is decoded only for a detail that is wanted and not recorded. */
#ifndef PLEAT_ARCHIVER_OPERATIONS_ENTRY_VISIT_H
#define PLEAT_ARCHIVER_OPERATIONS_ENTRY_VISIT_H

#include "archiver/operations/reading.h"

/* Each includes those before it. */
typedef enum entry_detail { DETAIL_NAME, DETAIL_SIZE, DETAIL_DIGEST } entry_detail;

typedef struct entry_visitor {
    entry_detail wanted;
    /* The entry lasts only for the call. */
    bool (*visit)(void *context, const entry *described, failure *why);
    void *context;
} entry_visitor;

/* Like reading_run(). It leaves the session with one thread. */
bool visit_entries(reading *from, entry_visitor visitor, failure *why);

#endif
