#include "archiver/operations/reading.h"
#include "archiver/ui/text.h"

#include <inttypes.h>
#include <time.h>

static short_text local_time(const archive_version *version)
{
    const time_t seconds = (time_t)version->time;
    struct tm local;
    short_text text;
    if (localtime_r(&seconds, &local) == NULL ||
        strftime(text.text, sizeof text.text, "%Y-%m-%d %H:%M:%S", &local) == 0)
        text = (short_text){"?"};
    return text;
}

/* An ID is only a label, so each signer's whole key is shown too, once. */
static void print_signers(const archive_version *versions, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const archive_protection *own = &versions[i].protection;
        bool is_due = own->is_signed;
        for (size_t later = i + 1; is_due && later < count; later++)
            is_due =
                memcmp(&versions[later].protection.signer, &own->signer, sizeof own->signer) != 0;
        const signer_text named = minisign_spell(&own->signer);
        if (is_due)
            printf("%s is the key %s\n", named.id, named.key);
    }
}

static void print_table(const archive_version *versions, size_t count)
{
    bool has_signatures = false;
    for (size_t i = 0; i < count; i++)
        has_signatures |= versions[i].protection.is_signed;
    printf("%7s  %-19s  %9s  %11s  %11s%s\n", "Version", "Time", "Files", "Size", "Added",
           has_signatures ? "  Signed by" : "");
    for (const archive_version *each = versions; each < versions + count; each++) {
        printf("%7" PRIu64 "  %-19s  %9" PRIu64 "  %11s  %11s", each->number, local_time(each).text,
               each->files, format_size(each->size).text, format_size(each->added_size).text);
        const signer_text named = minisign_spell(&each->protection.signer);
        if (has_signatures)
            printf("  %s", each->protection.is_signed ? named.id : "-");
        putchar('\n');
    }
    print_signers(versions, count);
}

static void print_protection(const archive_protection *has)
{
    const signer_text named = minisign_spell(&has->signer);
    printf(", \"encrypted\": %s, \"recovery_percent\": %u, \"signed_by\": ",
           has->is_encrypted ? "true" : "false", has->recovery_percent);
    if (has->is_signed)
        printf("{\"id\": \"%s\", \"key\": \"%s\"}", named.id, named.key);
    else
        fputs("null", stdout);
}

static void print_as_json(session *work, const archive_version *versions, size_t count)
{
    session_begin_json(work);
    fputs("\"versions\": [", stdout);
    for (const archive_version *each = versions; each < versions + count; each++) {
        printf("%s\n  {\"version\": %" PRIu64 ", \"time\": %" PRId64
               ", \"time_nanoseconds\": %" PRIu32 ", \"entries\": %" PRIu64 ", \"files\": %" PRIu64
               ", \"size\": %" PRIu64 ", \"added_size\": %" PRIu64,
               each > versions ? "," : "", each->number, each->time, each->time_nanoseconds,
               each->entries, each->files, each->size, each->added_size);
        print_protection(&each->protection);
        putchar('}');
    }
    fputs("\n]", stdout);
}

static exit_status run(session *work)
{
    reading in = {0};
    version_list found = {0};
    failure why;
    const bool ok =
        session_prepare_work(work, &why) && reading_open_operands(&in, work, &why) &&
        reading_require_versions(&in, &why) &&
        archive_container(&in.from)->versions->list(in.from.reader, work->log, &found, &why);
    if (ok && has_option(work->given, OPTION_JSON))
        print_as_json(work, found.items, found.count);
    else if (ok)
        print_table(found.items, found.count);
    array_free(&found);
    reading_close(&in);
    return ok ? terminal_status(&work->terminal) : terminal_fatal(&work->terminal, &why);
}

const command versions_command = {
    .name = "versions",
    .operands = "ARCHIVE",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "Show the versions of a .pleat archive",
    .examples = "  pleat versions backup.pleat\n"
                "  pleat extract backup.pleat --at 3 -C restored\n",
    .main_options = {OPTION_JSON, OPTION_SALVAGE},
    .other_options = {OPTION_PASSWORD_FILE, KEY_OPTIONS},
    .empty_json = "\"versions\": []",
    .run = run,
};
