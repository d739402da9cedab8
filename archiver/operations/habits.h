/* What zip, 7z and tar have taught people to type, and the pleat command that they mean by it. */
#ifndef PLEAT_ARCHIVER_OPERATIONS_HABITS_H
#define PLEAT_ARCHIVER_OPERATIONS_HABITS_H

#include "archiver/cli/session.h"

/* 7-Zip's -mx9 would pass for a method here, so it has to be caught before the options are read. */
bool check_for_7z_level(char *const *words, failure *why);
/* After a command line was refused: offers what was meant, if that can be told. */
void offer_translation(session *work);
/* After patterns matched nothing: the same, where they were meant as something else. */
void offer_other_patterns(session *work, const selection *chosen);

#endif
