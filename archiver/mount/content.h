/* Reads any range of any entry, on any thread, and gives no byte that could be wrong.
 *
 * Where a format has only a checksum of the whole entry, the first read goes through all of it. The
 * cache keeps what fits, and the rest is decoded a second time when it is wanted. */
#ifndef PLEAT_ARCHIVER_MOUNT_CONTENT_H
#define PLEAT_ARCHIVER_MOUNT_CONTENT_H

#include "archiver/mount/read_ahead.h"

typedef struct content_reader {
    pager pages;
    read_ahead ahead;
    pthread_mutex_t lock; /* guards all below */
    pthread_cond_t checked;
    struct entry_verdict *verdicts;
    arena losses;
} content_reader;

/* The struct must not move. Free it whatever the result; a zeroed one may be freed too. */
bool content_reader_start(content_reader *self, const content_map *map, uint64_t cache_size,
                          resources allowed, failure *why);
/* The range must lie within the entry of this number. */
bool content_read(content_reader *self, size_t number, data_region range, uint8_t *to,
                  failure *why);
void content_reader_free(content_reader *self);

#endif
