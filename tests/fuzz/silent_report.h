/* A report that only counts problems. The targets never ask for a password or about a file. */
#ifndef PLEAT_TESTS_FUZZ_SILENT_REPORT_H
#define PLEAT_TESTS_FUZZ_SILENT_REPORT_H

#include "archiver/report/report.h"

static inline void ignore_problem(report *self, span name, const failure *why)
{
    (void)self, (void)name, (void)why;
}

static inline void ignore_remark(report *self, severity level, const char *text, remedy advised)
{
    (void)self, (void)level, (void)text, (void)advised;
}

static inline void ignore_entry(report *self, entry_event event, const entry *subject)
{
    (void)self, (void)event, (void)subject;
}

static inline void ignore_progress(report *self, uint64_t done, uint64_t expected)
{
    (void)self, (void)done, (void)expected;
}

static inline report silent_report(void)
{
    static const report_calls calls = {.problem = ignore_problem,
                                       .remark = ignore_remark,
                                       .entry = ignore_entry,
                                       .progress = ignore_progress};
    return (report){.calls = &calls};
}

#endif
