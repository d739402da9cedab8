/* Says what an update does with each entry, as the writer gets to it. */
#ifndef PLEAT_ARCHIVER_OPERATIONS_UPDATE_LOG_H
#define PLEAT_ARCHIVER_OPERATIONS_UPDATE_LOG_H

#include "archiver/names/name_table.h"
#include "archiver/ui/actions.h"
#include "archiver/write/update/update.h"

typedef struct update_log {
    action_log *actions;
    name_table planned; /* the action for each file that is to be packed */
} update_log;

/* Starts from a zeroed struct, which must not move. Stop it whatever the result. */
bool update_log_start(update_log *self, action_log *actions, const update *changes,
                      const catalog *old, const survey *found, failure *why);
/* Only after the writer has stopped. */
void update_log_stop(update_log *self);

#endif
