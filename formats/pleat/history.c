#include "formats/pleat/history.h"

#include "formats/pleat/own_records.h"

#include <inttypes.h>

/* The last readable commit of a version below `limit`. A record that lies beyond its own offset is
 * probably part of a stored copy of this archive, so it counts only if nothing else is found. */
static bool salvage_commit(solid_file *file, uint64_t limit, commit *to, failure *why)
{
    for (int allows_nested = 0; allows_nested <= 1; allows_nested++) {
        for (size_t i = file->found.count; i-- > 0;) {
            const found_record *record = &file->found.items[i];
            if (record->header.type != RECORD_COMMIT || record->header.number >= limit ||
                (record->position > record->header.offset) != allows_nested)
                continue;
            commit_free(to);
            if (solid_file_found_commit(file, record, to, why))
                return true;
            if (!failure_is_damage(why))
                return false;
        }
    }
    return fail(why, FAILURE_DAMAGED, "damaged or truncated: no version's index is left");
}

bool count_tail_records(solid_file *file, const commit *of, unsigned *count, failure *why)
{
    const uint64_t positions[] = {of->place.offset, of->end - END_RECORD_SIZE};
    const record_type types[] = {RECORD_COMMIT, RECORD_END};
    *count = 0;
    for (size_t i = 0; i < COUNT_OF(positions); i++) {
        record_header header;
        if (solid_file_check_record(file, positions[i], &header, why))
            *count += header.type == types[i] && header.number == of->version &&
                      (i > 0 || memcmp(header.hash, of->place.hash, DIGEST_SIZE) == 0);
        else if (!failure_is_damage(why))
            return false;
    }
    return true;
}

/* A walk backwards through the commits that a scan has found. */
typedef struct commit_search {
    uint64_t before_position;
    uint64_t below_version;
    bool is_appending;
    uint64_t last_position; /* of the first commit that the walk has met, or 0 */
    uint64_t later_start;   /* the `start` of the commit that the walk read last, or 0 */
} commit_search;

/* The copy of a commit is written before the version is whole, so it proves nothing by itself. But
 * a file reaches the version's full length only once the commit is being written. And if all of a
 * version's data is there, it does not matter whether its writer got that far. */
static bool is_committed(solid_file *file, const commit *candidate, const commit_search *search,
                         failure *why)
{
    unsigned count;
    if (!count_tail_records(file, candidate, &count, why))
        return false;
    if (search->is_appending)
        return (count > 0 && candidate->end <= file->size) || fail_truncated(why);
    if (count > 0 || candidate->end == search->later_start)
        return true;
    /* A later update has skipped this version, and lies where its last records would be. */
    if (search->last_position != candidate->place.offset &&
        search->last_position != candidate->place.copy_offset)
        return fail_truncated(why);
    return candidate->end == file->size || own_records_check(file, candidate, why);
}

static bool find_committed(solid_file *file, commit_search search, commit *to, failure *why)
{
    bool has_met_commit = false;
    for (size_t i = file->found.count; i-- > 0;) {
        const found_record *record = &file->found.items[i];
        has_met_commit |= record->header.type == RECORD_COMMIT;
        if (record->header.type != RECORD_COMMIT || record->position != record->header.offset ||
            record->position >= search.before_position ||
            record->header.number >= search.below_version)
            continue;
        search.last_position = max_u64(search.last_position, record->position);
        commit_free(to);
        if (solid_file_found_commit(file, record, to, why)) {
            if (is_committed(file, to, &search, why))
                return true;
            search.later_start = to->start;
        }
        if (!failure_is_damage(why))
            return false;
    }
    return has_met_commit
               ? fail_with_remedy(why, FAILURE_DAMAGED, REMEDY_SALVAGE,
                                  "truncated or damaged: no version is whole")
               : fail(why, FAILURE_TRUNCATED, "truncated or damaged: its index is missing");
}

/* An earlier state of this archive may be stored in it, so only higher numbers show a move. */
static void note_later_commits(solid_file *file, uint64_t end, uint64_t version)
{
    FOR_EACH (record, &file->found) {
        if ((record->header.type != RECORD_COMMIT && record->header.type != RECORD_END) ||
            record->header.number <= version)
            continue;
        file->has_moved_versions |= record->position != record->header.offset;
        file->has_unfinished_commit |= record->position >= end || file->has_moved_versions;
    }
}

bool history_find_newest(solid_file *file, bool is_appending, failure *why)
{
    if (file->salvages)
        return salvage_commit(file, UINT64_MAX, &file->newest, why);
    const commit_search search = {
        .before_position = UINT64_MAX, .below_version = UINT64_MAX, .is_appending = is_appending};
    const bool ok = find_committed(file, search, &file->newest, why);
    note_later_commits(file, ok ? file->newest.end : 0, ok ? file->newest.version : 0);
    return ok ||
           (file->has_moved_versions && failure_is_damage(why) &&
            fail_with_remedy(why, FAILURE_DAMAGED, REMEDY_REPAIR_OR_SALVAGE,
                             "damaged: bytes were lost or added, so no version is in its place"));
}

bool fail_lost_versions(failure *why, uint64_t first, uint64_t last)
{
    if (first == last)
        return fail(why, FAILURE_DAMAGED, "damaged: the commit of version %" PRIu64 " is lost",
                    first);
    return fail(why, FAILURE_DAMAGED,
                "damaged: the commits of versions %" PRIu64 " to %" PRIu64 " are lost", first,
                last);
}

bool history_previous(solid_file *file, const commit *later, bool may_search, commit *to,
                      failure *why)
{
    if (solid_file_commit_at(file, later->version - 1, &later->previous, to, why))
        return true;
    const commit_search search = {.before_position = later->start, .below_version = later->version};
    if (may_search && failure_is_damage(why) && solid_file_scan(file, why) &&
        (file->salvages ? salvage_commit(file, later->version, to, why)
                        : find_committed(file, search, to, why)))
        return true;
    return failure_is_damage(why) &&
           fail_lost_versions(why, may_search ? 1 : later->version - 1, later->version - 1);
}
