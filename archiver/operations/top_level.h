/* --one-top-level: a folder for an archive that does not bring its own. */
#ifndef PLEAT_ARCHIVER_OPERATIONS_TOP_LEVEL_H
#define PLEAT_ARCHIVER_OPERATIONS_TOP_LEVEL_H

#include "archiver/cli/session.h"
#include "archiver/extract/settings.h"

/* Returns the folder to extract to: that of `settings` if all chosen entries lie in one folder, and
 * else a subfolder that is named after the archive. NULL is a failure. */
const char *choose_top_level(session *work, text_list patterns, const extract_settings *settings,
                             failure *why);

#endif
