#include "archiver/operations/writing.h"

/* In zip, "-x a b" spares both a and b. Here b is a pattern to delete, and if the other patterns
 * select its entries anyway, the user probably meant to spare them. */
static bool refuse_false_exclusions(writing *out, failure *why)
{
    const session *work = out->work;
    const bool is_literal = has_option(work->given, OPTION_LITERAL);
    text_list others = {0};
    selection plain = {0};
    selection doubtful = {0};
    bool ok = true;
    for (size_t i = 0; ok && work->after_exclusions.count > 0 && i < work->names.count; i++)
        ok = text_list_holds(work->after_exclusions, work->names.items[i]) ||
             text_list_add(&others, work->names.items[i], why);
    ok = ok && selection_start(&plain, others, is_literal, work->excluded, why) &&
         selection_start(&doubtful, work->after_exclusions, is_literal, work->excluded, why);
    for (size_t i = 0; ok && others.count > 0 && i < out->old_entries.count; i++) {
        const entry *old = catalog_at(&out->old_entries, i);
        if (selection_takes(&doubtful, old) && selection_takes(&plain, old))
            ok =
                fail(why, FAILURE_REFUSED,
                     "%s would be deleted: -x takes one glob, so to spare it, give it an -x of its "
                     "own",
                     old->name);
    }
    selection_free(&doubtful);
    selection_free(&plain);
    array_free(&others);
    return ok;
}

static bool keep_the_rest(writing *out, failure *why)
{
    const catalog *old = &out->old_entries;
    selection *chosen = &out->old.chosen;
    for (size_t i = 0; i < old->count; i++)
        selection_preview(chosen, catalog_at(old, i));
    for (size_t i = 0; i < old->count; i++) {
        if (!selection_takes(chosen, catalog_at(old, i)))
            out->work->terminal.bytes_expected += catalog_at(old, i)->size;
    }
    out->settings.largest_size = out->settings.size_to_code = 0;
    if (!reading_check_own_patterns(&out->old, why) || !writing_begin(out, why))
        return false;
    for (size_t i = 0; i < old->count; i++) {
        const entry *next = catalog_at(old, i);
        const bool is_deleted = selection_takes(chosen, next);
        action_log_add(&out->work->actions, is_deleted ? ACTION_REMOVED : ACTION_KEPT, next);
        if (!is_deleted && !out->calls->keep(out->writer, next, NULL, why))
            return false;
    }
    return true;
}

static exit_status run(session *work)
{
    writing out;
    failure why;
    const bool ok = writing_claim(&out, work, work->given->operands.items[0], WRITE_UPDATE, &why) &&
                    session_read_names(work, 1, &why) &&
                    writing_open_old(&out, work->names, false, &why) &&
                    refuse_false_exclusions(&out, &why) && keep_the_rest(&out, &why);
    const exit_status status = ok ? writing_commit(&out, out.old.from.reader->comment, "updated")
                                  : terminal_fatal(&work->terminal, &why);
    if (status != EXIT_NOTHING_DONE && out.format->container->versions != NULL)
        report_note(work->log, "older versions still hold what was deleted; 'pleat compact "
                               "--forget' takes it out of them");
    writing_close(&out);
    return status;
}

const command delete_command = {
    .name = "delete",
    .operands = "ARCHIVE PATTERN...",
    .min_operands = 2,
    .max_operands = MANY_OPERANDS,
    .summary = "Remove entries from an archive",
    .examples = "  pleat delete project.zip build '*.log'\n"
                "  pleat delete photos.zip --literal 'trip [old].jpg'\n",
    .main_options = {OPTION_EXCLUDE, OPTION_LITERAL, OPTION_FILES_FROM, OPTION_ENCODING},
    .other_options = {OPTION_VERBOSE, OPTION_DRY_RUN, OPTION_EXCLUDE_FROM, OPTION_NULL,
                      OPTION_VERIFY, OPTION_PASSWORD_FILE, KEY_OPTIONS, OPTION_SIGN,
                      OPTION_SIGN_PASSWORD_FILE, OPTION_RECOVERY, OPTION_REPRODUCIBLE},
    .run = run,
};
