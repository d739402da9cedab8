/* How code below the commands reaches the user: messages, progress and questions go through one
 * table of callbacks. ui/terminal.h fills it in for a terminal. Any thread may call it. */
#ifndef PLEAT_ARCHIVER_REPORT_REPORT_H
#define PLEAT_ARCHIVER_REPORT_REPORT_H

#include "formats/entry.h"

#include <stdatomic.h>
#include <sys/stat.h>

/* Where many entries get the same message, only so many are named, unless `names_each` is set. */
enum { REPEATS_NAMED = 20 };

typedef enum entry_event {
    ENTRY_DONE,
    ENTRY_FAILED,
    ENTRY_UNCHANGED,     /* done: its file was read to replace it, and turned out the same */
    ENTRY_CARRIED_OVER,  /* done: an update keeps it as it is stored */
    ENTRY_SKIPPED,       /* not extracted, since a file has its name */
    ENTRY_WILL_REPLACE,  /* it is about to be extracted over a file */
    ENTRY_WOULD_EXTRACT, /* only a dry run has these last two events */
    ENTRY_WOULD_REPLACE
} entry_event;

/* A quiet run hides a note. It never hides a warning, which is about data or protection that the
 * user may believe to be there. Neither changes the exit status. */
typedef enum severity { SEVERITY_NOTE, SEVERITY_WARNING } severity;

typedef enum answer {
    ANSWER_YES,
    ANSWER_NO,
    ANSWER_ALL,
    ANSWER_NONE,
    ANSWER_KEEP_BOTH,
    ANSWER_MISSING
} answer;

enum { PASSWORD_MAX = 1024 };

typedef struct password_question {
    const char *prompt;
    const char *option; /* that can answer in the place of a prompt */
    bool is_new;        /* it must be typed twice */
    bool is_retry;      /* the previous answer was wrong */
    uint8_t *bytes;     /* for the answer, with room for PASSWORD_MAX + 1 */
    size_t size;
} password_question;

typedef struct report report;

typedef struct report_calls {
    /* `name` is that of an entry or a file, or has NULL data. */
    void (*problem)(report *self, span name, const failure *why);
    void (*remark)(report *self, severity level, const char *text, remedy advised);
    void (*entry)(report *self, entry_event event, const entry *subject);
    /* Both counts of bytes are added to those before. */
    void (*progress)(report *self, uint64_t done, uint64_t expected);
    bool (*ask_password)(report *self, password_question *question, failure *why);
    answer (*ask_to_replace)(report *self, const char *path, const struct stat *existing,
                             const entry *incoming);
} report_calls;

struct report {
    const report_calls *calls;
    bool names_each;
    _Atomic uint64_t problems; /* how many were reported, which decides the exit status */
};

/* Something failed or was left out, and the run goes on. `name` may be NULL. */
void report_problem(report *log, const char *name, const failure *why);
/* An entry is finished: done if the outcome is FAILURE_NONE, and else a problem. */
void report_entry(report *log, const entry *finished, const failure *outcome);

__attribute__((format(printf, 4, 5))) void report_remark(report *log, severity level,
                                                         remedy advised, const char *format, ...);

#define report_note(log, ...) report_remark(log, SEVERITY_NOTE, REMEDY_NONE, __VA_ARGS__)
#define report_warning(log, ...) report_remark(log, SEVERITY_WARNING, REMEDY_NONE, __VA_ARGS__)

static inline void report_event(report *log, entry_event event, const entry *subject)
{
    log->calls->entry(log, event, subject);
}

static inline void report_advance(report *log, uint64_t bytes)
{
    log->calls->progress(log, bytes, 0);
}

static inline void report_expect(report *log, uint64_t bytes)
{
    log->calls->progress(log, 0, bytes);
}

#endif
