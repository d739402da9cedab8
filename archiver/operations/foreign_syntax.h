/* Recognises command lines in the syntax of zip, unzip or 7z, and suggests the pleat command. */
#ifndef PLEAT_ARCHIVER_OPERATIONS_FOREIGN_SYNTAX_H
#define PLEAT_ARCHIVER_OPERATIONS_FOREIGN_SYNTAX_H

#include "archiver/cli/session.h"

/* 7-Zip's -mx9 and -v25m would pass for other options here, so they are caught before the options
 * are read. */
bool check_for_7z_options(char *const *words, failure *why);
/* For a command line that was refused: sets the session's `advice` to its translation, if any. */
void offer_translation(session *work);
/* For patterns that matched nothing: sets the session's `advice`, if they seem to be further
 * archives, a destination folder, or names that lie in a subfolder. */
void offer_other_patterns(session *work, const selection *chosen);

#endif
