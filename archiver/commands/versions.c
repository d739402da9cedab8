#include "archiver/codecs/method/preferences.h"
#include "archiver/operations/reading.h"
#include "archiver/operations/version_text.h"
#include "archiver/ui/text.h"

#include <inttypes.h>

/* A key ID is only a label, so each signer's whole key is shown too, once. */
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

static void add_options(hint *line, const char *option, text_list values)
{
    FOR_EACH (value, &values) {
        hint_add(line, option);
        hint_add(line, *value);
    }
}

static void print_preferences(const preferences *remembered)
{
    hint line = {0};
    add_options(&line, "--with", remembered->with);
    add_options(&line, "--without", remembered->without);
    add_options(&line, "--method-for", remembered->rules);
    if (line.text.size > 0 && !line.is_broken) {
        fputs("Updates are packed with: ", stdout);
        print_safely(stdout, (const char *)line.text.data);
        putchar('\n');
    }
    buffer_free(&line.text);
}

static void print_table(version_list versions, const preferences *remembered)
{
    bool has_signatures = false;
    bool has_labels = false;
    FOR_EACH (each, &versions) {
        has_signatures |= each->protection.is_signed;
        has_labels |= each->label.text[0] != '\0';
    }
    print_version_heading();
    printf("  %9s  %11s  %11s%s%s\n", "Files", "Size", "Added", has_signatures ? "  Signed by" : "",
           !has_labels      ? ""
           : has_signatures ? "         Label"
                            : "  Label");
    FOR_EACH (each, &versions) {
        print_version_columns(each);
        printf("  %9" PRIu64 "  %11s  %11s", each->files, format_size(each->size).text,
               format_size(each->added_size).text);
        const signer_text named = minisign_spell(&each->protection.signer);
        const char *label = each->label.text;
        if (has_signatures)
            printf("  %-*s", label[0] != '\0' ? 2 * KEY_ID_SIZE : 0,
                   each->protection.is_signed ? named.id : "-");
        fputs(label[0] != '\0' ? "  " : "", stdout);
        print_safely(stdout, label);
        putchar('\n');
    }
    print_signers(versions.items, versions.count);
    print_preferences(remembered);
}

static void print_json_texts(json_writer *json, const char *key, text_list texts)
{
    json_begin(json, key, JSON_ARRAY);
    FOR_EACH (text, &texts)
        json_string(json, NULL, *text);
    json_end(json);
}

static void print_as_json(json_writer *json, version_list versions, const preferences *remembered)
{
    json_begin(json, "versions", JSON_ARRAY);
    FOR_EACH (each, &versions) {
        json_begin(json, NULL, JSON_OBJECT);
        json_version(json, each);
        json_number(json, "entries", each->entries);
        json_number(json, "files", each->files);
        json_number(json, "size", each->size);
        json_number(json, "added_size", each->added_size);
        json_boolean(json, "encrypted", each->protection.is_encrypted);
        json_number(json, "recovery_percent", each->protection.recovery_percent);
        json_signer(json, each->protection.is_signed ? &each->protection.signer : NULL);
        json_end(json);
    }
    json_end(json);
    print_json_texts(json, "with", remembered->with);
    print_json_texts(json, "without", remembered->without);
    print_json_texts(json, "method_for", remembered->rules);
}

static exit_status run(session *work)
{
    reading in = {0};
    version_list found = {0};
    preferences remembered = {0};
    failure why;
    const bool ok =
        session_prepare_work(work, &why) && reading_open_operands(&in, work, &why) &&
        reading_require_versions(&in, &why) &&
        archive_container(&in.from)->versions->list(in.from.reader, work->log, &found, &why) &&
        preferences_read(&remembered, in.from.reader->preferences, &why);
    if (ok && has_option(work->given, OPTION_JSON))
        print_as_json(&work->json, found, &remembered);
    else if (ok)
        print_table(found, &remembered);
    preferences_free(&remembered);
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
                "  pleat extract backup.pleat --at 2026-03-01 -C restored\n",
    .main_options = {OPTION_JSON, OPTION_SALVAGE},
    .other_options = {OPTION_PASSWORD_FILE, KEY_OPTIONS},
    .empty_json = {{"versions", JSON_EMPTY_ARRAY},
                   {"with", JSON_EMPTY_ARRAY},
                   {"without", JSON_EMPTY_ARRAY},
                   {"method_for", JSON_EMPTY_ARRAY}},
    .run = run,
};
