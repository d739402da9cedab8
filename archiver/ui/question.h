/* Asks whether an existing file may be replaced. */
#ifndef PLEAT_ARCHIVER_QUESTION_H
#define PLEAT_ARCHIVER_QUESTION_H

#include "archiver/ui/report.h"

#include <sys/stat.h>

typedef enum answer {
    ANSWER_YES,
    ANSWER_NO,
    ANSWER_ALL,
    ANSWER_NONE,
    ANSWER_KEEP_BOTH,
    ANSWER_MISSING
} answer;

answer ask_to_replace(report *log, const char *path, const struct stat *existing,
                      const entry *incoming);

#endif
