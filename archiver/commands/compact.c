#include "archiver/operations/compact_report.h"
#include "archiver/operations/writing.h"

static bool read_keep_policy(const arguments *given, keep_policy *policy, failure *why)
{
    static const option_id options[KEEP_RULES] = {[KEEP_LAST] = OPTION_KEEP,
                                                  [KEEP_DAILY] = OPTION_KEEP_DAILY,
                                                  [KEEP_WEEKLY] = OPTION_KEEP_WEEKLY,
                                                  [KEEP_MONTHLY] = OPTION_KEEP_MONTHLY,
                                                  [KEEP_YEARLY] = OPTION_KEEP_YEARLY};
    option_id named = OPTION_NONE;
    bool keeps_any = false;
    for (keep_rule rule = KEEP_LAST; rule < KEEP_RULES; rule++) {
        policy->counts[rule] = option_number(given, options[rule], 0);
        keeps_any |= policy->counts[rule] > 0;
        named = has_option(given, options[rule]) ? options[rule] : named;
    }
    if (named == OPTION_NONE)
        policy->counts[KEEP_LAST] = UINT64_MAX;
    return named == OPTION_NONE || keeps_any ||
           fail(why, FAILURE_REFUSED, "--%s must be at least 1", option_specs[named].name);
}

/* An empty pattern, as from a variable that is not set, must not stand for everything. */
static bool read_forgotten(const arguments *given, selection *forgotten, failure *why)
{
    FOR_EACH (text, &given->values[OPTION_FORGET]) {
        if (**text == '\0')
            return fail(why, FAILURE_REFUSED, "--forget needs a name or a pattern");
    }
    return selection_start(forgotten, given->values[OPTION_FORGET],
                           has_option(given, OPTION_LITERAL), (exclusions){0}, why);
}

static bool chooses_methods(const arguments *given)
{
    return has_option(given, OPTION_METHOD) || has_option(given, OPTION_LEVEL) ||
           has_option(given, OPTION_CODEC_OPTION) || has_option(given, OPTION_METHOD_FOR) ||
           has_option(given, OPTION_WITH) || has_option(given, OPTION_WITHOUT);
}

static bool rewrite(writing *out, compact_rules rules, compact_result *result, failure *why)
{
    const archive *old = &out->old.from;
    output nowhere = output_into(&null_storage);
    rules.keep.now = out->settings.started.tv_sec;
    terminal_show_progress(&out->work->terminal);
    const bool ok =
        (rules.is_dry_run || archive_file_begin(&out->target, why)) &&
        archive_container(old)->versions->compact(old->reader, rules, &out->settings,
                                                  rules.is_dry_run ? &nowhere : &out->target.out,
                                                  result, why) &&
        (rules.forgotten == NULL || reading_check_patterns(out->work, rules.forgotten, why));
    output_free(&nowhere);
    return ok;
}

static exit_status run(session *work)
{
    const arguments *given = work->given;
    selection forgotten = {0};
    compact_rules rules = {.forgotten = has_option(given, OPTION_FORGET) ? &forgotten : NULL,
                           .repacks = chooses_methods(given),
                           .drops_damaged = has_option(given, OPTION_FORCE),
                           .is_dry_run = work->actions.is_dry_run};
    failure why;
    if (!read_keep_policy(given, &rules.keep, &why))
        return terminal_fatal(&work->terminal, &why);
    writing out;
    compact_result result = {0};
    bool ok = writing_claim(&out, work, given->operands.items[0], WRITE_UPDATE, &why);
    out.packs_files = rules.repacks;
    ok = ok && read_forgotten(given, &forgotten, &why) && writing_open_to_compact(&out, &why) &&
         rewrite(&out, rules, &result, &why);
    work->terminal.entries_done = ok ? result.totals.entries : 0;
    const exit_status status = !ok                ? terminal_fatal(&work->terminal, &why)
                               : rules.is_dry_run ? terminal_status(&work->terminal)
                                                  : writing_place(&out, result.totals, "compacted");
    if (status != EXIT_NOTHING_DONE)
        report_compaction(work, &result, (uint64_t)out.target.old.st_size);
    compact_result_free(&result);
    selection_free(&forgotten);
    writing_close(&out);
    return status;
}

const command compact_command = {
    .name = "compact",
    .operands = "ARCHIVE",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "Rewrite a .pleat archive with fewer versions or files",
    .examples = "  pleat compact backup.pleat --keep-daily 7 --keep-monthly 12 --dry-run\n"
                "  pleat compact backup.pleat --forget docs/secret.txt\n"
                "  pleat compact backup.pleat -9        (packs all versions anew)\n",
    .main_options = {OPTION_KEEP, OPTION_KEEP_DAILY, OPTION_KEEP_WEEKLY, OPTION_KEEP_MONTHLY,
                     OPTION_KEEP_YEARLY, OPTION_FORGET, OPTION_DRY_RUN, OPTION_LEVEL,
                     OPTION_NEW_PASSWORD},
    .other_options = {OPTION_METHOD, OPTION_JSON, OPTION_VERBOSE, OPTION_VERIFY, OPTION_FORCE,
                      OPTION_LITERAL, OPTION_CODEC_OPTION, OPTION_METHOD_FOR, OPTION_WITH,
                      OPTION_WITHOUT, OPTION_ENCRYPT, OPTION_DECRYPT, PROTECTION_OPTIONS,
                      OPTION_PASSWORD_FILE, OPTION_NEW_PASSWORD_FILE, KEY_OPTIONS,
                      OPTION_SIGN_PASSWORD_FILE},
    .empty_json = {{"versions", JSON_EMPTY_ARRAY},
                   {"forgotten", JSON_EMPTY_ARRAY},
                   {"old_size", JSON_ZERO},
                   {"new_size", JSON_ZERO},
                   {"freed", JSON_ZERO}},
    .run = run,
};
