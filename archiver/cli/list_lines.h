/* The lines of --files-from and --exclude-from, as people's editors really save them. */
#ifndef PLEAT_ARCHIVER_CLI_LIST_LINES_H
#define PLEAT_ARCHIVER_CLI_LIST_LINES_H

#include "archiver/cli/session.h"

/* Adds the names in a list to the session's. They are paths from `folder`, or patterns. */
bool read_listed_names(session *work, const char *list, const char *folder, failure *why);
bool read_listed_exclusions(session *work, const char *list, failure *why);

#endif
