/* What a format with versions tells the engine, so that all of them can be read side by side.
 *
 * The contents of all versions go into one common map, which grows as versions are mapped. So what
 * they share is mapped, decoded and checked once. A version's entries go into a map of their own,
 * which can be freed and made again. One thread at a time may use a mapper. */
#ifndef PLEAT_ARCHIVER_READ_INDEXED_VERSION_MAPPER_H
#define PLEAT_ARCHIVER_READ_INDEXED_VERSION_MAPPER_H

#include "archiver/read/indexed/content_map.h"

/* What is known of a version without reading any of its entries. */
typedef struct version_outline {
    uint64_t number;
    int64_t time;
    uint32_t time_nanoseconds;
    uint64_t entries;
    uint64_t size; /* of its files together */
} version_outline;

typedef struct version_mapper version_mapper;
struct version_mapper {
    /* Oldest first. One of which not even this is left has been reported. */
    ARRAY(version_outline) versions;
    /* Finds the entry of the folder that all others are in, and reads as little else as it can.
     * `root` is NULL if the version has none, and else lies in `pool`. */
    bool (*find_root)(version_mapper *self, const version_outline *of, arena *pool,
                      const entry **root, failure *why);
    /* Adds the version's entries to a map that was just started. It changes the common map, even
     * if it fails, so no other thread may be using that. */
    bool (*map_entries)(version_mapper *self, const version_outline *of, content_map *map,
                        failure *why);
    void (*free)(version_mapper *self);
};

#endif
