/* Tells the engine where the content of a .pleat archive's entries lies. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_MAP_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_MAP_H

#include "archiver/containers/pleat/read/reader.h"

/* An entry of an older version, whose content no later one has. */
typedef struct older_entry {
    solid_entry row;
    uint64_t version;
} older_entry;

typedef ARRAY(older_entry) older_entry_list;

/* Maps the reader's loaded entries, and then the `older` ones, which must outlast the map. */
bool map_loaded_entries(solid_reader *self, older_entry_list *older, content_map *map,
                        failure *why);
bool solid_map_content(archive_reader *base, content_map *map, failure *why);

#endif
