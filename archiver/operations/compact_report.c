#include "archiver/operations/compact_report.h"

#include "archiver/operations/version_text.h"
#include "archiver/ui/text.h"

#include <inttypes.h>

static const char *const rule_names[KEEP_RULES] = {
    [KEEP_NEWEST] = "newest", [KEEP_LAST] = "last",       [KEEP_DAILY] = "daily",
    [KEEP_WEEKLY] = "weekly", [KEEP_MONTHLY] = "monthly", [KEEP_YEARLY] = "yearly"};

static size_t count_dropped(const compact_result *result)
{
    size_t count = 0;
    FOR_EACH (fate, &result->versions)
        count += fate->new_number == 0;
    return count;
}

static void print_fates(const compact_result *result)
{
    print_version_heading();
    puts("  Fate");
    FOR_EACH (fate, &result->versions) {
        print_version_columns(&fate->version);
        fputs(fate->new_number == 0 ? "  drop" : "  keep", stdout);
        const char *before = ": ";
        for (keep_rule rule = 0; rule < KEEP_RULES; rule++) {
            if ((fate->reasons & 1U << rule) != 0) {
                printf("%s%s", before, rule_names[rule]);
                before = ", ";
            }
        }
        print_label(&fate->version);
        putchar('\n');
    }
}

static void print_forgotten(const compact_result *result, const char *verb)
{
    FOR_EACH (file, &result->forgotten) {
        printf("%s ", verb);
        print_escaped(stdout, file->entry.name, file->entry.name_length);
        puts(file->entry.type == ENTRY_DIRECTORY ? "/" : "");
    }
}

static void print_forecast(const compact_result *result, uint64_t old_size)
{
    const uint64_t new_size = result->totals.archive_size;
    printf("would drop %zu of %zu version%s, and %s about %s: from %s to %s\n",
           count_dropped(result), result->versions.count, result->versions.count == 1 ? "" : "s",
           new_size <= old_size ? "free" : "grow by",
           format_size(max_u64(old_size, new_size) - min_u64(old_size, new_size)).text,
           format_size(old_size).text, format_size(new_size).text);
}

static void print_as_json(json_writer *json, const compact_result *result, uint64_t old_size)
{
    json_begin(json, "versions", JSON_ARRAY);
    FOR_EACH (fate, &result->versions) {
        json_begin(json, NULL, JSON_OBJECT);
        json_version(json, &fate->version);
        json_boolean(json, "kept", fate->new_number > 0);
        json_number_or_null(json, "new_version", fate->new_number > 0, fate->new_number);
        json_begin(json, "reasons", JSON_ARRAY);
        for (keep_rule rule = 0; rule < KEEP_RULES; rule++) {
            if ((fate->reasons & 1U << rule) != 0)
                json_string(json, NULL, rule_names[rule]);
        }
        json_end(json);
        json_end(json);
    }
    json_end(json);
    json_begin(json, "forgotten", JSON_ARRAY);
    FOR_EACH (file, &result->forgotten) {
        json_begin(json, NULL, JSON_OBJECT);
        json_entry_name(json, &file->entry);
        json_string(json, "remains",
                    file->shared_with == NULL ? "nothing"
                    : file->is_shared_whole   ? "content"
                                              : "part");
        json_string(json, "shared_with", file->shared_with);
        json_end(json);
    }
    json_end(json);
    json_number(json, "old_size", old_size);
    json_number(json, "new_size", result->totals.archive_size);
    json_signed(json, "freed", (int64_t)(old_size - result->totals.archive_size));
}

static void warn_of_shared_content(report *log, const compact_result *result)
{
    uint64_t count = 0;
    FOR_EACH (file, &result->forgotten) {
        if (file->shared_with != NULL && (++count <= REPEATS_NAMED || log->names_each))
            report_warning(log,
                           file->is_shared_whole
                               ? "the content of %s remains, since %s has the same"
                               : "a part of the content of %s remains, since %s shares it",
                           file->entry.name, file->shared_with);
    }
    if (count > REPEATS_NAMED && !log->names_each)
        report_remark(log, SEVERITY_WARNING, REMEDY_NAME_EACH,
                      "content of %" PRIu64 " more forgotten files remains, for the same reason",
                      count - REPEATS_NAMED);
}

/* Whoever keeps one version to get rid of something must hear that another one stays. */
static void warn_of_later_date(report *log, const compact_result *result)
{
    FOR_EACH (fate, &result->versions) {
        if (fate->reasons == 1U << KEEP_NEWEST && fate != array_last(&result->versions))
            report_warning(log,
                           "version %" PRIu64 " stays too, as %" PRIu64
                           ", since it has a later date than the last one",
                           fate->version.number, fate->new_number);
    }
}

void report_compaction(session *work, const compact_result *result, uint64_t old_size)
{
    const bool is_dry_run = work->actions.is_dry_run;
    warn_of_later_date(work->log, result);
    warn_of_shared_content(work->log, result);
    if (has_option(work->given, OPTION_JSON)) {
        print_as_json(&work->json, result, old_size);
        return;
    }
    if (is_dry_run || work->log->names_each) {
        print_fates(result);
        print_forgotten(result, is_dry_run ? "would forget" : "forgot");
    }
    if (is_dry_run)
        print_forecast(result, old_size);
    if (is_dry_run || !work->terminal.on_terminal)
        return;
    if (count_dropped(result) > 0)
        report_note(work->log, "dropped %zu of %zu versions; it had %s", count_dropped(result),
                    result->versions.count, format_size(old_size).text);
    if (result->forgotten.count > 0)
        report_note(work->log, "forgot %s", format_entries(result->forgotten.count).text);
}
