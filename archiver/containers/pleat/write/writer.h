/* Writes one version: the first of a new archive, or a further one at the end of an old. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_WRITE_WRITER_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_WRITE_WRITER_H

#include "archiver/containers/writer_calls.h"

extern const writer_calls solid_writer_calls;

#endif
