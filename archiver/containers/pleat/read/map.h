/* Random access to the blocks of a .pleat archive. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_MAP_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_MAP_H

#include "archiver/containers/container.h"

bool solid_map_content(archive_reader *base, content_map *map, failure *why);

#endif
