#include "archiver/extract/destination.h"
#include "archiver/extract/dry_run.h"
#include "archiver/operations/reading.h"
#include "archiver/operations/top_level.h"

#include <unistd.h>

static existing_rule rule_for_existing(const session *work)
{
    if (has_option(work->given, OPTION_OVERWRITE))
        return EXISTING_REPLACE;
    if (has_option(work->given, OPTION_SKIP_EXISTING))
        return EXISTING_SKIP;
    const bool has_keyboard =
        isatty(STDIN_FILENO) || strcmp(work->given->operands.items[0], "-") == 0;
    return work->terminal.on_terminal && has_keyboard ? EXISTING_ASK : EXISTING_REPORT;
}

static extract_settings settings_for(session *work, const char *folder)
{
    return (extract_settings){
        .folder = folder,
        .max_size = option_number(work->given, OPTION_MAX_SIZE, UINT64_MAX),
        .strip = option_number(work->given, OPTION_STRIP_COMPONENTS, 0),
        .existing = rule_for_existing(work),
        .junks_paths = has_option(work->given, OPTION_JUNK_PATHS),
        .applies_umask = has_option(work->given, OPTION_NO_SAME_PERMISSIONS),
        .keeps_setuid = has_option(work->given, OPTION_KEEP_SETUID),
        .keeps_metadata = has_option(work->given, OPTION_KEEP_METADATA),
        .leaves_owners = has_option(work->given, OPTION_NO_SAME_OWNER),
        .threads = work->allowed.threads,
        .log = work->log,
    };
}

/* With several -C, a folder whose patterns match nothing is a problem, and the others go on. */
static bool read_into(reading *in, consumer *to, bool *has_matched, failure *why)
{
    session *work = in->work;
    if (!reading_unpack(in, to, why))
        return false;
    *has_matched = reading_check_own_patterns(in, why);
    const bool has_others = work->folders.count > 0 && work->folders.items[0] != work->last_folder;
    if (!*has_matched && has_others)
        report_problem(work->log, NULL, why);
    return *has_matched || has_others;
}

static bool extract(reading *in, extract_settings *settings, bool *has_matched, failure *why)
{
    settings->has_index = container_has(archive_container(&in->from), CAN_SEEK);
    settings->is_backup = container_has(archive_container(&in->from), IS_FOR_BACKUPS);
    destination place;
    in->chosen.folder_observer = destination_note_folder;
    in->chosen.observer_context = &place;
    const bool ok = destination_start(&place, settings, why) &&
                    read_into(in, &place.consumer, has_matched, why) &&
                    (!*has_matched || destination_finish(&place, why));
    if (ok && *has_matched && settings->keeps_metadata && destination_lacks_metadata(&place))
        report_warning(settings->log, "--keep-metadata did nothing: pleat finds no owners, "
                                      "attributes or ACLs in this archive");
    in->chosen.observer_context = NULL;
    destination_free(&place);
    return ok;
}

static bool extract_dry_run(reading *in, const extract_settings *settings, bool *has_matched,
                            failure *why)
{
    dry_run trial;
    const bool ok = dry_run_start(&trial, settings, why) &&
                    read_into(in, &trial.consumer, has_matched, why) && dry_run_finish(&trial, why);
    dry_run_free(&trial);
    return ok;
}

static bool extract_into(session *work, const char *folder, text_list patterns, bool *has_matched,
                         failure *why)
{
    extract_settings settings = settings_for(work, folder);
    if (has_option(work->given, OPTION_ONE_TOP_LEVEL) &&
        (settings.folder = choose_top_level(work, patterns, &settings, why)) == NULL)
        return false;
    action_log_follow(&work->actions, ACTION_EXTRACTED);
    reading in;
    const bool ok = reading_open(&in, work, work->given->operands.items[0], -1, patterns, why) &&
                    (work->actions.is_dry_run ? extract_dry_run(&in, &settings, has_matched, why)
                                              : extract(&in, &settings, has_matched, why));
    reading_close(&in);
    return ok;
}

/* With several -C, the archive is read once for each folder and its patterns. */
static bool extract_each_folder(session *work, failure *why)
{
    const char *path = work->given->operands.items[0];
    const text_list folders = work->folders;
    if (folders.count > 0 && folders.items[0] != work->last_folder && strcmp(path, "-") == 0)
        return fail(why, FAILURE_REFUSED, "standard input can be extracted to only one folder");
    if (folders.count == 0 && work->given->values[OPTION_DIRECTORY].count > 1)
        report_warning(work->log, "with no patterns, only the last -C counts: %s",
                       work->last_folder);
    bool ok = true;
    bool has_any_matched = false;
    for (size_t first = 0, end = 0; ok && (first == 0 || first < folders.count);
         first = max_u64(end, 1)) {
        const char *folder = folders.count > 0 ? folders.items[first] : work->last_folder;
        while (end < folders.count && folders.items[end] == folder)
            end++;
        const text_list patterns = {end > first ? work->names.items + first : NULL, end - first, 0};
        bool has_matched = false;
        ok = extract_into(work, folder, patterns, &has_matched, why);
        has_any_matched |= has_matched;
    }
    return ok && (has_any_matched || fail(why, FAILURE_REFUSED, "nothing was extracted"));
}

static exit_status run(session *work)
{
    failure why;
    if (has_option(work->given, OPTION_OVERWRITE) &&
        has_option(work->given, OPTION_SKIP_EXISTING)) {
        failure_set(&why, FAILURE_REFUSED, "--overwrite and --skip-existing contradict each other");
        return terminal_fatal(&work->terminal, &why);
    }
    if (!session_prepare_work(work, &why) || !session_read_names(work, 1, &why) ||
        !extract_each_folder(work, &why))
        return terminal_fatal(&work->terminal, &why);
    if (work->actions.is_dry_run)
        return action_log_finish_dry_run(&work->actions);
    const action_counts counts = action_log_counts(&work->actions);
    const bool has_met_files =
        work->actions.counts[ACTION_KEPT] + work->actions.counts[ACTION_REPLACED] > 0;
    return terminal_summary(&work->terminal, "extracted", has_met_files ? counts.text : NULL, "");
}

const command extract_command = {
    .name = "extract",
    .alias = "x",
    .operands = "ARCHIVE [PATTERN...]",
    .min_operands = 1,
    .max_operands = MANY_OPERANDS,
    .summary = "Unpack a ZIP, .pleat, tar, 7z, rar, cpio or iso archive",
    .examples = "  pleat extract photos.zip -C restored\n"
                "  pleat extract source.tar.gz '*.h' --strip-components 1\n"
                "  pleat extract upload.zip -C inbox --max-size 1G --max-entries 10000\n",
    .main_options = {OPTION_DIRECTORY, OPTION_ONE_TOP_LEVEL, OPTION_JUNK_PATHS, OPTION_OVERWRITE,
                     OPTION_SKIP_EXISTING, OPTION_EXCLUDE, OPTION_STRIP_COMPONENTS,
                     OPTION_KEEP_METADATA, OPTION_SALVAGE, OPTION_AT},
    .other_options = {OPTION_VERBOSE, OPTION_DRY_RUN, OPTION_ENCODING, OPTION_PASSWORD_FILE,
                      OPTION_MAX_SIZE, OPTION_MAX_ENTRIES, OPTION_KEEP_SETUID, OPTION_NO_SAME_OWNER,
                      OPTION_NO_SAME_PERMISSIONS, SELECTION_OPTIONS, KEY_OPTIONS},
    .run = run,
};
