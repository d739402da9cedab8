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

/* `self` must be zeroed, and must not move. Call update_log_stop() whatever the result. */
bool update_log_start(update_log *self, action_log *actions, const update *changes,
                      const catalog *old, const survey *found, failure *why);
/* Call it only after the writer has stopped, since the writer's threads report to the log. */
void update_log_stop(update_log *self);

#endif
