/* The entries of one version at a time of an archive that is being rewritten. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_MAINTAIN_OLD_VERSION_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_MAINTAIN_OLD_VERSION_H

#include "archiver/containers/pleat/read/page_reader.h"

/* Set up `pages` with the index of the newest version, and zero the rest. */
typedef struct old_version {
    page_reader pages;
    version_directory directory;
    solid_entry_list entries; /* with their `checked` times */
    memory_budget names;
} old_version;

/* Replaces the version that was loaded before. */
bool old_version_load(old_version *self, const commit *version, failure *why);
void old_version_free(old_version *self);

#endif
