/* Keeps the decoded bytes that will be needed again, so that no unit is decoded twice.
 *
 * A reader says in advance which extents of whole units it will want. When such a unit has to leave
 * the cache, only its wanted extents stay: in memory up to a limit, and beyond that in a scratch
 * file. What fits nowhere is decoded again. It has no lock of its own. */
#ifndef PLEAT_ARCHIVER_READ_INDEXED_RETENTION_H
#define PLEAT_ARCHIVER_READ_INDEXED_RETENTION_H

#include "archiver/fs/scratch_file.h"
#include "archiver/read/indexed/content_map.h"

#define NO_UNIT SIZE_MAX

typedef struct retained_unit {
    ARRAY(size_t) extents; /* the numbers of all that were ever wanted */
    size_t wanted_count;
    size_t next;     /* while it is wanted: the unit that was first wanted next; or NO_UNIT */
    size_t size;     /* of the bytes that are kept */
    uint8_t *memory; /* NULL if they are in the file */
    uint64_t file_offset;
} retained_unit;

typedef enum extent_state {
    EXTENT_UNLISTED,
    EXTENT_RELEASED,
    EXTENT_WANTED,
    EXTENT_KEPT
} extent_state;

typedef struct retained_extent {
    extent_state state;
    size_t offset; /* among the bytes that are kept of its unit */
} retained_extent;

typedef struct retention {
    const content_map *map;
    retained_unit *units;     /* numbered as the map's units */
    retained_extent *extents; /* numbered as the map's extents */
    size_t unit_count;
    size_t extent_count;
    size_t last_wanted; /* the end of the list that `next` makes */
    uint64_t memory_used;
    uint64_t memory_limit;
    scratch_file file;
    bool is_file_unusable;
} retention;

/* Free it whatever the result; a zeroed one may be freed too. */
bool retention_start(retention *self, const content_map *map, uint64_t memory_limit, failure *why);
void retention_free(retention *self);
/* Takes in the units and extents that the map has gained. */
bool retention_grow(retention *self, failure *why);

/* Mark the map's extent of this number as wanted, or as not. A repeated call changes nothing. */
bool retention_want(retention *self, size_t number, failure *why);
void retention_release(retention *self, size_t number);

/* Keeps the wanted extents of a unit that is leaving the cache. It moves bytes about in `raw`. */
void retention_keep(retention *self, size_t unit, uint8_t *raw);
/* Copies bytes of an extent that is kept, from `skip` on. */
bool retention_read(retention *self, size_t number, uint64_t skip, uint8_t *to, size_t size,
                    failure *why);

#endif
