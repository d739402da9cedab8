/* All that pleat says on standard error: problems, notes, progress and the closing summary. It
 * also keeps the tally that decides the exit status. Any thread may call it. */
#ifndef PLEAT_ARCHIVER_REPORT_H
#define PLEAT_ARCHIVER_REPORT_H

#include "archiver/ui/repeats.h"
#include "archiver/ui/ticker.h"
#include "formats/entry.h"

#include <pthread.h>
#include <stdatomic.h>

typedef enum exit_status {
    EXIT_ALL_DONE = 0,
    EXIT_SOME_FAILED = 1, /* finished, but some entries failed or were left out */
    EXIT_NOTHING_DONE = 2
} exit_status;

typedef struct report {
    const char *archive; /* named in each message; may be NULL */
    bool is_quiet;       /* only problems and warnings are shown */
    bool is_muted;       /* nothing is shown, for a look at an archive that is read again later */
    bool names_each;     /* even where hundreds of entries have one problem */
    bool can_name_each;  /* the command takes -v, which sets `names_each` */
    bool on_terminal;
    bool in_colour;
    double started;
    /* Optional. Hears of each entry that report_entry() counts, on that caller's thread. */
    void (*observer)(void *context, const entry *finished, bool is_sound);
    /* Optional. Hears of each entry that report_unchanged() counts. */
    void (*unchanged_observer)(void *context);
    void *observer_context;
    ticker redrawing;

    _Atomic uint64_t bytes_done;
    _Atomic uint64_t bytes_expected;
    _Atomic uint64_t entries_done;
    _Atomic uint64_t problems;

    pthread_mutex_t lock; /* guards standard error and all below */
    repeats held;
    failure cause; /* for the exit status: what ended the run, or else the first problem */
    uint64_t drawn_bytes;
    double drawn_cpu_seconds;
    bool bar_is_showing;
} report;

double clock_seconds(void);

void report_start(report *log, bool is_quiet);

/* Something failed or was left out, and the run goes on. `name` may be NULL. */
void report_problem(report *log, const char *name, const failure *why);
/* Counts the entry, as a problem unless the outcome is FAILURE_NONE. */
void report_entry(report *log, const entry *finished, const failure *outcome);
/* Counts a file that was read to replace an entry, and turned out to be the same. */
void report_unchanged(report *log);
/* The run cannot go on. */
exit_status report_fatal(report *log, const failure *why);
/* Neither changes the exit status. -q hides a note, but never a warning, which is about data or
 * protection that the user may believe to be there. */
__attribute__((format(printf, 2, 3))) void report_warning(report *log, const char *format, ...);
__attribute__((format(printf, 2, 3))) void report_note(report *log, const char *format, ...);

/* From now on a terminal shows progress, until report_status() or its like. */
void report_show_progress(report *log);
void report_advance(report *log, uint64_t bytes);
/* Between these two, the caller has the terminal to itself. */
void report_pause(report *log);
void report_resume(report *log);

/* Says the repeated messages that were held back. Call it before `archive` changes. */
void report_flush(report *log);
/* On a terminal, prints "created demo.zip: 12 entries, 1.2 MiB`detail`, in 0.1 s". `counts`, unless
 * it is NULL, stands in for the number of entries. */
exit_status report_summary(report *log, const char *verb, const char *counts, const char *detail);
exit_status report_status(report *log);

#endif
