/* A report that goes to standard error: problems, notes, a progress bar and the closing summary.
 * Any thread may call it. */
#ifndef PLEAT_ARCHIVER_UI_TERMINAL_H
#define PLEAT_ARCHIVER_UI_TERMINAL_H

#include "archiver/report/report.h"
#include "archiver/ui/repeats.h"
#include "archiver/ui/ticker.h"

#include <pthread.h>

typedef enum exit_status {
    EXIT_ALL_DONE = 0,
    EXIT_SOME_FAILED = 1, /* finished, but some entries failed or were left out */
    EXIT_NOTHING_DONE = 2
} exit_status;

typedef struct terminal {
    report log;
    const char *archive; /* named in each message; may be NULL */
    bool is_quiet;       /* only problems and warnings are shown */
    bool is_muted;       /* nothing is shown, for a look at an archive that is read again later */
    bool never_asks;     /* a password that no file gives is missing */
    bool can_name_each;  /* the command takes -v, which sets the log's `names_each` */
    bool on_terminal;
    bool in_colour;
    double started;
    /* Optional. Hears of each entry_event, on the thread that reports it. */
    void (*observer)(void *context, entry_event event, const entry *subject);
    void *observer_context;
    ticker redrawing;
    _Atomic uint64_t bytes_done;
    _Atomic uint64_t bytes_expected;
    _Atomic uint64_t entries_done;

    pthread_mutex_t lock; /* guards standard error and all below */
    repeats held;
    failure cause; /* for the exit status: what ended the run, or else the first problem */
    uint64_t drawn_bytes;
    double drawn_cpu_seconds;
    bool bar_is_showing;
} terminal;

void terminal_start(terminal *self, bool is_quiet);

static inline void terminal_start_muted(terminal *self)
{
    terminal_start(self, true);
    self->is_muted = true;
}

/* The run cannot go on. */
exit_status terminal_fatal(terminal *self, const failure *why);

/* Sets the total for the progress bar. With SIZE_UNKNOWN, only the bytes so far are shown. */
static inline void terminal_expect(terminal *self, uint64_t bytes)
{
    self->bytes_expected = bytes != SIZE_UNKNOWN ? bytes : 0;
}

/* From now on a terminal shows progress, until terminal_status() or its like. */
void terminal_show_progress(terminal *self);

/* Between these two, the caller has the terminal to itself. */
void terminal_pause(terminal *self);
void terminal_resume(terminal *self);

/* Says the repeated messages that were held back. Call it before `archive` changes. */
void terminal_flush(terminal *self);
/* On a terminal, prints "created demo.zip: 12 entries, 1.2 MiB`detail`, in 0.1 s". `counts`, unless
 * it is NULL, stands in for the number of entries. */
exit_status terminal_summary(terminal *self, const char *verb, const char *counts,
                             const char *detail);
exit_status terminal_status(terminal *self);

#endif
