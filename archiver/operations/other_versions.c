#include "archiver/operations/other_versions.h"

#include "archiver/containers/version_calls.h"
#include "archiver/ui/text.h"

#include <inttypes.h>

/* The history must have an event. */
static const archive_version *last_with_match(const file_history *found)
{
    int64_t present = 0;
    FOR_EACH (event, &found->events)
        present += (event->change == HISTORY_ADDED) - (event->change == HISTORY_REMOVED);
    const history_event *last = array_last(&found->events);
    return present > 0 ? array_last(&found->versions)
                       : &found->versions.items[last->version - (last->change == HISTORY_REMOVED)];
}

bool point_to_other_version(session *work, archive_reader *from, const pattern *unmatched,
                            failure *why)
{
    if (version_count(from) < 2)
        return false;
    terminal silent;
    terminal_start_muted(&silent);
    const char *text = unmatched->typed;
    selection sought;
    file_history found = {0};
    failure ignored;
    const bool is_found =
        selection_start(&sought, (text_list){&text, 1, 1}, !unmatched->is_glob, (exclusions){0},
                        &ignored) &&
        from->container->versions->history(from, &sought, &silent.log, &found, &ignored) &&
        found.events.count > 0;
    if (is_found) {
        const archive_version *last = last_with_match(&found);
        failure_reword(why, "%s here, but %s versions have it, the last being %" PRIu64 " of %s",
                       why->text, work->version == NULL ? "older" : "other", last->number,
                       format_local_time(last->time, false).text);
        why->remedy = REMEDY_READ_OTHER_VERSION;
    }
    terminal_status(&silent);
    file_history_free(&found);
    selection_free(&sought);
    return is_found;
}
