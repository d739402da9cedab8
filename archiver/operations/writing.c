#include "archiver/operations/writing.h"

#include "archiver/containers/dry_writer.h"
#include "archiver/fs/disk_file.h"
#include "archiver/operations/split_output.h"
#include "archiver/operations/verify.h"
#include "archiver/operations/write_options.h"
#include "archiver/ui/text.h"

#include <fcntl.h>
#include <unistd.h>

/* The size of a ZIP file without entries. Replacing a file that is no larger loses nothing. */
enum { EMPTY_ARCHIVE_SIZE = 22 };

static bool take_format(writing *self, const archive_format *format, failure *why)
{
    self->format = format;
    self->calls = format != NULL ? format->container->writes : NULL;
    if (self->work->actions.is_dry_run)
        self->calls = &dry_writer_calls;
    return format != NULL && read_write_options(self, why);
}

bool writing_changes_preferences(const writing *self)
{
    const span before = self->old.from.reader->preferences;
    const span now = self->settings.preferences;
    return now.size != before.size ||
           (now.size > 0 && memcmp(now.data, before.data, now.size) != 0);
}

static const archive_format *find_named_format(const char *named, failure *why)
{
    const archive_format *format = format_named(named);
    if (format == NULL)
        failure_set(why, FAILURE_REFUSED, "--format takes %s; not '%s'",
                    list_written_formats().text, named);
    return format;
}

static bool take_format_of_name(writing *self, failure *why)
{
    const char *named = option_text(self->work->given, OPTION_FORMAT);
    return take_format(self,
                       named != NULL ? find_named_format(named, why)
                                     : format_to_write(self->settings.path, why),
                       why);
}

static bool read_protection_options(writing *self, old_archive_fate fate, failure *why)
{
    const container *target = self->format->container;
    if (self->intent == WRITE_UPDATE && has_option(self->work->given, OPTION_SIGNED_BY) &&
        !container_has(target, CAN_SIGN))
        return fail(why, FAILURE_REFUSED,
                    "a %s file cannot honour --signed-by; a .pleat archive can",
                    self->format->name);
    return read_protection(self->work, target, self->old.from.reader, fate,
                           &self->settings.protection, &self->password, why);
}

/* The lock is taken before the archive is read, so only its suffix can tell its format. */
static bool suffix_has_versions(const char *path)
{
    failure ignored;
    const archive_format *format = format_to_write(path, &ignored);
    return format != NULL && format->container->versions != NULL;
}

/* Standard output has other names than "-", such as /dev/stdout. */
static bool is_standard_output(const char *path)
{
    struct stat named;
    struct stat standard;
    return strcmp(path, "-") == 0 ||
           (stat(path, &named) == 0 && fstat(STDOUT_FILENO, &standard) == 0 &&
            is_same_inode(&named, &standard));
}

static bool claim_parts(writing *self, failure *why)
{
    if (is_standard_output(self->settings.path))
        return fail(why, FAILURE_REFUSED, "--volume-size writes files, and not standard output");
    self->settings.path = split_output_name(self->work, self->settings.path, why);
    return self->settings.path != NULL && take_format_of_name(self, why) &&
           split_output_claim(self, why);
}

static bool claim_whole(writing *self, failure *why)
{
    const char *path = self->settings.path;
    const bool is_update = self->intent == WRITE_UPDATE;
    if (!is_update && !take_format_of_name(self, why))
        return false;
    if (archive_file_claim(&self->target, path, self->intent,
                           is_update && suffix_has_versions(path), why))
        return split_output_heed_old(self, why);
    if (why->remedy == REMEDY_REPLACE_ARCHIVE && self->format->container->versions != NULL)
        why->remedy = REMEDY_ADD_VERSION;
    return false;
}

bool writing_claim(writing *self, session *work, const char *path, write_intent intent,
                   failure *why)
{
    *self = (writing){.work = work,
                      .intent = intent,
                      .settings = {.path = path,
                                   .target = &self->target,
                                   .base = AT_FDCWD,
                                   .total_size = SIZE_UNKNOWN,
                                   .largest_size = SIZE_UNKNOWN,
                                   .size_to_code = SIZE_UNKNOWN},
                      .target = {.folder = -1, .lock = -1}};
    if (!session_prepare_work(work, why))
        return false;
    session_set_archive(work, path, "standard output");
    const bool prints_json = has_option(work->given, OPTION_JSON);
    if (prints_json && is_standard_output(path))
        return fail(why, FAILURE_REFUSED, "the archive and --json cannot share standard output");
    if (work->actions.names != NULL && (prints_json || is_standard_output(path)))
        work->actions.names = stderr;
    const bool is_update = intent == WRITE_UPDATE;
    if (!is_update)
        action_log_follow(&work->actions, ACTION_ADDED);
    if (!(has_option(work->given, OPTION_VOLUME_SIZE) ? claim_parts : claim_whole)(self, why))
        return false;
    /* After the wait for the lock, so that each version is later than the one before. */
    clock_gettime(CLOCK_REALTIME, &self->settings.started);
    return is_update || read_protection_options(self, OLD_IS_APPENDED_TO, why);
}

