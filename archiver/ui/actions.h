/* What becomes of each entry: named on request, and counted for the summary. Thread-safe. */
#ifndef PLEAT_ARCHIVER_UI_ACTIONS_H
#define PLEAT_ARCHIVER_UI_ACTIONS_H

#include "archiver/names/name_table.h"
#include "archiver/ui/terminal.h"

#include <stdio.h>

typedef enum action {
    ACTION_ADDED,
    ACTION_REPLACED,
    ACTION_REMOVED,
    ACTION_EXTRACTED,
    ACTION_TESTED,
    ACTION_KEPT, /* as it was; only counted */
    ACTION_COUNT
} action;

typedef struct action_log {
    terminal *out;
    FILE *names; /* where each is named; or NULL */
    bool is_dry_run;
    action usual; /* for action_log_follow() */
    _Atomic uint64_t counts[ACTION_COUNT];
    _Atomic uint64_t bytes_packed; /* the sizes of the files that were read for an archive */
    pthread_mutex_t lock;          /* guards the next two */
    name_table replacing;          /* true for an unfinished entry that takes the place of a file */
    arena texts;
} action_log;

action_log action_log_start(terminal *out, bool is_dry_run);
void action_log_free(action_log *actions);

void action_log_add(action_log *actions, action done, const entry *subject);
/* Counts an entry as kept whose file was read to replace it, and turned out the same. */
void action_log_add_unchanged(action_log *actions, const entry *subject);
/* From now on, each entry that the report counts as sound has had this done to it, unless it has
 * replaced a file. */
void action_log_follow(action_log *actions, action done);

typedef struct action_counts {
    char text[200];
} action_counts;

/* "2 added, 13 removed, 3 kept"; empty if nothing was counted. */
action_counts action_log_counts(const action_log *actions);
/* In place of a summary: says that nothing was written. */
exit_status action_log_finish_dry_run(const action_log *actions);

#endif
