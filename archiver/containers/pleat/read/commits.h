/* The chain of an archive's commits: all of them, or the one of a version that the user names. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_COMMITS_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_COMMITS_H

#include "archiver/containers/version_calls.h"
#include "formats/pleat/file.h"

typedef ARRAY(commit) commit_list;

/* Appends a commit for each version, oldest first. Free the commits whatever the result; after
 * FAILURE_DAMAGED they are the ones that are not lost. */
bool read_commits(solid_file *file, commit_list *commits, failure *why);
void free_commits(commit_list *commits);

/* Free the commit whatever the result. */
bool find_commit(solid_file *file, const wanted_version *wanted, commit *to, failure *why);

/* What the commit claims. Its signature is not checked. */
archive_version describe_version(const commit *version);

#endif
