/* Takes chosen entries out of every version, and finds out what remains of their content. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_MAINTAIN_FORGET_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_MAINTAIN_FORGET_H

#include "archiver/containers/pleat/maintain/old_version.h"
#include "archiver/containers/pleat/read/commits.h"

/* Fills the result's `forgotten`, from its `versions`, which are those of the commits. The versions
 * that are dropped are searched too, since a file may live on under another name. */
bool find_forgotten(old_version *version, const commit_list *commits, selection *chosen,
                    compact_result *result, failure *why);

/* Takes the chosen entries out of the loaded version, and out of its summary. */
bool drop_forgotten(old_version *version, selection *chosen, version_summary *summary,
                    failure *why);

#endif
