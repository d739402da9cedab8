#include "archiver/operations/entry_visit.h"
#include "archiver/ui/folder_totals.h"
#include "archiver/ui/listing.h"
#include "archiver/ui/name_lines.h"

static bool add_entry(void *list, const entry *described, failure *why)
{
    (void)why;
    listing_add(list, described);
    return true;
}

static bool list_entries(reading *in, failure *why)
{
    session *work = in->work;
    const listing_form form = has_option(work->given, OPTION_JSON)      ? LIST_JSON
                              : has_option(work->given, OPTION_VERBOSE) ? LIST_VERBOSE
                                                                        : LIST_TABLE;
    const entry_detail wanted =
        has_option(work->given, OPTION_DIGESTS) ? DETAIL_DIGEST : DETAIL_SIZE;
    listing list;
    listing_begin(&list, form, &work->json, in->from.reader);
    const bool ok = visit_entries(in, (entry_visitor){wanted, add_entry, &list}, why);
    listing_end(&list);
    if (list.missing_count > 0 && form != LIST_JSON)
        report_note(work->log,
                    "! marks a method whose plugin is not installed: %s cannot be extracted here",
                    format_entries(list.missing_count).text);
    return ok;
}

static bool add_digest(void *lines, const entry *described, failure *why)
{
    (void)why;
    print_digest_line(lines, described);
    return true;
}

static bool list_digests(reading *in, failure *why)
{
    name_lines lines = name_lines_start('\n');
    return visit_entries(in, (entry_visitor){DETAIL_DIGEST, add_digest, &lines}, why);
}

static bool add_name(void *lines, const entry *described, failure *why)
{
    (void)why;
    print_bare_name(lines, described);
    return true;
}

static bool list_names(reading *in, failure *why)
{
    const bool has_nuls = has_option(in->work->given, OPTION_NULL);
    name_lines lines = name_lines_start(has_nuls ? '\0' : '\n');
    const bool ok = visit_entries(in, (entry_visitor){DETAIL_NAME, add_name, &lines}, why);
    if (lines.escaped_count > 0)
        report_warning(in->work->log, "the name is escaped for %s, since it has %s",
                       format_entries(lines.escaped_count).text,
                       has_nuls ? "a NUL" : "a line break; --null gives exact names");
    return ok;
}

static bool add_to_folder(void *totals, const entry *described, failure *why)
{
    return folder_totals_add(totals, described, why);
}

static bool list_folders(reading *in, failure *why)
{
    folder_totals totals = {0};
    const bool ok = visit_entries(in, (entry_visitor){DETAIL_SIZE, add_to_folder, &totals}, why);
    folder_totals_print(&totals, has_option(in->work->given, OPTION_JSON) ? &in->work->json : NULL);
    folder_totals_free(&totals);
    return ok;
}

static bool check_form(const arguments *given, failure *why)
{
    static const option_id conflicts[][2] = {
        {OPTION_NAMES, OPTION_FOLDERS},   {OPTION_NAMES, OPTION_DIGESTS},
        {OPTION_NAMES, OPTION_VERBOSE},   {OPTION_NAMES, OPTION_JSON},
        {OPTION_FOLDERS, OPTION_DIGESTS}, {OPTION_FOLDERS, OPTION_VERBOSE}};
    for (size_t i = 0; i < COUNT_OF(conflicts); i++) {
        if (has_option(given, conflicts[i][0]) && has_option(given, conflicts[i][1]))
            return fail(why, FAILURE_REFUSED,
                        "--%s and --%s are different forms of the list; give only one",
                        option_specs[conflicts[i][0]].name, option_specs[conflicts[i][1]].name);
    }
    return true;
}

static bool list_in_form(reading *in, failure *why)
{
    const arguments *given = in->work->given;
    if (has_option(given, OPTION_NAMES))
        return list_names(in, why);
    if (has_option(given, OPTION_FOLDERS))
        return list_folders(in, why);
    if (has_option(given, OPTION_DIGESTS) && !has_option(given, OPTION_JSON))
        return list_digests(in, why);
    return list_entries(in, why);
}

static exit_status run(session *work)
{
    static const json_placeholder no_folders[] = {{"folders", JSON_EMPTY_ARRAY},
                                                  {"files", JSON_ZERO},
                                                  {"size", JSON_ZERO},
                                                  {"packed_size", JSON_ZERO},
                                                  {0}};
    const arguments *given = work->given;
    if (has_option(given, OPTION_FOLDERS) && has_option(given, OPTION_JSON))
        work->empty_json = no_folders;
    failure why;
    const bool may_decode = has_option(given, OPTION_DIGESTS) || has_option(given, OPTION_MEMORY);
    if (!check_form(given, &why) || (may_decode && !session_prepare_work(work, &why)))
        return terminal_fatal(&work->terminal, &why);
    work->allowed.threads = 1;
    reading in;
    const bool ok = reading_open_operands(&in, work, &why) && list_in_form(&in, &why);
    reading_close(&in);
    return ok ? terminal_status(&work->terminal) : terminal_fatal(&work->terminal, &why);
}

const command list_command = {
    .name = "list",
    .alias = "l",
    .operands = "ARCHIVE [PATTERN...]",
    .min_operands = 1,
    .max_operands = MANY_OPERANDS,
    .summary = "Show what an archive holds",
    .examples = "  pleat list project.zip '*.c'\n"
                "  pleat list project.zip --folders | head\n"
                "  pleat list project.zip --digests | b2sum -l 256 -c\n",
    .main_options = {OPTION_VERBOSE, OPTION_NAMES, OPTION_FOLDERS, OPTION_JSON, OPTION_DIGESTS,
                     OPTION_EXCLUDE, OPTION_ENCODING, OPTION_SALVAGE, OPTION_AT},
    .other_options = {SELECTION_OPTIONS, OPTION_PASSWORD_FILE, KEY_OPTIONS},
    .empty_json = {{"entries", JSON_EMPTY_ARRAY}},
    .run = run,
};
