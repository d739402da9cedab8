/* The engine for formats with an index: drives a consumer from a content map. */
#ifndef PLEAT_ARCHIVER_READ_INDEXED_UNPACK_H
#define PLEAT_ARCHIVER_READ_INDEXED_UNPACK_H

#include "archiver/read/consumer.h"
#include "archiver/read/indexed/content_map.h"

/* Further names of a file are offered as hard links. Those entries are made in `lasting`, since a
 * consumer may keep them until the archive is closed. */
bool unpack_indexed(const content_map *map, consumer *to, arena *lasting, failure *why);

#endif
