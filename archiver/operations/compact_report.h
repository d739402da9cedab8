/* Tells the user what a compaction has done, or would do. */
#ifndef PLEAT_ARCHIVER_OPERATIONS_COMPACT_REPORT_H
#define PLEAT_ARCHIVER_OPERATIONS_COMPACT_REPORT_H

#include "archiver/cli/session.h"
#include "archiver/containers/version_calls.h"

/* `old_size` is that of the archive before. */
void report_compaction(session *work, const compact_result *result, uint64_t old_size);

#endif