bool writing_start_anew(writing *self, failure *why)
{
    return take_format_of_name(self, why) && read_protection_options(self, OLD_IS_APPENDED_TO, why);
}

/* An archive keeps its format, whatever it is called. */
static bool check_old_format(const writing *self, failure *why)
{
    const archive *old = &self->old.from;
    const char *named = option_text(self->work->given, OPTION_FORMAT);
    const archive_format *wanted = named != NULL ? find_named_format(named, why) : old->format;
    if (wanted == NULL)
        return false;
    if (archive_container(old)->updates == NULL)
        return fail(why, FAILURE_UNSUPPORTED,
                    "pleat does not change %s; 'pleat convert' makes it an archive that it can",
                    archive_container(old)->name);
    if (old->source.file.parts.count > 1)
        return fail_split_update(why);
    return wanted == old->format ||
           fail(why, FAILURE_REFUSED, "it is a %s file; 'pleat convert' changes a format",
                old->format->name);
}

static bool open_old(writing *self, text_list patterns, old_archive_fate fate, failure *why)
{
    self->settings.old_file = &self->old.from.source.file;
    return reading_open(&self->old, self->work, self->settings.path,
                        self->target.exists ? self->target.lock : -1, patterns, why) &&
           (fate != OLD_IS_REWRITTEN || reading_require_versions(&self->old, why)) &&
           pack_check_old_reads(&self->settings, why) && check_old_format(self, why) &&
           take_format(self, self->old.from.format, why);
}

bool writing_open_old(writing *self, text_list patterns, bool for_comparison, failure *why)
{
    const archive *old = &self->old.from;
    return open_old(self, patterns, OLD_IS_APPENDED_TO, why) &&
           archive_container(old)->updates->read_catalog(old->reader, for_comparison,
                                                         &self->old_entries, why) &&
           read_protection_options(self, OLD_IS_APPENDED_TO, why);
}

bool writing_open_to_compact(writing *self, failure *why)
{
    if (!open_old(self, (text_list){0}, OLD_IS_REWRITTEN, why) ||
        !read_protection_options(self, OLD_IS_REWRITTEN, why))
        return false;
    warn_of_lost_protection(self->work, self->old.from.reader, OLD_IS_REWRITTEN,
                            &self->settings.protection);
    return true;
}

/* ZIP and 7z have no owners, and some of their readers take an entry named "." for damage. */
bool writing_records_dot(const writing *self)
{
    return container_has(self->format->container, KEEPS_OWNERS) && !self->settings.is_reproducible;
}

bool writing_begin(writing *self, failure *why)
{
    const bool appends = self->old.from.reader != NULL && self->format->container->versions != NULL;
    if (appends)
        warn_of_lost_protection(self->work, self->old.from.reader, OLD_IS_APPENDED_TO,
                                &self->settings.protection);
    terminal_show_progress(&self->work->terminal);
    if (!self->work->actions.is_dry_run &&
        !(appends ? archive_file_begin_append : archive_file_begin)(&self->target, why))
        return false;
    self->writer =
        self->calls->start(&self->settings, self->old.from.reader, &self->target.out, why);
    if (self->writer != NULL)
        self->writer->password = self->password;
    return self->writer != NULL;
}

bool writing_review_name(writing *self, const char *name, failure *why)
{
    return !container_has(self->format->container, IS_FOR_SENDING) ||
           name_review_add(&self->new_names, name, why);
}

static bool may_be_empty(const writing *self, failure *why)
{
    if (self->work->log->problems > 0)
        return fail(why, FAILURE_REFUSED, "nothing was written, since no entry could be packed");
    return self->intent != WRITE_OVER || !self->target.exists || self->target.is_stream ||
           self->target.old.st_size <= EMPTY_ARCHIVE_SIZE ||
           fail(why, FAILURE_REFUSED, "there is nothing to pack, so the old archive was kept");
}

