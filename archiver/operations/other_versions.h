/* Looks for a name in the versions that the user has not asked for. */
#ifndef PLEAT_ARCHIVER_OPERATIONS_OTHER_VERSIONS_H
#define PLEAT_ARCHIVER_OPERATIONS_OTHER_VERSIONS_H

#include "archiver/cli/session.h"
#include "archiver/containers/container.h"

/* For a pattern that matches nothing in the open version. If it does in another, this adds the last
 * such version to the text of `why`, and returns true. */
bool point_to_other_version(session *work, archive_reader *from, const pattern *unmatched,
                            failure *why);

#endif
