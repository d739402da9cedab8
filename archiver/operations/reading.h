/* How a command reads an archive: it opens it, and passes the selected entries to a consumer. */
#ifndef PLEAT_ARCHIVER_OPERATIONS_READING_H
#define PLEAT_ARCHIVER_OPERATIONS_READING_H

#include "archiver/cli/command.h"
#include "archiver/containers/archive.h"
#include "archiver/containers/version_calls.h"

#define SELECTION_OPTIONS                                                                          \
    OPTION_EXCLUDE_FROM, OPTION_FILES_FROM, OPTION_NULL, OPTION_LITERAL, OPTION_NO_MAC_METADATA

#define KEY_OPTIONS OPTION_IDENTITY, OPTION_SIGNED_BY

typedef struct reading {
    session *work;
    archive from;
    selection chosen;
} reading;

open_settings reading_open_settings(session *work);
/* Selects by the patterns, and opens the archive, through `fd` unless that is -1. Call
 * reading_close() whatever the result; it accepts a zeroed struct too. */
bool reading_open(reading *self, session *work, const char *path, int fd, text_list patterns,
                  failure *why);
/* Calls reading_open() for a command whose operands are ARCHIVE [PATTERN...]. */
bool reading_open_operands(reading *self, session *work, failure *why);
/* Whether --at takes the text for a number, and so never for a label. */
bool is_version_number(const char *text);
/* Fails unless the archive's format keeps versions. */
bool reading_require_versions(const reading *self, failure *why);
bool reading_unpack(reading *self, consumer *to, failure *why);
/* Reports each pattern that matched nothing, and fails if none matched. */
bool reading_check_patterns(session *work, const selection *chosen, failure *why);
/* The same for the archive's own selection. It also says if another version has a match. */
bool reading_check_own_patterns(reading *self, failure *why);
/* Passes the selected entries to the consumer, and then reports patterns that matched nothing. */
bool reading_run(reading *self, consumer *to, failure *why);
unpack_settings reading_unpack_settings(reading *self);
void reading_close(reading *self);

/* The only call of a consumer that has every entry decoded and checked, and keeps nothing. */
admission admit_for_check(consumer *self, entry_request *request, failure *why);

#endif
