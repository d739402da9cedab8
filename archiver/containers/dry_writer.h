/* The writer of --dry-run, which reports each entry as done and writes nothing. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_DRY_WRITER_H
#define PLEAT_ARCHIVER_CONTAINERS_DRY_WRITER_H

#include "archiver/containers/writer_calls.h"

extern const writer_calls dry_writer_calls;

#endif
