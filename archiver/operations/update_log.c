#include "archiver/operations/update_log.h"

#include "archiver/names/paths.h"

/* A failed file's old entry is kept and reported under its name, but not logged as replaced. */
static void observe(void *context, entry_event event, const entry *finished)
{
    update_log *self = context;
    if (event == ENTRY_UNCHANGED)
        action_log_add_unchanged(self->actions, finished);
    if (event != ENTRY_DONE && event != ENTRY_FAILED)
        return;
    uint32_t *planned = name_table_find(&self->planned, finished->name, finished->name_length);
    if (planned == NULL || *planned == ACTION_KEPT)
        return;
    if (event == ENTRY_DONE)
        action_log_add(self->actions, (action)*planned, finished);
    *planned = ACTION_KEPT;
}

bool update_log_start(update_log *self, action_log *actions, const update *changes,
                      const catalog *old, const survey *found, failure *why)
{
    self->actions = actions;
    size_t next_old = 0;
    for (size_t i = 0; i <= changes->count; i++) {
        const update_step step = i < changes->count ? changes->steps[i] : (update_step){0};
        /* An old entry without a step is removed, unless a file of its name is being packed. */
        while ((step.old != NULL || i == changes->count) && next_old < old->count &&
               catalog_at(old, next_old++) != step.old) {
            const entry *gone = catalog_at(old, next_old - 1);
            if (survey_find(found, name_without_root(gone->name)) == NULL)
                action_log_add(actions, ACTION_REMOVED, gone);
        }
        if (step.keeps_old)
            action_log_add(actions, ACTION_KEPT, step.old);
        else if (step.file != NULL &&
                 !name_table_set(&self->planned, step.file->name, strlen(step.file->name),
                                 step.old != NULL ? ACTION_REPLACED : ACTION_ADDED, why))
            return false;
    }
    actions->out->observer = observe;
    actions->out->observer_context = self;
    return true;
}

void update_log_stop(update_log *self)
{
    if (self->actions != NULL)
        self->actions->out->observer = NULL;
    name_table_free(&self->planned);
}
