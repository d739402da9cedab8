/* Random access to a plain tar file's members. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_TAR_MAP_H
#define PLEAT_ARCHIVER_CONTAINERS_TAR_MAP_H

#include "archiver/containers/container.h"

bool tar_map_content(archive_reader *base, content_map *map, failure *why);

#endif
