/* The consumer that takes an archive's snapshot. It has every entry decoded, even where a digest is
 * recorded, since a damaged archive must never pass for a copy of the originals. */
#ifndef PLEAT_ARCHIVER_COMPARE_FROM_ARCHIVE_H
#define PLEAT_ARCHIVER_COMPARE_FROM_ARCHIVE_H

#include "archiver/compare/file_numbers.h"
#include "archiver/names/selection.h"
#include "archiver/read/consumer.h"

typedef struct snapshot_taker {
    consumer consumer;
    snapshot *into;
    const snapshot *first; /* the one that this is to be compared with; NULL if this is the first */
    uint64_t strip;
    selection *chosen; /* applied to the names that are left after that; may be NULL */
    buffer path;
    property_reader properties; /* set its `source` if the snapshot is to have metadata */
    file_numbers numbers;
} snapshot_taker;

snapshot_taker snapshot_taker_start(snapshot *into, uint64_t strip);
void snapshot_taker_free(snapshot_taker *self);

#endif
