#include "archiver/read/stream/sequential.h"

#include "archiver/read/stream/exact_spellings.h"
#include "archiver/read/stream/orphan_links.h"

typedef struct sequential_run {
    const sequential_archive *from;
    dispatcher dispatch;
    orphan_links orphans;
    uint64_t count; /* of the entries that the stream has given */
} sequential_run;

/* A compressed stream has one checksum for all entries, so if that fails, any of them may be wrong.
 * A stream that is merely cut short leaves them standing. */
static bool taints_entries(const sequential_run *run, const failure *why)
{
    return why->kind == FAILURE_DAMAGED && !run->from->entries->is_one_file &&
           !run->dispatch.run.settings->salvages;
}

static bool distrust(sequential_run *run, failure *why)
{
    consumer *to = run->dispatch.run.to;
    if (to->revoke == NULL)
        return fail(why, why->kind, "%s, so any entry may be wrong", why->text);
    dispatcher_stop(&run->dispatch);
    to->revoke(to);
    return fail_with_remedy(why, why->kind, REMEDY_SALVAGE_TO_KEEP,
                            "%s, so any entry may be wrong, and none was kept", why->text);
}

static bool verify_in_advance(sequential_run *run, failure *why)
{
    if (run->dispatch.run.settings->salvages || run->from->entries->is_one_file ||
        archive_input_verify(run->from->in, why))
        return true;
    return taints_entries(run, why) && distrust(run, why);
}

static bool deliver_orphans(sequential_run *run, failure *why)
{
    return orphan_links_deliver(&run->orphans, &run->dispatch, why);
}

static bool admit(sequential_run *run, entry_request *request, admission *verdict, failure *why)
{
    request->is_unverified = true;
    if (!dispatcher_admit(&run->dispatch, request, verdict, why))
        return false;
    if (*verdict != ADMIT_NOT || !request->is_irrevocable)
        return true;
    *request = request_for(request->entry);
    return verify_in_advance(run, why) && dispatcher_admit(&run->dispatch, request, verdict, why);
}

static bool offer_entry(sequential_run *run, const entry *described, failure *why)
{
    dispatcher *dispatch = &run->dispatch;
    dispatch->latest.kind = FAILURE_NONE;
    look_for_exact_spellings(dispatch->run.settings->chosen, described, run->from->in,
                             run->from->open);
    if (!selection_takes(dispatch->run.settings->chosen, described))
        return true;
    entry_request request = request_for(described);
    admission verdict;
    /* A newer version of a name has to come after the link that had the name before. That link may
     * replace a file, so the stream must be known to be sound. */
    if ((orphan_links_has(&run->orphans, described) &&
         !(verify_in_advance(run, why) && deliver_orphans(run, why))) ||
        !run_count(&dispatch->run, 1, described->size != SIZE_UNKNOWN ? described->size : 0, why) ||
        !admit(run, &request, &verdict, why))
        return false;
    if (verdict == ADMIT_AS_FILE ||
        (verdict == ADMIT && orphan_links_is_dangling(&run->orphans, described)))
        return orphan_links_add(&run->orphans, described, run->count, why) &&
               (!run->orphans.keeps_track || deliver_orphans(run, why));
    if (verdict != ADMIT)
        return true;
    return (!(request.is_irrevocable || dispatch->run.to->certifies_entries) ||
            verify_in_advance(run, why)) &&
           dispatcher_deliver(dispatch, &request, run->from->entries, why);
}

/* What came before the trouble stands, unless the system is to blame. */
static bool report_loss(sequential_run *run, const failure *why)
{
    const failure *latest = &run->dispatch.latest;
    if (run->count == 0 || why->kind == FAILURE_SYSTEM || why->kind == FAILURE_NO_MEMORY)
        return false;
    if (latest->kind == FAILURE_NONE || strcmp(why->text, latest->text) != 0)
        report_problem(run->dispatch.run.settings->log, NULL, why);
    return true;
}

/* `has_reached_end` is false where the stream broke off, for the reason in `why`. */
static bool conclude(sequential_run *run, bool has_reached_end, failure *why)
{
    const failure cause = has_reached_end ? (failure){0} : *why;
    stream_remarks remarks;
    if (!dispatcher_drain(&run->dispatch, why))
        return false;
    if (!archive_input_finish(run->from->in, &remarks, why))
        return taints_entries(run, why) ? distrust(run, why) : report_loss(run, why);
    stream_remarks_report(&remarks, run->dispatch.run.settings->log);
    entry_stream *entries = run->from->entries;
    if (has_reached_end)
        return entries->finish == NULL || entries->finish(entries, why) || report_loss(run, why);
    *why = cause;
    failure_reword(why, "%s%s", cause.text,
                   run->count > 0 ? "; any later entries could not be read" : "");
    return report_loss(run, why);
}

static bool read_entries(sequential_run *run, failure *why)
{
    entry_stream *entries = run->from->entries;
    for (;; run->count++) {
        const entry *next;
        const bool could_read = entries->next(entries, &next, why);
        if (!could_read || next == NULL)
            return conclude(run, could_read, why);
        if (!orphan_links_observe(&run->orphans, next, why) || !offer_entry(run, next, why))
            return false;
    }
}

bool unpack_sequential(const sequential_archive *from, const unpack_settings *settings,
                       consumer *to, failure *why)
{
    sequential_run run = {.from = from, .orphans = orphan_links_start(from->in, from->open, to)};
    const bool ok = dispatcher_start(&run.dispatch, settings, to, why) && read_entries(&run, why) &&
                    deliver_orphans(&run, why) && dispatcher_drain(&run.dispatch, why);
    dispatcher_stop(&run.dispatch);
    orphan_links_free(&run.orphans);
    return ok;
}

bool sequential_check_end(const sequential_archive *from, failure *why)
{
    stream_remarks remarks;
    return archive_input_finish(from->in, &remarks, why) &&
           (from->entries->finish == NULL || from->entries->finish(from->entries, why)) &&
           (remarks.unchecked.kind == FAILURE_NONE ||
            fail(why, FAILURE_UNCHECKED, "%s", remarks.unchecked.text)) &&
           (!remarks.has_trailing_data ||
            fail(why, FAILURE_UNSUPPORTED, "other data follows the compressed stream"));
}
