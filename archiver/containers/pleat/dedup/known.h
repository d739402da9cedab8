/* The contents and chunks that an archive has, by their digests: those of its older versions, and
 * those that this run has added. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_DEDUP_KNOWN_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_DEDUP_KNOWN_H

#include "archiver/containers/pleat/dedup/old_content.h"
#include "archiver/containers/pleat/write/store.h"
#include "archiver/names/name_table.h"

/* Maps digests to the rows of one table. The old archive's rows are loaded on first use. */
typedef struct known_digests {
    name_table rows;
    bool has_old;
} known_digests;

typedef struct known_content {
    version_store *store;
    old_content old; /* zeroed for a new archive */
    known_digests contents;
    known_digests chunks;
    buffer heights; /* for each content that this run has added */
    arena keys;
} known_content;

/* The store must have been started. A zeroed struct may be freed. */
void known_start(known_content *self, version_store *store);
void known_free(known_content *self);

/* Sets `where` to the chunk's place, if the archive has it in a block that can be relied on. Else
 * its length is 0. */
bool known_find_chunk(known_content *self, const uint8_t digest[DIGEST_SIZE], extent *where,
                      failure *why);
bool known_add_chunk(known_content *self, const uint8_t digest[DIGEST_SIZE], extent where,
                     failure *why);

/* Sets `row` to that of a content with this digest that can be relied on, and is at most so
 * high; or to NO_CONTENT. */
bool known_find_content(known_content *self, const uint8_t digest[DIGEST_SIZE], unsigned max_height,
                        uint32_t *row, failure *why);

/* Adds a row, whose extents index_builder_place_content() must set before the commit. Until its
 * parts are known, an unwrapped content counts as high as it may become. That also keeps it from
 * becoming a part of itself. */
bool known_add_content(known_content *self, const uint8_t digest[DIGEST_SIZE], unsigned height,
                       uint32_t *row, failure *why);

/* These two are for a row that the calls above have given; the second only for one that is new. */
unsigned known_height(const known_content *self, uint32_t row);
void known_set_height(known_content *self, uint32_t row, unsigned height);

#endif
