/* Random access to a ZIP file's entries and pieces. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_ZIP_MAP_H
#define PLEAT_ARCHIVER_CONTAINERS_ZIP_MAP_H

#include "archiver/containers/container.h"

bool zip_map_content(archive_reader *base, content_map *map, failure *why);

#endif
