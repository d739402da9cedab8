/* Random access to a 7z file's folders. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_MAP_H
#define PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_MAP_H

#include "archiver/containers/container.h"

bool sevenzip_map_content(archive_reader *base, content_map *map, failure *why);

#endif
