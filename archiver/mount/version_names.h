/* The names of the folders that stand for versions, such as 2026-03-01T020000. A name is the local
 * time, and has no colon, which other systems refuse. Versions that would have the same name are
 * told apart by _2, _3 and so on, padded with zeros so that they sort in order. */
#ifndef PLEAT_ARCHIVER_MOUNT_VERSION_NAMES_H
#define PLEAT_ARCHIVER_MOUNT_VERSION_NAMES_H

#include "archiver/names/numbers.h"
#include "archiver/read/indexed/version_mapper.h"

typedef struct named_version {
    short_text name;
    const version_outline *outline;
} named_version;

/* Fills `named`, which has room for all, in the order of the names. */
void name_versions(const version_outline *versions, size_t count, named_version *named);

#endif
