/* Reads any range of any entry of a content map, on any thread, and gives no byte that could be
 * wrong.
 *
 * Where a format has only a checksum of the whole content, the first read goes through all of it.
 * Where each unit has its own check, the content's sums follow the reads, and the read that gives
 * the last missing part of a content fails unless they are right. */
#ifndef PLEAT_ARCHIVER_READ_INDEXED_RANDOM_ACCESS_H
#define PLEAT_ARCHIVER_READ_INDEXED_RANDOM_ACCESS_H

#include "archiver/read/indexed/read_ahead.h"

/* Reads of one large content, each near the end of those before. */
typedef struct read_sequence {
    size_t content; /* EMPTY_CONTENT for a free place */
    uint64_t start;
    uint64_t end;
    size_t first_wanted; /* the store retains the content's extents from this one on */
    uint64_t used_at;
} read_sequence;

enum { READ_SEQUENCES = 8 };

typedef struct random_access {
    decoded_pages pages;
    read_ahead ahead;
    struct content_verdict *verdicts; /* numbered as the map's contents */
    size_t verdict_count;

    pthread_mutex_t lock; /* guards all below */
    read_sequence sequences[READ_SEQUENCES];
    uint64_t clock;
} random_access;

/* Fetches the password if any entry needs it. The struct must not move. Free it whatever the
 * result; a zeroed one may be freed too. */
bool random_access_start(random_access *self, const content_map *map, uint64_t cache_size,
                         failure *why);
/* The range must lie within the entry. For a sparse one, `region_starts` has the offset in its
 * content of each region, and then the content's size. */
bool random_access_read(random_access *self, const mapped_entry *wanted,
                        const uint64_t *region_starts, data_region range, uint8_t *to,
                        failure *why);
void random_access_free(random_access *self);

/* Between these two calls the map may gain units, contents and extents, and nobody may read. What
 * is in the cache stays. If resuming fails, only the earlier contents may be read. */
void random_access_pause(random_access *self);
bool random_access_resume(random_access *self, failure *why);

#endif
