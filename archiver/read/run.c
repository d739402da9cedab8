#include "archiver/read/run.h"

#include "archiver/names/numbers.h"

bool check_limits(const unpack_settings *settings, uint64_t entries, uint64_t size, failure *why)
{
    if (entries > settings->max_entries)
        return fail_with_remedy(why, FAILURE_LIMIT, REMEDY_HIGHER_ENTRY_LIMIT,
                                "refused: it has more than the %s allowed",
                                format_entries(settings->max_entries).text);
    return size <= settings->max_size ||
           fail_with_remedy(why, FAILURE_LIMIT, REMEDY_HIGHER_SIZE_LIMIT,
                            "refused: it unpacks to more than the %s allowed",
                            format_size(settings->max_size).text);
}

bool run_count(unpack_run *run, uint64_t entries, uint64_t size, failure *why)
{
    run->entries += entries;
    run->size += min_u64(size, UINT64_MAX - run->size);
    return check_limits(run->settings, run->entries, run->size, why);
}

admission run_admit(unpack_run *run, entry_request *request, failure *why)
{
    const admission verdict = run->to->admit(run->to, request, why);
    if (verdict != ADMIT_LATER || run->drain == NULL)
        return verdict;
    run->drain(run);
    request->earlier_are_done = true;
    return halt_is_raised(&run->stop) ? ADMIT_NOT : run->to->admit(run->to, request, why);
}

sink *run_open(const unpack_run *run, unsigned worker, const entry_request *request, failure *why)
{
    return run->to->open != NULL ? run->to->open(run->to, worker, request, why) : &null_sink;
}

bool run_close(const unpack_run *run, sink *to, bool is_sound, failure *why)
{
    return (run->to->close == NULL || run->to->close(run->to, to, is_sound, why)) && is_sound;
}

void run_advance(const unpack_run *run, uint64_t bytes)
{
    if (!run->to->counts_itself)
        report_advance(run->settings->log, bytes);
}

bool run_survives(unpack_run *run, const entry *described, const failure *outcome)
{
    if (!failure_ends_run(outcome))
        return true;
    failure cause = *outcome;
    failure_prefix(&cause, described->name);
    halt_raise(&run->stop, &cause);
    return false;
}

void run_finish_entry(unpack_run *run, const entry *described, const failure *outcome)
{
    if (!run_survives(run, described, outcome))
        return;
    if (run->to->finished != NULL)
        run->to->finished(run->to, described, outcome);
    if (outcome->kind != FAILURE_NONE || !run->to->counts_itself)
        report_entry(run->settings->log, described, outcome);
}
