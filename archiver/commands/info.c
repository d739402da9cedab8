#include "archiver/ui/info.h"
#include "archiver/operations/entry_visit.h"

static bool count_entry(void *context, const entry *described, failure *why)
{
    (void)why;
    archive_info *info = context;
    const bool is_file = described->type == ENTRY_FILE;
    total_add(&info->all, total_of(described));
    info->folders += described->type == ENTRY_DIRECTORY;
    info->files += is_file;
    if (is_file && (described->size > 0 || described->cipher != CIPHER_NONE))
        info->files_with[described->cipher]++;
    if (is_file && (described->size > 0 || !has_method(described))) {
        const method_label label = method_with_unwrapper(described);
        method_totals_add(&info->methods, &label, described);
    }
    return true;
}

/* A locked archive is no failure, unless the user gave a key that was to open or to check it. */
static bool has_keys(const arguments *given)
{
    return has_option(given, OPTION_PASSWORD_FILE) || has_option(given, OPTION_IDENTITY) ||
           has_option(given, OPTION_SIGNED_BY);
}

static bool show(reading *in, archive_info *info, failure *why)
{
    session *work = in->work;
    info->container = archive_container(&in->from);
    if (!archive_describe(&in->from, &info->facts, why))
        return false;
    if (has_option(work->given, OPTION_JSON))
        print_info_json(info, &work->json);
    else
        print_info(info);
    return true;
}

/* What shows from outside is said even if the archive is locked, or its entries break off. */
static bool describe(reading *in, session *work, archive_info *info, failure *why)
{
    bool ok = reading_open_operands(in, work, why);
    if (ok) {
        ok = visit_entries(in, (entry_visitor){DETAIL_SIZE, count_entry, info}, why);
        info->has_problems = !ok || work->log->problems > 0;
    } else if (archive_is_locked(&in->from, why)) {
        ok = !has_keys(work->given);
    } else {
        return false;
    }
    failure later;
    return show(in, info, ok ? why : &later) && ok;
}

static exit_status run(session *work)
{
    reading in = {0};
    archive_info info = {0};
    failure why;
    work->terminal.never_asks = true;
    const bool ok = session_prepare_work(work, &why) && describe(&in, work, &info, &why);
    plugin_list_free(&info.facts.plugins);
    reading_close(&in);
    return ok ? terminal_status(&work->terminal) : terminal_fatal(&work->terminal, &why);
}

const command info_command = {
    .name = "info",
    .operands = "ARCHIVE",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "Say what a file is, and what it takes to open it",
    .examples = "  pleat info download.bin\n"
                "  pleat info backup.pleat --identity key.txt --signed-by alice.pub\n",
    .main_options = {OPTION_JSON, OPTION_PASSWORD_FILE, KEY_OPTIONS, OPTION_AT, OPTION_SALVAGE},
    .other_options = {OPTION_ENCODING},
    .empty_json = {{"format", JSON_NULL},
                   {"format_version", JSON_NULL},
                   {"archive_size", JSON_NULL},
                   {"parts", JSON_NULL},
                   {"missing_parts", JSON_NULL},
                   {"offset", JSON_NULL},
                   {"entries", JSON_NULL},
                   {"files", JSON_NULL},
                   {"folders", JSON_NULL},
                   {"size", JSON_NULL},
                   {"methods", JSON_EMPTY_ARRAY},
                   {"encrypted", JSON_NULL},
                   {"encryption", JSON_EMPTY_ARRAY},
                   {"names_hidden", JSON_NULL},
                   {"password", JSON_NULL},
                   {"recipients", JSON_NULL},
                   {"locked", JSON_NULL},
                   {"signature", JSON_NULL},
                   {"signed_by", JSON_NULL},
                   {"parity", JSON_NULL},
                   {"recovery_percent", JSON_NULL},
                   {"versions", JSON_NULL},
                   {"version", JSON_NULL},
                   {"plugins", JSON_EMPTY_ARRAY},
                   {"comment", JSON_NULL}},
    .run = run,
};
