#include "archiver/containers/repair_calls.h"
#include "archiver/operations/reading.h"
#include "archiver/ui/remedies.h"
#include "archiver/ui/text.h"

#include <inttypes.h>

typedef struct tester {
    consumer checker;
    json_writer *json;
} tester;

static void print_result(consumer *self, const entry *described, const failure *outcome)
{
    const bool ok = outcome->kind == FAILURE_NONE;
    json_writer *json = ((tester *)self)->json;
    json_begin(json, NULL, JSON_OBJECT);
    json_entry_name(json, described);
    json_boolean(json, "ok", ok);
    json_string(json, "error", ok ? NULL : explain(outcome).text);
    json_end(json);
}

static void print_verdict(const terminal *out)
{
    const uint64_t problems = out->log.problems;
    if (out->is_quiet)
        return;
    print_safely(stdout, out->archive);
    if (problems == 0)
        printf(": OK, %s, %s\n", format_entries(out->entries_done).text,
               format_size(out->bytes_done).text);
    else
        printf(": FAILED, %" PRIu64 " problem%s; %s sound\n", problems, problems > 1 ? "s" : "",
               format_entries(out->entries_done).text);
}

static exit_status run(session *work)
{
    const bool as_json = has_option(work->given, OPTION_JSON);
    tester check = {{.admit = admit_for_check,
                     .finished = as_json ? print_result : NULL,
                     .certifies_entries = as_json,
                     .checks_archive = true},
                    .json = &work->json};
    failure why;
    if (!session_prepare_work(work, &why))
        return terminal_fatal(&work->terminal, &why);
    if (as_json)
        json_begin(&work->json, "entries", JSON_ARRAY);
    else
        action_log_follow(&work->actions, ACTION_TESTED);
    reading in;
    const bool ok =
        reading_open_operands(&in, work, &why) && reading_run(&in, &check.checker, &why);
    const repair_calls *repairs =
        in.from.reader != NULL ? in.from.reader->container->repairs : NULL;
    const repair_outlook outlook =
        repairs != NULL ? repairs->outlook(in.from.reader) : OUTLOOK_NONE;
    reading_close(&in);
    const exit_status status =
        ok ? terminal_status(&work->terminal) : terminal_fatal(&work->terminal, &why);
    if (as_json) {
        json_end(&work->json);
        json_boolean(&work->json, "ok", status == EXIT_ALL_DONE);
        if (outlook != OUTLOOK_NONE)
            json_boolean(&work->json, "repairable", outlook == OUTLOOK_REPAIRABLE);
    } else if (ok) {
        print_verdict(&work->terminal);
    }
    return status;
}

const command test_command = {
    .name = "test",
    .alias = "t",
    .operands = "ARCHIVE [PATTERN...]",
    .min_operands = 1,
    .max_operands = MANY_OPERANDS,
    .summary = "Decode every entry and check it, writing nothing",
    .examples = "  pleat test backup.zip\n"
                "  pleat test backup.zip 'documents/*' --json\n",
    .main_options = {OPTION_JSON, OPTION_EXCLUDE, OPTION_ENCODING, OPTION_PASSWORD_FILE,
                     OPTION_SALVAGE, OPTION_MAX_SIZE, OPTION_MAX_ENTRIES, OPTION_AT},
    .other_options = {OPTION_VERBOSE, SELECTION_OPTIONS, KEY_OPTIONS},
    .empty_json = {{"entries", JSON_EMPTY_ARRAY}, {"ok", JSON_FALSE}},
    .run = run,
};
