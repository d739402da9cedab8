#include "archiver/ui/actions.h"

#include "archiver/ui/text.h"

#include <inttypes.h>

static const struct {
    const char *done;
    const char *to_do;
} verbs[ACTION_COUNT] = {
    [ACTION_ADDED] = {"added", "add"},        [ACTION_REPLACED] = {"replaced", "replace"},
    [ACTION_REMOVED] = {"removed", "remove"}, [ACTION_EXTRACTED] = {"extracted", "extract"},
    [ACTION_TESTED] = {"tested", "test"},     [ACTION_KEPT] = {"kept", "keep"},
};

action_log action_log_start(terminal *out, bool is_dry_run)
{
    return (action_log){.out = out,
                        .names = out->log.names_each || is_dry_run ? stdout : NULL,
                        .is_dry_run = is_dry_run,
                        .lock = PTHREAD_MUTEX_INITIALIZER};
}

void action_log_free(action_log *actions)
{
    name_table_free(&actions->replacing);
    arena_free(&actions->texts);
}

/* In a dry run, the size of a stream stays unknown. */
static void count_bytes(action_log *actions, const entry *packed)
{
    if (packed->type == ENTRY_FILE && packed->size != SIZE_UNKNOWN)
        actions->bytes_packed += packed->size;
}

void action_log_add_unchanged(action_log *actions, const entry *subject)
{
    actions->counts[ACTION_KEPT]++;
    count_bytes(actions, subject);
}

void action_log_add(action_log *actions, action done, const entry *subject)
{
    actions->counts[done]++;
    if (done == ACTION_ADDED || done == ACTION_REPLACED)
        count_bytes(actions, subject);
    if (actions->names == NULL || done == ACTION_KEPT)
        return;
    terminal_pause(actions->out);
    if (actions->is_dry_run)
        fprintf(actions->names, "would %s ", verbs[done].to_do);
    else
        fprintf(actions->names, "%s ", verbs[done].done);
    print_escaped(actions->names, subject->name, subject->name_length);
    fputs(subject->type == ENTRY_DIRECTORY ? "/\n" : "\n", actions->names);
    terminal_resume(actions->out);
}

/* Where neither names nor a summary are shown, nobody would see the difference. */
static bool is_shown(const action_log *actions)
{
    return actions->names != NULL || actions->out->on_terminal;
}

/* If memory runs out, the entry is merely called extracted. */
static void expect_replacement(action_log *actions, const entry *subject)
{
    failure ignored;
    pthread_mutex_lock(&actions->lock);
    const char *name = arena_text(&actions->texts, subject->name, subject->name_length, &ignored);
    if (name != NULL)
        name_table_set(&actions->replacing, name, subject->name_length, true, &ignored);
    pthread_mutex_unlock(&actions->lock);
}

static bool take_replacement(action_log *actions, const entry *finished)
{
    pthread_mutex_lock(&actions->lock);
    uint32_t *expected =
        name_table_find(&actions->replacing, finished->name, finished->name_length);
    const bool replaces = expected != NULL && *expected;
    if (replaces)
        *expected = false;
    pthread_mutex_unlock(&actions->lock);
    return replaces;
}

static void observe(void *context, entry_event event, const entry *subject)
{
    action_log *actions = context;
    const bool replaces = (event == ENTRY_DONE || event == ENTRY_FAILED) && is_shown(actions) &&
                          take_replacement(actions, subject);
    if (event == ENTRY_DONE || event == ENTRY_WOULD_EXTRACT || event == ENTRY_WOULD_REPLACE)
        action_log_add(actions,
                       replaces || event == ENTRY_WOULD_REPLACE ? ACTION_REPLACED : actions->usual,
                       subject);
    else if (event == ENTRY_SKIPPED)
        action_log_add(actions, ACTION_KEPT, subject);
    else if (event == ENTRY_WILL_REPLACE && is_shown(actions))
        expect_replacement(actions, subject);
}

void action_log_follow(action_log *actions, action done)
{
    actions->usual = done;
    actions->out->observer = observe;
    actions->out->observer_context = actions;
}

action_counts action_log_counts(const action_log *actions)
{
    action_counts all = {""};
    for (action each = 0; each < ACTION_COUNT; each++) {
        const size_t used = strlen(all.text);
        if (actions->counts[each] > 0)
            snprintf(all.text + used, sizeof all.text - used, "%s%" PRIu64 " %s%s",
                     used > 0 ? ", " : "", (uint64_t)actions->counts[each],
                     actions->is_dry_run ? "to " : "",
                     actions->is_dry_run ? verbs[each].to_do : verbs[each].done);
    }
    return all;
}

exit_status action_log_finish_dry_run(const action_log *actions)
{
    const exit_status status = terminal_status(actions->out);
    const action_counts counts = action_log_counts(actions);
    if (actions->out->on_terminal)
        report_note(&actions->out->log, "%s; this was a dry run, and nothing was written",
                    counts.text[0] != '\0' ? counts.text : "no entries");
    return status;
}
