/* The questions that pleat asks at the keyboard. The caller holds back all other output. */
#ifndef PLEAT_ARCHIVER_UI_QUESTION_H
#define PLEAT_ARCHIVER_UI_QUESTION_H

#include "archiver/report/report.h"

/* Whether an existing file may be replaced. */
answer question_replace(const char *path, const struct stat *existing, const entry *incoming);
/* Asks without echo. */
bool question_password(password_question *question, failure *why);

#endif
