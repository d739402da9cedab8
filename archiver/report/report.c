#include "archiver/report/report.h"

#include <stdarg.h>
#include <stdio.h>

void report_problem(report *log, const char *name, const failure *why)
{
    log->problems++;
    log->calls->problem(log, name != NULL ? span_of_text(name) : (span){0}, why);
}

void report_entry(report *log, const entry *finished, const failure *outcome)
{
    if (outcome->kind != FAILURE_NONE) {
        log->problems++;
        log->calls->problem(log, (span){(const uint8_t *)finished->name, finished->name_length},
                            outcome);
    }
    report_event(log, outcome->kind == FAILURE_NONE ? ENTRY_DONE : ENTRY_FAILED, finished);
}

void report_remark(report *log, severity level, remedy advised, const char *format, ...)
{
    char text[8192];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    log->calls->remark(log, level, text, advised);
}
