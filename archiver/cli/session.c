#include "archiver/cli/session.h"

#include "archiver/ui/remedies.h"

void session_start(session *work, const arguments *given)
{
    *work = (session){
        .given = given,
        .version = option_text(given, OPTION_AT),
        .secret = {.file = option_text(given, OPTION_PASSWORD_FILE),
                   .encoding = option_text(given, OPTION_ENCODING),
                   .option = "--password-file",
                   .log = &work->terminal.log},
        .new_secret = {.file = option_text(given, OPTION_NEW_PASSWORD_FILE),
                       .prompt = "New password: ",
                       .option = "--new-password-file",
                       .log = &work->terminal.log},
        .log = &work->terminal.log,
        .keys = keychain_start(&work->secret),
        .allowed = {.threads = 1, .memory = UINT64_MAX},
    };
    terminal_start(&work->terminal, has_option(given, OPTION_QUIET));
    work->log->names_each = has_option(given, OPTION_VERBOSE);
    work->actions = action_log_start(&work->terminal, has_option(given, OPTION_DRY_RUN));
    registry_start(&work->codecs, given->values[OPTION_PLUGIN_DIR]);
}

bool session_prepare_work(session *work, failure *why)
{
    if (option_number(work->given, OPTION_MEMORY, 1) == 0)
        return fail(why, FAILURE_REFUSED, "--memory must be more than 0");
    work->allowed = resources_find(option_number(work->given, OPTION_THREADS, 0),
                                   option_number(work->given, OPTION_MEMORY, 0));
    return true;
}

bool session_read_keys(session *work, failure *why)
{
    static const struct {
        option_id id;
        const char *option;
        bool (*read)(const char *given, const char *option, key_set *keys, failure *why);
    } kinds[] = {{OPTION_IDENTITY, "--identity", read_identities},
                 {OPTION_RECIPIENT, "--recipient", read_recipients},
                 {OPTION_SIGNED_BY, "--signed-by", read_signers}};
    for (size_t k = 0; !work->has_read_keys && k < COUNT_OF(kinds); k++) {
        const text_list given = work->given->values[kinds[k].id];
        for (size_t i = 0; i < given.count; i++) {
            if (!kinds[k].read(given.items[i], kinds[k].option, &work->keys.named, why))
                return false;
        }
    }
    work->has_read_keys = true;
    return true;
}

method_request session_method_request(const session *work)
{
    const arguments *given = work->given;
    return (method_request){
        .name = option_text(given, OPTION_METHOD),
        .level = has_option(given, OPTION_LEVEL)
                     ? (int)min_u64(given->numbers[OPTION_LEVEL], INT32_MAX)
                     : LEVEL_UNSET,
        .options = given->values[OPTION_CODEC_OPTION],
        .rules = given->values[OPTION_METHOD_FOR],
        .verifies = has_option(given, OPTION_VERIFY),
        .with = given->values[OPTION_WITH],
        .without = given->values[OPTION_WITHOUT],
    };
}

void session_set_archive(session *work, const char *path, const char *name_of_dash)
{
    terminal_flush(&work->terminal);
    work->terminal.archive = strcmp(path, "-") == 0 ? name_of_dash : path;
}

static void end_json(session *work)
{
    const bool has_failed = work->log->problems > 0;
    if (!work->json.has_begun)
        json_placeholders(&work->json, work->empty_json);
    json_string(&work->json, "error", has_failed ? explain(&work->terminal.cause).text : NULL);
    json_finish(&work->json);
}

exit_status session_finish(session *work, exit_status status)
{
    terminal_status(&work->terminal);
    if (work->empty_json != NULL)
        end_json(work);
    work->terminal.archive = NULL;
    hint_offer(&work->advice, work->log);
    work->terminal.is_quiet &= status == EXIT_ALL_DONE;
    for (const rejected_plugin *at = work->codecs.rejected; at != NULL; at = at->next) {
        if (!at->is_shadowed && !work->has_shown_rejections)
            report_note(work->log, "%s: not loaded: %s", at->file, at->reason);
    }
    const failure *cause;
    for (size_t i = 0; (cause = registry_dropout(&work->codecs, i)) != NULL; i++)
        report_warning(work->log, "a method was passed over: %s", explain(cause).text);
    failure why;
    if (fflush(stdout) != 0 || ferror(stdout)) {
        failure_set_errno(&why, "cannot write to standard output");
        status = terminal_fatal(&work->terminal, &why);
    }
    password_wipe(&work->secret);
    password_wipe(&work->new_secret);
    action_log_free(&work->actions);
    keychain_wipe(&work->keys);
    registry_free(&work->codecs);
    array_free(&work->names);
    array_free(&work->folders);
    array_free(&work->after_exclusions);
    array_free(&work->excluded.globs);
    arena_free(&work->pool);
    return status;
}
