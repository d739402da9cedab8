/* Writes a new archive with only the newest versions of an old one, and what they need. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_MAINTAIN_COMPACT_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_MAINTAIN_COMPACT_H

#include "archiver/containers/pleat/read/reader.h"
#include "archiver/containers/version_calls.h"

bool solid_compact(archive_reader *old, compact_rules rules, const pack_settings *settings,
                   output *out, write_totals *totals, failure *why);

#endif
