#include "archiver/containers/pleat/read/commits.h"

#include "archiver/containers/pleat/protect/signers.h"
#include "formats/pleat/history.h"

#include <inttypes.h>

static bool read_newest(solid_file *file, commit *to, failure *why)
{
    return solid_file_commit_at(file, file->newest.version, &file->newest.place, to, why);
}

bool read_commits(solid_file *file, commit_list *commits, failure *why)
{
    commit at;
    failure gap = {0};
    bool ok = read_newest(file, &at, why);
    while (ok && at.version > 0 && (ok = array_push(commits, at, why))) {
        const commit *later = array_last(commits);
        at = (commit){0};
        ok = later->version == 1 ||
             history_previous(file, later, !file->trusts_only_hashes, &at, why);
        if (ok && at.version + 1 < later->version)
            fail_lost_versions(&gap, at.version + 1, later->version - 1);
    }
    commit_free(&at);
    array_reverse(commits);
    return ok && (gap.kind == FAILURE_NONE || fail_as(why, &gap));
}

void free_commits(commit_list *commits)
{
    FOR_EACH (each, commits)
        commit_free(each);
    array_free(commits);
}

/* The version that is found has its own signature checked, so it may be searched for. */
static bool step_back(solid_file *file, commit *at, failure *why)
{
    commit later = *at;
    const bool ok = history_previous(file, &later, true, at, why);
    commit_free(&later);
    return ok;
}

/* A negative `asked` counts from the newest version, and 0 is that too. */
static bool find_by_number(solid_file *file, int64_t asked, commit *to, failure *why)
{
    const uint64_t count = file->newest.version;
    const uint64_t magnitude = asked < 0 ? -(uint64_t)asked : (uint64_t)asked;
    if (magnitude > count)
        return fail(why, FAILURE_REFUSED, "there is no version %" PRId64 ": it has %" PRIu64 "%s",
                    asked, count,
                    file->newest.end < file->size ? ", and an unfinished or damaged update" : "");
    const uint64_t wanted = asked > 0 ? magnitude : asked < 0 ? count + 1 - magnitude : count;
    bool ok = read_newest(file, to, why);
    while (ok && to->version > wanted)
        ok = step_back(file, to, why);
    return ok && (to->version == wanted || fail_lost_versions(why, wanted, wanted));
}

static commit *last_with_label(const commit_list *commits, const char *label)
{
    commit *found = NULL;
    FOR_EACH (each, commits)
        found = *label != '\0' && strcmp(each->features.label.text, label) == 0 ? each : found;
    return found;
}

/* Dates need not rise with the numbers. Of versions in the same second, the last counts. */
static commit *latest_up_to(const commit_list *commits, int64_t time)
{
    commit *found = NULL;
    FOR_EACH (each, commits) {
        if (each->summary.time <= time &&
            (found == NULL || each->summary.time >= found->summary.time))
            found = each;
    }
    return found;
}

static bool choose(const commit_list *commits, const wanted_version *wanted, commit **found,
                   failure *why)
{
    if ((*found = last_with_label(commits, wanted->text)) != NULL)
        return true;
    if (!wanted->is_date)
        return fail_with_remedy(why, FAILURE_REFUSED, REMEDY_LIST_VERSIONS,
                                "'%s' is no version's number or label, and no date such as "
                                "2026-03-01",
                                wanted->text);
    if ((*found = latest_up_to(commits, wanted->latest_time)) == NULL)
        return fail_with_remedy(why, FAILURE_REFUSED, REMEDY_LIST_VERSIONS,
                                "it has no version as early as %s", wanted->text);
    /* A lost version that follows it may be the one that is meant. */
    const uint64_t next = (*found)->version + 1;
    return *found == array_last(commits) || (*found)[1].version == next ||
           fail_lost_versions(why, next, next);
}

bool find_commit(solid_file *file, const wanted_version *wanted, commit *to, failure *why)
{
    *to = (commit){0};
    if (wanted->text == NULL || wanted->number != 0)
        return find_by_number(file, wanted->number, to, why);
    commit_list commits = {0};
    commit *found;
    failure loss = {0};
    const bool is_whole = read_commits(file, &commits, &loss);
    const bool ok =
        (is_whole || loss.kind == FAILURE_DAMAGED) && choose(&commits, wanted, &found, why);
    if (ok) {
        *to = *found;
        *found = (commit){0};
    } else if (!is_whole) {
        *why = loss;
        failure_reword(why, "cannot find %s: %s", wanted->text, loss.text);
    }
    free_commits(&commits);
    return ok;
}

archive_version describe_version(const commit *version)
{
    const version_summary *summary = &version->summary;
    return (archive_version){.number = version->version,
                             .time = summary->time,
                             .time_nanoseconds = summary->time_nanoseconds,
                             .label = version->features.label,
                             .entries = summary->entries,
                             .files = summary->files,
                             .size = summary->size,
                             .added_size = version->end - version->start,
                             .protection = protection_of(version)};
}
