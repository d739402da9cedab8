#include "archiver/containers/parts.h"
#include "archiver/containers/repair_calls.h"
#include "archiver/fs/archive_file.h"
#include "archiver/operations/reading.h"
#include "archiver/ui/text.h"

/* Where the archive is in parts, joins those that are there, and claims their names. Otherwise
 * `damaged` is the one file. */
static bool claim(session *work, const char *path, archive_file *target, volumes *damaged,
                  failure *why)
{
    const open_settings settings = reading_open_settings(work);
    char part[PATH_MAX];
    part_plan plan = {0};
    size_t number;
    if (find_part_for_name(path, &settings, part) != NO_PARTS)
        path = part;
    if (volume_series_of(path, &plan.series, &number)) {
        if (!volumes_join(damaged, &plan.series, why))
            return false;
        if (find_repair_calls()->lay_out_parts(damaged)) {
            warn_of_lost_parts(damaged, work->log);
            plan.mended_count = damaged->parts.count;
            plan.part_size = max_u64(volumes_part_size(damaged),
                                     damaged->parts.items[damaged->parts.count > 1].start);
            return archive_file_claim_parts(target, path, WRITE_OVER, &plan, why);
        }
        volumes_free(damaged);
    }
    if (!archive_file_claim(target, path, WRITE_UPDATE, false, why))
        return false;
    *damaged = volumes_of(target->lock, 0, (uint64_t)target->old.st_size);
    return target->exists || fail(why, FAILURE_SYSTEM, "cannot open: No such file or directory");
}

static bool mend(archive_file *target, volumes *damaged, unsigned threads, repair_result *result,
                 failure *why)
{
    if (!archive_file_begin(target, why) ||
        !find_repair_calls()->repair(damaged, &target->out, threads, result, why))
        return false;
    /* A part that is full of zeros would hide that the real one is still to be found. */
    if (target->part_size > 0 && result->records == RECORDS_DAMAGED)
        result->is_written = false;
    return !result->is_written || archive_file_commit(target, why);
}

static bool test_entries(session *work, const char *path, bool salvages, failure *why)
{
    open_settings opening = reading_open_settings(work);
    opening.log = NULL; /* the repair has already done all that the recovery data can do */
    opening.salvages = salvages;
    reading in = {.work = work};
    consumer checker = {.admit = admit_for_check, .checks_archive = true};
    const bool ok =
        archive_open(&in.from, (archive_place){.path = path, .fd = -1}, &opening, why) &&
        reading_unpack(&in, &checker, why);
    reading_close(&in);
    return ok;
}

/* Tests the archive, to name the files that are lost. The test also checks the bytes that a crash
 * has left unused, whose digest is in the index. */
static void name_losses(session *work, const char *path, const repair_result *result)
{
    report *log = work->log;
    failure why;
    bool ok = test_entries(work, path, false, &why);
    if (!ok && failure_is_damage(&why)) {
        report_problem(log, NULL, &why);
        ok = test_entries(work, path, true, &why);
    }
    if (!ok && why.kind == FAILURE_PASSWORD && result->records == RECORDS_TORN)
        return;
    if (!ok && why.kind == FAILURE_PASSWORD)
        failure_prefix(&why, "some of its records fail their checks; to name the files that are "
                             "lost, its key is needed");
    if (!ok)
        report_problem(log, NULL, &why);
}

static void add_clause(char *text, size_t size, const char *amount, const char *rest)
{
    const size_t length = strlen(text);
    snprintf(text + length, size - length, "%s%s%s", length > 0 ? ", " : "", amount, rest);
}

static exit_status conclude(terminal *out, const repair_result *result)
{
    report *log = &out->log;
    char mended[160] = "";
    if (result->restored_size > 0)
        add_clause(mended, sizeof mended, format_size(result->restored_size).text,
                   " were restored");
    if (result->was_realigned)
        add_clause(mended, sizeof mended, "", "records that had moved are back in their places");
    if (result->junk_size > 0)
        add_clause(mended, sizeof mended, format_size(result->junk_size).text,
                   " after its end were removed");
    failure why;
    if (terminal_status(out) == EXIT_ALL_DONE) {
        if (result->is_written)
            report_note(log, "repaired: %s, and it is whole again", mended);
        else
            report_note(log, "it is not damaged%s",
                        result->has_parity ? "" : ", and has no recovery data");
        return EXIT_ALL_DONE;
    }
    if (result->is_written)
        failure_set(&why, FAILURE_DAMAGED, "repaired in part: %s, but damage remains", mended);
    else
        failure_set(&why, FAILURE_DAMAGED, "cannot be repaired, and was left as it is: %s",
                    result->has_parity ? "the damage is beyond the reach of its recovery data"
                                       : "no recovery data was found");
    report_problem(log, NULL, &why);
    return terminal_status(out);
}

static exit_status run(session *work)
{
    const char *path = work->given->operands.items[0];
    archive_file target = {.folder = -1, .lock = -1};
    volumes damaged = {0};
    repair_result result;
    failure why;
    session_set_archive(work, path, "standard input");
    if (!session_prepare_work(work, &why) || !session_read_keys(work, &why))
        return terminal_fatal(&work->terminal, &why);
    const bool ok = claim(work, path, &target, &damaged, &why) &&
                    mend(&target, &damaged, work->allowed.threads, &result, &why);
    if (ok && target.not_kept.kind != FAILURE_NONE)
        report_warning(work->log, "%s", target.not_kept.text);
    archive_file_close(&target);
    volumes_free(&damaged);
    if (!ok)
        return terminal_fatal(&work->terminal, &why);
    if (result.records != RECORDS_SOUND)
        name_losses(work, path, &result);
    return conclude(&work->terminal, &result);
}

const command repair_command = {
    .name = "repair",
    .operands = "ARCHIVE",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "Mend a damaged .pleat archive from its recovery data",
    .examples = "  pleat create backup.pleat documents --recovery 5%\n"
                "  pleat repair backup.pleat\n",
    .main_options = {OPTION_PASSWORD_FILE, OPTION_IDENTITY},
    .run = run,
};
