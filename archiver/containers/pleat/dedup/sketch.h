/* Samples of a content, by which another content that has much in common with it is recognised.
 *
 * A rolling hash runs over every 32 bytes. About once in 4 KiB its top bits are zero, and there the
 * hash is kept as a fingerprint. As the bytes alone decide that, two contents take their samples of
 * a common stretch at the same places (Manber, "Finding similar files in a large file system",
 * USENIX 1994). */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_DEDUP_SKETCH_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_DEDUP_SKETCH_H

#include "archiver/containers/pleat/dedup/chunker.h"

enum { SEGMENT_SIZE = 256 << 10, SKETCH_MAX_FINGERPRINTS = 95 };

/* The fingerprints of one segment of a file. Each segment but the last has SEGMENT_SIZE bytes. */
typedef struct sketch {
    uint32_t count;
    uint32_t fingerprints[SKETCH_MAX_FINGERPRINTS];
} sketch;

/* Sketches a segment. The rolling hash uses the chunker's gear table. */
void sketch_segment(const chunker *hashes, span segment, sketch *result);

#endif
