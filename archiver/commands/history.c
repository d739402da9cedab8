#include "archiver/operations/reading.h"
#include "archiver/operations/version_text.h"
#include "archiver/ui/text.h"

static const char *const change_words[] = {[HISTORY_ADDED] = "added",
                                           [HISTORY_CHANGED] = "changed",
                                           [HISTORY_METADATA] = "metadata",
                                           [HISTORY_REMOVED] = "removed"};

static bool has_size(const history_event *event)
{
    return event->change != HISTORY_REMOVED && event->entry.type != ENTRY_DIRECTORY &&
           event->entry.size != SIZE_UNKNOWN;
}

static void print_table(const file_history *found)
{
    print_version_heading();
    printf("  %-8s  %12s  %s\n", "Change", "Size", "Name");
    FOR_EACH (event, &found->events) {
        const archive_version *version = &found->versions.items[event->version];
        short_text digits;
        print_version_columns(version);
        printf("  %-8s  %12s  ", change_words[event->change],
               has_size(event) ? decimal_digits(event->entry.size, &digits) : "-");
        print_escaped(stdout, event->entry.name, event->entry.name_length);
        fputs(event->entry.type == ENTRY_DIRECTORY ? "/" : "", stdout);
        print_label(version);
        putchar('\n');
    }
}

static void print_as_json(json_writer *json, const file_history *found)
{
    json_begin(json, "changes", JSON_ARRAY);
    FOR_EACH (event, &found->events) {
        const entry *named = &event->entry;
        json_begin(json, NULL, JSON_OBJECT);
        json_entry_name(json, named);
        json_string(json, "change", change_words[event->change]);
        json_version(json, &found->versions.items[event->version]);
        json_number_or_null(json, "size", has_size(event), named->size);
        if (named->has_mtime && event->change != HISTORY_REMOVED)
            json_signed(json, "mtime", named->mtime);
        else
            json_null(json, "mtime");
        json_end(json);
    }
    json_end(json);
}

static exit_status run(session *work)
{
    reading in = {0};
    file_history found = {0};
    failure why;
    const bool ok = (!has_option(work->given, OPTION_MEMORY) || session_prepare_work(work, &why)) &&
                    reading_open_operands(&in, work, &why) && reading_require_versions(&in, &why) &&
                    archive_container(&in.from)->versions->history(in.from.reader, &in.chosen,
                                                                   work->log, &found, &why) &&
                    reading_check_patterns(work, &in.chosen, &why);
    if (ok && has_option(work->given, OPTION_JSON))
        print_as_json(&work->json, &found);
    else if (ok)
        print_table(&found);
    file_history_free(&found);
    reading_close(&in);
    return ok ? terminal_status(&work->terminal) : terminal_fatal(&work->terminal, &why);
}

const command history_command = {
    .name = "history",
    .operands = "ARCHIVE PATTERN...",
    .min_operands = 2,
    .max_operands = MANY_OPERANDS,
    .summary = "Show when files of a .pleat archive came, changed and went",
    .examples = "  pleat history backup.pleat docs/todo.txt\n"
                "  pleat history backup.pleat '*.odt' --json\n",
    .main_options = {OPTION_JSON, OPTION_EXCLUDE, OPTION_LITERAL},
    .other_options = {OPTION_EXCLUDE_FROM, OPTION_FILES_FROM, OPTION_NULL, OPTION_SALVAGE,
                      OPTION_PASSWORD_FILE, KEY_OPTIONS},
    .empty_json = {{"changes", JSON_EMPTY_ARRAY}},
    .run = run,
};
