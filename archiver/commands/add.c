#include "archiver/operations/input_files.h"
#include "archiver/operations/update_log.h"
#include "archiver/operations/write_json.h"

/* With --encoding a password has two spellings. New entries get the one that opens the old ones. */
static void match_old_password(writing *out, const entry *encrypted, bool adds_content)
{
    archive_reader *old = out->old.from.reader;
    const span other = password_other_spelling(&out->work->secret);
    if (old->container->updates->opens_with(old, encrypted, out->password))
        return;
    if (other.size > 0 && old->container->updates->opens_with(old, encrypted, other))
        out->password = other;
    else if (adds_content)
        report_warning(out->work->log, "the new entries have another password than the old ones");
    else
        report_warning(out->work->log,
                       "no file has changed, so its entries keep their password, which is another");
}

static bool check_protection(writing *out, const update *changes, failure *why)
{
    const bool encrypts = has_option(out->work->given, OPTION_ENCRYPT);
    const entry *encrypted = NULL;
    bool adds_content = false;
    for (const update_step *step = changes->steps; step < changes->steps + changes->count; step++) {
        const bool is_encrypted = step->old != NULL && step->old->cipher != CIPHER_NONE;
        const bool packs_content = !step->keeps_old && S_ISREG(step->file->mode);
        if (is_encrypted && packs_content && !encrypts)
            return fail(why, FAILURE_REFUSED,
                        "%s is encrypted, and would be replaced by plain text; give --encrypt, or "
                        "delete the entry first",
                        step->old->name);
        encrypted = is_encrypted && step->keeps_old ? step->old : encrypted;
        adds_content |= packs_content;
    }
    if (encrypted != NULL && out->password.data != NULL)
        match_old_password(out, encrypted, adds_content);
    else if (encrypted != NULL && adds_content && !encrypts)
        report_warning(out->work->log,
                       "it has encrypted entries, but without --encrypt the new ones are not");
    return true;
}

static bool pack_all(writing *out, const update *changes, failure *why)
{
    for (const update_step *step = changes->steps; step < changes->steps + changes->count; step++) {
        if (!(step->keeps_old ? out->calls->keep(out->writer, step->old, step->file, why)
                              : input_files_pack(out, step->file, step->old, why)))
            return false;
    }
    return true;
}

static bool keeps_unchanged(const arguments *given)
{
    return has_option(given, OPTION_SYNC) || has_option(given, OPTION_UPDATE);
}

static exit_status change(writing *out, const input_files *files)
{
    session *work = out->work;
    const update_rules rules = {
        .keeps_unchanged = keeps_unchanged(work->given),
        .encrypts = has_option(work->given, OPTION_ENCRYPT) && !out->settings.protection.encrypts,
        .sync = {.paths = has_option(work->given, OPTION_SYNC) ? work->names : (text_list){0},
                 .disk_paths = files->disk_paths.items,
                 .base = out->settings.base,
                 .prefix = out->prefix,
                 .follows_links = out->settings.follows_links,
                 .allows_empty = has_option(work->given, OPTION_ALLOW_EMPTY)},
        .settings = &out->settings};
    update changes;
    update_log journal = {0};
    failure why;
    exit_status status = EXIT_NOTHING_DONE;
    bool ok = update_plan(&changes, &out->old_entries, &files->found, &rules, &why) &&
              check_protection(out, &changes, &why);
    terminal_expect(&work->terminal, changes.total_size);
    out->settings.size_to_code = changes.size_to_pack;
    if (ok && out->target.exists && !changes.changes_anything &&
        !out->settings.protection.has_changed && !mark_is_set(&out->settings.mark) &&
        !writing_changes_preferences(out)) {
        status = writing_up_to_date(out);
    } else {
        ok = ok &&
             update_log_start(&journal, &work->actions, &changes, &out->old_entries, &files->found,
                              &why) &&
             writing_begin(out, &why) && pack_all(out, &changes, &why);
        const span comment = out->target.exists ? out->old.from.reader->comment : (span){0};
        status =
            ok ? writing_commit(out, comment, "updated") : terminal_fatal(&work->terminal, &why);
    }
    writing_stop(out);
    update_log_stop(&journal);
    update_free(&changes);
    return status;
}

static exit_status run(session *work)
{
    writing out;
    input_files files = {0};
    failure why;
    if (has_option(work->given, OPTION_ALLOW_EMPTY) && !has_option(work->given, OPTION_SYNC)) {
        failure_set(&why, FAILURE_REFUSED, "--allow-empty does nothing without --sync");
        return terminal_fatal(&work->terminal, &why);
    }
    if (!input_stream_name(work, &files.stream_name, &why))
        return terminal_fatal(&work->terminal, &why);
    bool ok = writing_claim(&out, work, work->given->operands.items[0], WRITE_UPDATE, &why);
    out.packs_files = true;
    ok = ok &&
         (out.target.exists
              ? writing_open_old(&out, (text_list){0}, keeps_unchanged(work->given), &why)
              : writing_start_anew(&out, &why)) &&
         input_files_find(&files, &out, &why);
    const exit_status status = ok ? change(&out, &files) : terminal_fatal(&work->terminal, &why);
    write_json_print(&out, status);
    writing_close(&out);
    input_files_free(&files);
    return status;
}

const command add_command = {
    .name = "add",
    .operands = "ARCHIVE PATH...",
    .min_operands = 2,
    .max_operands = MANY_OPERANDS,
    .summary = "Add files to an archive, replacing entries of the same name",
    .examples = "  pleat add project.zip notes.txt\n"
                "  pleat add backup.pleat documents --sync --run db.sql -- pg_dump db\n",
    .main_options = {OPTION_UPDATE, OPTION_SYNC, OPTION_METHOD, OPTION_LEVEL, OPTION_DIRECTORY,
                     OPTION_EXCLUDE, OPTION_ENCRYPT},
    .other_options = {OPTION_VERBOSE,
                      OPTION_DRY_RUN,
                      OPTION_JSON,
                      OPTION_LABEL,
                      OPTION_DATE,
                      OPTION_ALLOW_EMPTY,
                      OPTION_FORMAT,
                      OPTION_VERIFY,
                      OPTION_CODEC_OPTION,
                      OPTION_METHOD_FOR,
                      OPTION_WITH,
                      OPTION_WITHOUT,
                      OPTION_GITIGNORE,
                      OPTION_FILES_FROM,
                      OPTION_STDIN,
                      OPTION_RUN,
                      SURVEY_OPTIONS,
                      OPTION_CHECKSUM,
                      OPTION_REPRODUCIBLE,
                      OPTION_PREFIX,
                      OPTION_SPARSE,
                      OPTION_PASSWORD_FILE,
                      OPTION_ENCODING,
                      PROTECTION_OPTIONS,
                      OPTION_SIGN_PASSWORD_FILE,
                      KEY_OPTIONS},
    .empty_json = {WRITE_JSON_PLACEHOLDERS},
    .run = run,
};
