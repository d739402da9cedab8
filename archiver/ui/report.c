#include "archiver/ui/report.h"

#include "archiver/ui/progress.h"
#include "archiver/ui/text.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

/* More than the redrawing itself takes in an interval. */
#define BUSY_CPU_SECONDS 0.005

static double seconds_on(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

double clock_seconds(void)
{
    return seconds_on(CLOCK_MONOTONIC);
}

void report_start(report *log, bool is_quiet)
{
    const char *no_colour = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    *log = (report){.is_quiet = is_quiet,
                    .on_terminal = isatty(STDERR_FILENO),
                    .started = clock_seconds(),
                    .lock = PTHREAD_MUTEX_INITIALIZER};
    log->in_colour = log->on_terminal && (no_colour == NULL || *no_colour == '\0') &&
                     (terminal == NULL || strcmp(terminal, "dumb") != 0);
}

/* With spaces, which every terminal understands. */
static void erase_bar(report *log)
{
    if (log->bar_is_showing)
        fprintf(stderr, "\r%*s\r", (int)terminal_columns(STDERR_FILENO) - 1, "");
    log->bar_is_showing = false;
}

void report_pause(report *log)
{
    pthread_mutex_lock(&log->lock);
    erase_bar(log);
    fflush(stderr);
}

void report_resume(report *log)
{
    fflush(stderr);
    pthread_mutex_unlock(&log->lock);
}

/* With the lock held. */
static void print_message(report *log, bool is_problem, const char *name, size_t length,
                          const char *text)
{
    if (log->is_muted)
        return;
    fputs(is_problem && log->in_colour ? "\033[31mpleat:\033[0m " : "pleat: ", stderr);
    if (log->archive != NULL) {
        print_safely(stderr, log->archive);
        fputs(": ", stderr);
    }
    if (name != NULL) {
        print_escaped(stderr, name, length);
        fputs(": ", stderr);
    }
    print_safely(stderr, text);
    fputc('\n', stderr);
}

static void say_problem(report *log, const char *name, size_t length, const failure *why)
{
    report_pause(log);
    if (log->problems++ == 0)
        failure_set(&log->cause, why->kind, "%s%s%s", name != NULL ? name : "",
                    name != NULL ? ": " : "", why->text);
    if (name == NULL || log->names_each || strlen(name) != length ||
        !repeats_hold(&log->held, name, why))
        print_message(log, true, name, length, why->text);
    report_resume(log);
}

static void print_held(void *log, const char *name, const char *text)
{
    print_message(log, true, name, name != NULL ? strlen(name) : 0, text);
}

void report_flush(report *log)
{
    report_pause(log);
    repeats_release(&log->held, log->can_name_each ? "; -v names them all" : "", print_held, log);
    report_resume(log);
}

void report_problem(report *log, const char *name, const failure *why)
{
    say_problem(log, name, name != NULL ? strlen(name) : 0, why);
}

void report_entry(report *log, const entry *finished, const failure *outcome)
{
    if (outcome->kind == FAILURE_NONE)
        log->entries_done++;
    else
        say_problem(log, finished->name, finished->name_length, outcome);
    if (log->observer != NULL)
        log->observer(log->observer_context, finished, outcome->kind == FAILURE_NONE);
}

void report_unchanged(report *log)
{
    log->entries_done++;
    if (log->unchanged_observer != NULL)
        log->unchanged_observer(log->observer_context);
}

exit_status report_fatal(report *log, const failure *why)
{
    report_status(log);
    if (why->kind == FAILURE_SCRATCH)
        log->archive = NULL; /* which is not at fault */
    report_problem(log, NULL, why);
    log->cause = *why;
    return EXIT_NOTHING_DONE;
}

__attribute__((format(printf, 2, 0))) static void say_formatted(report *log, const char *format,
                                                                va_list arguments)
{
    char text[8192];
    vsnprintf(text, sizeof text, format, arguments);
    report_pause(log);
    print_message(log, false, NULL, 0, text);
    report_resume(log);
}

void report_warning(report *log, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say_formatted(log, format, arguments);
    va_end(arguments);
}

void report_note(report *log, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (!log->is_quiet)
        say_formatted(log, format, arguments);
    va_end(arguments);
}

/* A run that only waits draws nothing, since it may be for another program's question. */
static void redraw(void *context)
{
    report *log = context;
    if (pthread_mutex_trylock(&log->lock) != 0)
        return;
    const double cpu_seconds = seconds_on(CLOCK_PROCESS_CPUTIME_ID);
    const progress state = {log->bytes_done, log->bytes_expected, clock_seconds() - log->started};
    if (state.done != log->drawn_bytes || cpu_seconds > log->drawn_cpu_seconds + BUSY_CPU_SECONDS) {
        erase_bar(log);
        progress_print(stderr, state, terminal_columns(STDERR_FILENO), log->in_colour);
        log->bar_is_showing = true;
    }
    log->drawn_bytes = state.done;
    log->drawn_cpu_seconds = cpu_seconds;
    report_resume(log);
}

void report_show_progress(report *log)
{
    if (log->on_terminal && !log->is_quiet && !log->is_muted)
        ticker_start(&log->redrawing, redraw, log);
}

void report_advance(report *log, uint64_t bytes)
{
    log->bytes_done += bytes;
}

exit_status report_summary(report *log, const char *verb, const char *counts, const char *detail)
{
    const exit_status status = report_status(log);
    if (!log->on_terminal || log->is_quiet)
        return status;
    fprintf(stderr, "%s ", verb);
    print_safely(stderr, log->archive);
    fprintf(stderr, ": %s, %s%s, in %.1f s",
            counts != NULL ? counts : format_entries(log->entries_done).text,
            format_size(log->bytes_done).text, detail, clock_seconds() - log->started);
    if (log->problems > 0)
        fprintf(stderr, "; %" PRIu64 " problem%s", log->problems, log->problems > 1 ? "s" : "");
    fputc('\n', stderr);
    return status;
}

exit_status report_status(report *log)
{
    ticker_stop(&log->redrawing);
    report_flush(log);
    return log->problems > 0 ? EXIT_SOME_FAILED : EXIT_ALL_DONE;
}
