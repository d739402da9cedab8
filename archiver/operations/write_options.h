/* Turns a command line into the settings of a writer, and refuses what its format cannot honour. */
#ifndef PLEAT_ARCHIVER_OPERATIONS_WRITE_OPTIONS_H
#define PLEAT_ARCHIVER_OPERATIONS_WRITE_OPTIONS_H

#include "archiver/cli/session.h"
#include "archiver/containers/table.h"
#include "archiver/write/settings.h"

/* Free the plan whatever the result. `settings` points to the request and the plan afterwards. */
bool read_write_options(session *work, const archive_format *format, method_request *request,
                        method_plan *plan, pack_settings *settings, failure *why);

#endif