static bool verify(writing *self, uint64_t entries, failure *why)
{
    if (!has_option(self->work->given, OPTION_VERIFY))
        return true;
    if (!self->target.is_stream)
        return verify_archive(self->work, self->settings.path, &self->target, entries,
                              !self->target.is_appending || self->adds_several_versions, why);
    report_warning(self->work->log, "each block was verified, but a pipe cannot be read back");
    return true;
}

/* Names the methods that only pleat reads. The archive is in place by now, so a lack of memory here
 * costs only the note. */
static void note_needs(session *work, const plugin_needs *needs)
{
    buffer all = {0};
    buffer foreign = {0};
    failure ignored;
    if (plugin_needs_list(needs, &work->codecs, &all, &foreign, &ignored) && all.size > 0) {
        report_note(work->log, "this archive needs pleat to open it: other tools cannot read %s %s",
                    needs->filters.count + needs->unwrappers.count > 0 ? "entries that use"
                    : needs->codecs.count > 1                          ? "the methods"
                                                                       : "the method",
                    (const char *)all.data);
        if (foreign.size > 0)
            report_note(work->log, "pleat alone is not enough: it has no plugin of its own for %s",
                        (const char *)foreign.data);
    }
    buffer_free(&all);
    buffer_free(&foreign);
}

/* A specialist that lacks memory leaves its file to another method, which gives other bytes. */
static bool check_reproducible(const writing *self, failure *why)
{
    const failure *cause;
    for (size_t i = 0; self->settings.is_reproducible &&
                       (cause = registry_dropout(&self->work->codecs, i)) != NULL;
         i++) {
        if (cause->kind == FAILURE_LIMIT)
            return fail_with_remedy(why, FAILURE_LIMIT, REMEDY_MORE_MEMORY,
                                    "the archive would not be reproducible with so little memory");
    }
    return true;
}

exit_status writing_commit(writing *self, span comment, const char *verb)
{
    write_totals totals = {0};
    failure why;
    session_set_archive(self->work, self->settings.path, "standard output");
    if (!name_review_report(&self->new_names, self->work->log, &why))
        return terminal_fatal(&self->work->terminal, &why);
    if (self->work->actions.is_dry_run)
        return action_log_finish_dry_run(&self->work->actions);
    if (!self->calls->finish(self->writer, comment, &totals, &why) ||
        !check_reproducible(self, &why))
        return terminal_fatal(&self->work->terminal, &why);
    return totals.is_unchanged ? writing_up_to_date(self) : writing_place(self, totals, verb);
}

exit_status writing_up_to_date(writing *self)
{
    report *log = self->work->log;
    failure why;
    if (!pack_check_old_reads(&self->settings, &why))
        return terminal_fatal(&self->work->terminal, &why);
    self->outcome = OUTCOME_UP_TO_DATE;
    if (self->work->terminal.on_terminal && log->problems == 0)
        report_note(log, "up to date");
    return terminal_status(&self->work->terminal);
}

exit_status writing_place(writing *self, write_totals totals, const char *verb)
{
    report *log = self->work->log;
    failure why;
    if (!pack_check_old_reads(&self->settings, &why) ||
        (totals.entries == 0 && !may_be_empty(self, &why)) || !verify(self, totals.entries, &why) ||
        !archive_file_commit(&self->target, &why))
        return terminal_fatal(&self->work->terminal, &why);
    if (self->target.is_appending)
        self->calls->confirm(self->writer);
    self->outcome = OUTCOME_WRITTEN;
    self->totals = totals;
    if (self->target.not_kept.kind != FAILURE_NONE)
        report_warning(log, "%s", self->target.not_kept.text);
    if (totals.needs != NULL)
        note_needs(self->work, totals.needs);
    char detail[64];
    const size_t parts = self->target.parts.staged.count;
    snprintf(detail, sizeof detail, parts > 1 ? " packed to %s in %zu parts" : " packed to %s",
             format_size(totals.archive_size).text, parts);
    const action_counts counts = action_log_counts(&self->work->actions);
    const bool has_counts = self->intent == WRITE_UPDATE && counts.text[0] != '\0';
    return terminal_summary(&self->work->terminal, verb, has_counts ? counts.text : NULL, detail);
}

void writing_stop(writing *self)
{
    if (self->writer != NULL)
        self->calls->free(self->writer);
    self->writer = NULL;
}

void writing_close(writing *self)
{
    writing_stop(self);
    reading_close(&self->old);
    archive_file_close(&self->target);
    name_review_free(&self->new_names);
    method_plan_free(&self->methods);
    preferences_free(&self->remembered);
}
