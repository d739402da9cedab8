/* Hands a version's entries to a consumer. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_UNPACK_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_UNPACK_H

#include "archiver/containers/pleat/read/reader.h"

bool solid_unpack(archive_reader *base, const unpack_settings *settings, consumer *to,
                  failure *why);

#endif
