#include "archiver/ui/terminal.h"

#include "archiver/pipeline/interrupt.h"
#include "archiver/pipeline/resources.h"
#include "archiver/ui/progress.h"
#include "archiver/ui/question.h"
#include "archiver/ui/remedies.h"
#include "archiver/ui/text.h"

#include <inttypes.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

/* More than the redrawing itself takes in an interval. */
#define BUSY_CPU_SECONDS 0.005

/* Overwrites the progress bar with spaces, which every terminal understands. */
static void erase_bar(terminal *self)
{
    if (self->bar_is_showing)
        fprintf(stderr, "\r%*s\r", (int)terminal_columns(STDERR_FILENO) - 1, "");
    self->bar_is_showing = false;
}

void terminal_pause(terminal *self)
{
    pthread_mutex_lock(&self->lock);
    erase_bar(self);
    fflush(stderr);
}

void terminal_resume(terminal *self)
{
    fflush(stderr);
    pthread_mutex_unlock(&self->lock);
}

/* With the lock held. */
static void print_message(const terminal *self, bool is_problem, span name, const char *text,
                          remedy advised)
{
    fputs(is_problem && self->in_colour ? "\033[31mpleat:\033[0m " : "pleat: ", stderr);
    if (self->archive != NULL) {
        print_safely(stderr, self->archive);
        fputs(": ", stderr);
    }
    if (name.data != NULL) {
        print_escaped(stderr, (const char *)name.data, name.size);
        fputs(": ", stderr);
    }
    print_safely(stderr, text);
    fprintf(stderr, "%s\n", remedy_text(advised));
}

static void print_problem(void *context, span name, const failure *why)
{
    const terminal *self = context;
    /* The clean-up after a signal makes other threads fail, which is no news. */
    if (!self->is_muted && !interrupt_is_pending())
        print_message(self, true, name, why->text, why->remedy);
}

static void say_problem(report *log, span name, const failure *why)
{
    terminal *self = (terminal *)log;
    const char *text = (const char *)name.data;
    terminal_pause(self);
    if (self->cause.kind == FAILURE_NONE) {
        self->cause = *why;
        if (text != NULL)
            failure_prefix(&self->cause, text);
    }
    if (text == NULL || log->names_each || strlen(text) != name.size ||
        !repeats_hold(&self->held, text, why))
        print_problem(self, name, why);
    terminal_resume(self);
}

static void say_remark(report *log, severity level, const char *text, remedy advised)
{
    terminal *self = (terminal *)log;
    if (self->is_muted || (self->is_quiet && level == SEVERITY_NOTE))
        return;
    terminal_pause(self);
    print_message(self, false, (span){0}, text, advised);
    terminal_resume(self);
}

static void count_entry(report *log, entry_event event, const entry *subject)
{
    terminal *self = (terminal *)log;
    if (event == ENTRY_DONE || event == ENTRY_UNCHANGED || event == ENTRY_CARRIED_OVER)
        self->entries_done++;
    if (self->observer != NULL)
        self->observer(self->observer_context, event, subject);
}

static void count_bytes(report *log, uint64_t done, uint64_t expected)
{
    terminal *self = (terminal *)log;
    self->bytes_done += done;
    if (expected > 0)
        self->bytes_expected += expected;
}

/* Even a muted look at the archive must say why it asks again. */
static bool ask_password(report *log, password_question *question, failure *why)
{
    terminal *self = (terminal *)log;
    if (self->never_asks)
        return fail(why, FAILURE_PASSWORD, "a password is needed; use %s", question->option);
    terminal_pause(self);
    if (question->is_retry)
        print_message(self, false, (span){0}, "wrong password; try again", REMEDY_NONE);
    fflush(stderr);
    const bool ok = question_password(question, why);
    terminal_resume(self);
    return ok;
}

static answer ask_to_replace(report *log, const char *path, const struct stat *existing,
                             const entry *incoming)
{
    terminal_pause((terminal *)log);
    const answer given = question_replace(path, existing, incoming);
    terminal_resume((terminal *)log);
    return given;
}

void terminal_start(terminal *self, bool is_quiet)
{
    static const report_calls calls = {say_problem, say_remark,   count_entry,
                                       count_bytes, ask_password, ask_to_replace};
    const char *no_colour = getenv("NO_COLOR");
    const char *kind = getenv("TERM");
    *self = (terminal){.log.calls = &calls,
                       .is_quiet = is_quiet,
                       .on_terminal = isatty(STDERR_FILENO),
                       .started = seconds_on(CLOCK_MONOTONIC),
                       .lock = PTHREAD_MUTEX_INITIALIZER};
    self->in_colour = self->on_terminal && (no_colour == NULL || *no_colour == '\0') &&
                      (kind == NULL || strcmp(kind, "dumb") != 0);
}

void terminal_flush(terminal *self)
{
    terminal_pause(self);
    repeats_release(&self->held, self->can_name_each ? REMEDY_NAME_EACH : REMEDY_NONE,
                    print_problem, self);
    terminal_resume(self);
}

exit_status terminal_fatal(terminal *self, const failure *why)
{
    terminal_status(self);
    if (why->kind == FAILURE_SCRATCH)
        self->archive = NULL; /* which is not at fault */
    report_problem(&self->log, NULL, why);
    self->cause = *why;
    return EXIT_NOTHING_DONE;
}

/* A run that only waits draws nothing, since it may be for another program's question. */
static void redraw(void *context)
{
    terminal *self = context;
    if (pthread_mutex_trylock(&self->lock) != 0)
        return;
    const double cpu_seconds = seconds_on(CLOCK_PROCESS_CPUTIME_ID);
    const progress state = {self->bytes_done, self->bytes_expected,
                            seconds_on(CLOCK_MONOTONIC) - self->started};
    if (state.done != self->drawn_bytes ||
        cpu_seconds > self->drawn_cpu_seconds + BUSY_CPU_SECONDS) {
        erase_bar(self);
        progress_print(stderr, state, terminal_columns(STDERR_FILENO), self->in_colour);
        self->bar_is_showing = true;
    }
    self->drawn_bytes = state.done;
    self->drawn_cpu_seconds = cpu_seconds;
    terminal_resume(self);
}

void terminal_show_progress(terminal *self)
{
    if (self->on_terminal && !self->is_quiet && !self->is_muted)
        ticker_start(&self->redrawing, redraw, self);
}

exit_status terminal_summary(terminal *self, const char *verb, const char *counts,
                             const char *detail)
{
    const exit_status status = terminal_status(self);
    const uint64_t problems = self->log.problems;
    if (!self->on_terminal || self->is_quiet)
        return status;
    fprintf(stderr, "%s ", verb);
    print_safely(stderr, self->archive);
    fprintf(stderr, ": %s, %s%s, in %.1f s",
            counts != NULL ? counts : format_entries(self->entries_done).text,
            format_size(self->bytes_done).text, detail,
            seconds_on(CLOCK_MONOTONIC) - self->started);
    if (problems > 0)
        fprintf(stderr, "; %" PRIu64 " problem%s", problems, problems > 1 ? "s" : "");
    fputc('\n', stderr);
    return status;
}

exit_status terminal_status(terminal *self)
{
    ticker_stop(&self->redrawing);
    terminal_flush(self);
    return self->log.problems > 0 ? EXIT_SOME_FAILED : EXIT_ALL_DONE;
}
