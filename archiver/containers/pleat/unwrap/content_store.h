/* The whole way of contents into a version: the intakes of all depths, and the deduplicator. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_UNWRAP_CONTENT_STORE_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_UNWRAP_CONTENT_STORE_H

#include "archiver/containers/pleat/unwrap/assembly.h"

typedef struct content_store {
    deduplicator dedup;
    segment_workers workers;
    /* By depth: the first is for entries, and the last only passes on. */
    intake intakes[MAX_HEIGHT + 1];
    assembly assemblies[MAX_HEIGHT];
} content_store;

/* As dedup_start() and dedup_free(). */
void content_store_start(content_store *self, version_store *store, content_streams *streams);
void content_store_free(content_store *self);

/* Puts all content that has been ended into blocks, and closes those. */
bool content_store_flush(content_store *self, failure *why);

#endif
