/* Tells the engine where the content of a .pleat archive's entries lies. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_MAP_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_MAP_H

#include "archiver/containers/pleat/read/reader.h"
#include "archiver/containers/pleat/read/row_mapper.h"

/* An entry of an older version, whose content no later one has. */
typedef struct older_entry {
    solid_entry row;
    uint64_t version;
} older_entry;

typedef ARRAY(older_entry) older_entry_list;

/* Maps the reader's loaded entries, and then the `older` ones, which must outlast the map. */
bool map_loaded_entries(solid_reader *self, older_entry_list *older, content_map *map,
                        failure *why);
/* Adds only the entries to `map`, and their contents to the map of `rows`. The entries must
 * outlast `map`, which is charged to `memory`. */
bool map_entries_apart(row_mapper *rows, solid_entry *entries, size_t count, memory_budget *memory,
                       content_map *map, failure *why);
bool solid_map_content(archive_reader *base, content_map *map, failure *why);

#endif
