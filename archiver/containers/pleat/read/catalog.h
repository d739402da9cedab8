/* The newest version's entries, as an update needs them. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_CATALOG_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_CATALOG_H

#include "archiver/containers/writer_calls.h"

bool solid_read_catalog(archive_reader *base, bool for_comparison, catalog *entries, failure *why);

#endif
