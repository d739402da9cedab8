#include "archiver/operations/reading.h"

#include "archiver/names/dates.h"
#include "archiver/names/numbers.h"
#include "archiver/operations/foreign_syntax.h"
#include "archiver/operations/other_versions.h"

#include <unistd.h>

open_settings reading_open_settings(session *work)
{
    return (open_settings){.encoding = option_text(work->given, OPTION_ENCODING),
                           .salvages = has_option(work->given, OPTION_SALVAGE),
                           .wants_all_versions = has_option(work->given, OPTION_ALL_VERSIONS),
                           .codecs = &work->codecs,
                           .secret = &work->secret,
                           .keys = &work->keys.source,
                           .signers = work->keys.named.signers,
                           .allowed = work->allowed,
                           .log = work->log};
}

/* Whether a file may be left out although a hard link to it is wanted. */
static bool leaves_files_out(const session *work, text_list patterns)
{
    return patterns.count > 0 || work->excluded.globs.count > 0 ||
           has_option(work->given, OPTION_SKIP_EXISTING) ||
           has_option(work->given, OPTION_STRIP_COMPONENTS);
}

bool is_version_number(const char *text)
{
    text += *text == '-';
    return *text != '\0' && text[strspn(text, "0123456789")] == '\0';
}

static bool read_version_option(const char *text, wanted_version *version, failure *why)
{
    *version = (wanted_version){.text = text};
    if (text == NULL)
        return true;
    if (!is_version_number(text)) {
        period meant = {0};
        version->is_date = parse_date(text, &meant);
        version->latest_time = meant.last;
        return true;
    }
    uint64_t count;
    if (!parse_count(text + (*text == '-'), &count) || count == 0 || count > INT64_MAX)
        return fail(why, FAILURE_REFUSED,
                    "--at takes a version, where 1 is the first and -1 the newest; not '%s'", text);
    version->number = *text == '-' ? -(int64_t)count : (int64_t)count;
    return true;
}

bool reading_require_versions(const reading *self, failure *why)
{
    return archive_container(&self->from)->versions != NULL ||
           fail(why, FAILURE_REFUSED, "a %s file has no versions; a .pleat archive has",
                self->from.format->name);
}

/* Anybody can put a plain archive in the place of an encrypted one, so an unused key is suspect. */
static void warn_if_plain(const reading *self)
{
    const arguments *given = self->work->given;
    const bool has_password = has_option(given, OPTION_PASSWORD_FILE) &&
                              !has_option(given, OPTION_ENCRYPT) && !has_option(given, OPTION_SIGN);
    const bool can_seal = container_has(archive_container(&self->from), CAN_SEAL);
    if (self->from.reader->protection.is_encrypted || self->work->has_keys_for_another)
        return;
    if (has_option(given, OPTION_IDENTITY))
        report_warning(self->work->log, "it is not encrypted%s, so --identity was not used",
                       can_seal ? "" : " for a key of age");
    else if (has_password && can_seal)
        report_warning(self->work->log, "it is not encrypted, so the password was not used");
}

bool reading_open(reading *self, session *work, const char *path, int fd, text_list patterns,
                  failure *why)
{
    const archive_place place = {path, fd, leaves_files_out(work, patterns)};
    *self = (reading){.work = work};
    session_set_archive(work, path, "standard input");
    if (strcmp(path, "-") == 0 && count_options_on_stdin(work->given) > 0)
        return fail(why, FAILURE_REFUSED, "it cannot be both the archive and an option's file");
    if (!session_read_keys(work, why))
        return false;
    open_settings settings = reading_open_settings(work);
    const bool ok = read_version_option(work->version, &settings.version, why) &&
                    selection_start(&self->chosen, patterns,
                                    has_option(work->given, OPTION_LITERAL), work->excluded, why) &&
                    archive_open(&self->from, place, &settings, why) &&
                    (work->version == NULL || reading_require_versions(self, why));
    if (ok)
        warn_if_plain(self);
    return ok;
}

bool reading_open_operands(reading *self, session *work, failure *why)
{
    *self = (reading){0};
    return session_read_names(work, 1, why) &&
           reading_open(self, work, work->given->operands.items[0], -1, work->names, why);
}

/* `from` is the archive whose other versions are searched; or NULL. */
static bool check_patterns(session *work, const selection *chosen, archive_reader *from,
                           failure *why)
{
    size_t unmatched = 0;
    for (const pattern *at = chosen->patterns; at < chosen->patterns + chosen->count; at++) {
        if (at->has_matched)
            continue;
        failure_set(why, FAILURE_REFUSED, "no entry matches '%s'", at->typed);
        if (from == NULL || unmatched >= REPEATS_NAMED ||
            !point_to_other_version(work, from, at, why))
            offer_other_patterns(work, chosen);
        if (++unmatched == chosen->count)
            return false;
        report_problem(work->log, NULL, why);
    }
    return true;
}

bool reading_check_patterns(session *work, const selection *chosen, failure *why)
{
    return check_patterns(work, chosen, NULL, why);
}

bool reading_check_own_patterns(reading *self, failure *why)
{
    return check_patterns(self->work, &self->chosen, self->from.reader, why);
}

unpack_settings reading_unpack_settings(reading *self)
{
    session *work = self->work;
    return (unpack_settings){
        .chosen = &self->chosen,
        .codecs = &work->codecs,
        .secret = &work->secret,
        .allowed = work->allowed,
        .max_size = option_number(work->given, OPTION_MAX_SIZE, UINT64_MAX),
        .max_entries = option_number(work->given, OPTION_MAX_ENTRIES, UINT64_MAX),
        .salvages = has_option(work->given, OPTION_SALVAGE),
        .log = work->log,
    };
}

bool reading_unpack(reading *self, consumer *to, failure *why)
{
    const unpack_settings settings = reading_unpack_settings(self);
    /* `test --json` prints each verdict as it goes, and a progress bar would mix with those. */
    if (!to->counts_itself && !(to->certifies_entries && isatty(STDOUT_FILENO)))
        terminal_show_progress(&self->work->terminal);
    const bool ok =
        archive_container(&self->from)->reads->unpack(self->from.reader, &settings, to, why);
    failure suspicion;
    if (failure_is_damage(ok ? &self->work->terminal.cause : why) &&
        volumes_blame_part(&self->from.source.file, &suspicion))
        report_warning(self->work->log, "%s", suspicion.text);
    return ok;
}

bool reading_run(reading *self, consumer *to, failure *why)
{
    return reading_unpack(self, to, why) && reading_check_own_patterns(self, why);
}

void reading_close(reading *self)
{
    archive_close(&self->from);
    selection_free(&self->chosen);
}

admission admit_for_check(consumer *self, entry_request *request, failure *why)
{
    (void)self;
    (void)why;
    request->omits_holes = request->needs_only_check = true;
    return ADMIT;
}
