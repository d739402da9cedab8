/* The consumer that takes an archive's snapshot. It has every entry decoded, even where a digest is
 * recorded, since a damaged archive must never pass for a copy of the originals. */
#ifndef PLEAT_ARCHIVER_COMPARE_FROM_ARCHIVE_H
#define PLEAT_ARCHIVER_COMPARE_FROM_ARCHIVE_H

#include "archiver/compare/snapshot.h"
#include "archiver/names/selection.h"
#include "archiver/read/consumer.h"

typedef struct snapshot_taker {
    consumer consumer;
    snapshot *into;
    const snapshot *first; /* the one that this is to be compared with; NULL if this is the first */
    uint64_t strip;
    selection *chosen; /* applied to the names that are left after that; may be NULL */
    buffer path;
} snapshot_taker;

snapshot_taker snapshot_taker_start(snapshot *into, uint64_t strip);
void snapshot_taker_free(snapshot_taker *self);

/* A special file has no content, so what stands in for its digest is its kind and its numbers. */
void snapshot_describe_special(snapshot_item *item, const metadata *described);

#endif
